package scala

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/cache"
	"github.com/mousegrade/mousegrade/internal/run/jvm"
	"github.com/mousegrade/mousegrade/internal/run/worker"
)

const (
	storeFolder  = "scala"
	prepareCPU   = 10 * time.Minute
	maxPrepared  = 256 << 20
	compilerName = "the Scala compiler"
	newArchive   = "classes.jsa"
)

// A kit holds the tools that compile and run one dialect.
type kit struct {
	dialect   dialect
	java      jvm.JDK
	compiler  []string // jars, the libraries among them
	libraries []string
	bridge    []string // the jars of our own Java and Scala

	// Class archives let a JVM map classes that are already parsed and verified.
	serverArchive, workerArchive archive
}

// An archive is the path of a class archive to use, or newArchive to write one, or empty.
type archive string

func (a archive) apply(c *sandbox.Command) {
	switch a {
	case "":
	case newArchive:
		c.Args = slices.Insert(c.Args, 0, "-XX:ArchiveClassesAtExit="+newArchive)
		c.Limits.FileSize, c.Limits.Memory = maxPrepared, 0
	default:
		c.Args = slices.Insert(c.Args, 0, "-XX:SharedArchiveFile="+string(a))
		c.Read = append(c.Read, string(a))
	}
}

func (k *kit) runtime() []string { return slices.Concat(k.bridge, k.libraries) }

func (t *toolchain) prepare(ctx context.Context, d dialect) (k *kit, err error) {
	k = &kit{dialect: d, java: t.java}
	if k.compiler, err = t.compilers[d].jars(ctx, d, t.progress); err != nil {
		return nil, err
	}
	for i, a := range pinned[d] {
		if a.isLibrary() {
			k.libraries = append(k.libraries, k.compiler[i])
		}
	}
	s, err := jvm.OpenStore(storeFolder, jvm.KitPrefix+cache.Key(sourcesDigest(), t.java.Home, t.java.Version, t.compilers[scala2].version)[:16])
	if err != nil {
		return nil, err
	}
	common, err := t.java.CommonJar(ctx, s)
	if err != nil {
		return nil, err
	}
	bridge, err := s.File("bridge", ".jar", func() ([]byte, error) { return t.compileBridge(ctx, common) })
	if err != nil {
		return nil, err
	}
	k.bridge = []string{common, bridge}
	training := trainer{kit: k}
	k.serverArchive, err = k.archive(s, "server", func() ([]byte, error) {
		fmt.Fprintf(t.progress, "Preparing %v for quick starts (once)\n", d)
		return training.server(ctx)
	})
	if err == nil {
		k.workerArchive, err = k.archive(s, "worker", func() ([]byte, error) { return training.worker(ctx) })
	}
	if err != nil {
		return nil, fmt.Errorf("try out Scala %s on Java %s: %w%s", t.compilers[d].version, t.java.Version, err, t.compilers[d].advice())
	}
	return k, nil
}

func (c compiler) advice() string {
	if c.installed == nil {
		return ""
	}
	return "\nThe Scala in " + c.place + " may not suit this Java; run: " + installScala()
}

func (t *toolchain) compileBridge(ctx context.Context, common string) ([]byte, error) {
	jars, err := t.compilers[scala2].jars(ctx, scala2, t.progress)
	if err != nil {
		return nil, err
	}
	dir, remove, err := sandbox.Scratch()
	if err != nil {
		return nil, err
	}
	defer remove()
	fmt.Fprintln(t.progress, "Compiling the grader's own Scala (once)")
	const jar = "bridge.jar"
	// Closures become classes, since linking the first lambda slows a worker's start.
	c := t.java.Command(dir, append(jars, common), "-Xmx256m", "scala.tools.nsc.Main", "-usejavacp", "-encoding", "UTF-8", "-Ydelambdafy:inline", "-d", jar)
	for _, file := range ourFiles("bridge/*/*.scala", "supplied/*.scala") {
		if err := os.WriteFile(filepath.Join(dir, file.Name), []byte(file.Text), 0o644); err != nil {
			return nil, err
		}
		c.Args = append(c.Args, file.Name)
	}
	var log worker.Log
	c.Stdout, c.Stderr, c.Limits.CPU = &log, &log, prepareCPU
	exit, err := sandbox.Run(ctx, c)
	if err == nil {
		err = jvm.Failure(compilerName, exit, &log)
	}
	if err != nil {
		return nil, fmt.Errorf("compile the grader's own Scala: %w%s", err, t.compilers[scala2].advice())
	}
	return sandbox.ReadFile(dir, jar, maxPrepared)
}

// archive keeps an empty file for a JVM that cannot write archives, so that it is not asked again.
func (k *kit) archive(s jvm.Store, role string, train func() ([]byte, error)) (archive, error) {
	// A JVM silently ignores an archive whose jars have another time.
	var jars []string
	for _, jar := range slices.Concat(k.compiler, k.bridge) {
		info, err := os.Stat(jar)
		if err != nil {
			return "", err
		}
		jars = append(jars, jar, strconv.FormatInt(info.ModTime().Unix(), 10))
	}
	path, err := s.File(role+"-"+cache.Key(jars...)[:16], ".jsa", train)
	if err != nil {
		return "", err
	}
	if info, err := os.Stat(path); err != nil || info.Size() == 0 {
		return "", err
	}
	return archive(path), nil
}

// train runs a JVM on sample work, and returns the archive that it wrote. If
// that fails, it runs the work without an archive, since some JVMs cannot write one.
func train(run func(archive) ([]byte, error)) ([]byte, error) {
	data, err := run(newArchive)
	if err == nil || errors.Is(err, worker.ErrKilled) {
		return data, err
	}
	return run("")
}

// A trainer writes the archives of a kit.
type trainer struct {
	*kit
	bundles map[adapter.Op][]byte // the compiled sample, which the worker's training runs
}

func (t *trainer) server(ctx context.Context) ([]byte, error) {
	return train(func(a archive) ([]byte, error) { return t.compileSample(ctx, a) })
}

func (t *trainer) worker(ctx context.Context) ([]byte, error) {
	if t.bundles == nil {
		if _, err := t.compileSample(ctx, t.serverArchive); err != nil {
			return nil, err
		}
	}
	return train(func(a archive) ([]byte, error) {
		w, err := startWorker(ctx, t.kit, a, need{dialect: t.dialect, limits: adapter.Limits{}.WithDefaults()}, t.bundles)
		if err != nil {
			return nil, err
		}
		defer w.Close()
		return finish(ctx, w, ourFiles("training/requests.jsonl")[0].Text)
	})
}

func (t *trainer) compileSample(ctx context.Context, a archive) ([]byte, error) {
	s, err := startServer(t.kit, a, adapter.Toolchain{})
	if err != nil {
		return nil, err
	}
	defer s.Close()
	bundles := map[adapter.Op][]byte{}
	for _, class := range courseClasses {
		result, err := s.compile(ctx, job{Stage: class.name, Files: ourFiles("training/*.scala")}, prepareCPU)
		if err != nil {
			return nil, err
		}
		if len(result.Problems) > 0 {
			return nil, fmt.Errorf("a correct program does not compile: %s", result.Problems[0].Message)
		}
		bundles[class.op] = result.Bundle
	}
	t.bundles = bundles
	return finish(ctx, s.Process, "")
}

// finish sends the last requests, lets the JVM exit, and returns its class archive if it wrote one.
func finish(ctx context.Context, j *jvm.Process, requests string) ([]byte, error) {
	defer context.AfterFunc(ctx, j.Kill)()
	j.Allow(prepareCPU)
	go func() { _, _ = io.Copy(j.Requests(), strings.NewReader(requests+"\n")) }() // a failure shows in the exit
	_, _ = io.Copy(io.Discard, j.Replies())
	if err := j.Ended(ctx, compilerName); err != nil {
		return nil, err
	}
	data, err := sandbox.ReadFile(j.Dir, newArchive, maxPrepared)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return data, err
}
