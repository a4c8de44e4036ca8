package command

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/worker"
)

// The products are copied for every case.
const (
	maxProductBytes = 64 << 20
	maxProducts     = 4096
)

var sourceTime = time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)

var errTooLarge = fmt.Errorf("the build leaves more than %d files or %d bytes", maxProducts, maxProductBytes)

// A file is a source, or a product of the build.
type file struct {
	Name       string // with slashes
	Data       []byte
	Executable bool
}

// An outcome is the folder after a build, or why the build failed.
type outcome struct {
	Files   []file
	Problem string
}

func sources(all []intake.File) []file {
	files := make([]file, len(all))
	for i, f := range all {
		// Archives do not keep modes reliably.
		files[i] = file{f.Name, []byte(f.Text), strings.HasPrefix(f.Text, "#!")}
	}
	return files
}

// unpack makes a scratch folder that holds files.
func unpack(files []file) (dir string, remove func(), err error) {
	if dir, remove, err = sandbox.Scratch(); err != nil {
		return "", nil, err
	}
	for _, f := range files {
		if err := f.write(dir); err != nil {
			remove()
			return "", nil, err
		}
	}
	return dir, remove, nil
}

// write needs no guard against links: no student code has run in dir yet.
func (f file) write(dir string) error {
	if !filepath.IsLocal(f.Name) {
		return fmt.Errorf("%q is not a file name within a folder", f.Name)
	}
	path, mode := filepath.Join(dir, filepath.FromSlash(f.Name)), os.FileMode(0o644)
	if f.Executable {
		mode = 0o755
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	if err := worker.WriteFile(path, f.Data, mode); err != nil {
		return err
	}
	// With equal times, make does the same work in every run.
	return os.Chtimes(path, sourceTime, sourceTime)
}

func build(ctx context.Context, r recipe, tools toolset, files []file, limits adapter.Limits) (outcome, error) {
	dir, remove, err := unpack(files)
	if err != nil {
		return outcome{}, err
	}
	defer remove()
	left := limits.BuildCPU
	for _, l := range r.build {
		var log worker.Log
		c := tools.command(l.words, dir, max(buildMemory, limits.Memory))
		c.Stdout, c.Stderr, c.Limits.CPU = &log, &log, max(left, 1)
		exit, err := sandbox.Run(ctx, c)
		if problem := unrunnable(l.words[0], err); problem != "" {
			return outcome{Problem: problem}, nil
		}
		if err == nil {
			err = worker.BuildFailure(l.words[0], exit)
		}
		if err != nil {
			return outcome{}, err
		}
		if exit.Code != 0 {
			problem := fmt.Sprintf("%s failed with exit code %d\n%s", strings.Join(l.words, " "), exit.Code, scrub(log.String(), dir))
			return outcome{Problem: strings.TrimSpace(problem)}, machineAtFault(log.String())
		}
		left -= exit.CPU
	}
	return collect(dir)
}

var notFound = regexp.MustCompile(`(?m)([\w.+-]+): (?:No such file or directory|(?:[Cc]ommand )?not found)$`)

// machineAtFault finds a full disk, or a toolchain that make or a script missed, in a failed build's log.
func machineAtFault(log string) error {
	if strings.Contains(log, "No space left on device") {
		return errors.New("the disk filled up during a build")
	}
	for _, found := range notFound.FindAllStringSubmatch(log, -1) {
		if name := found[1]; familyOf(name) != "" {
			return fmt.Errorf("the build calls %s, which the system lacks; fix it with `%s`", name, fix(name))
		}
	}
	return nil
}

// unrunnable tells why a file of the submission could not be started, if err is that.
func unrunnable(name string, err error) string {
	if isOwn(name) && slices.ContainsFunc([]error{syscall.ENOENT, syscall.EACCES, syscall.ENOEXEC, syscall.ENOTDIR, syscall.ELOOP}, func(cause error) bool {
		return errors.Is(err, cause)
	}) {
		return name + " is missing, or is not a program that can be run here"
	}
	return ""
}

// collect reads the regular files below dir. Links are left behind.
func collect(dir string) (o outcome, err error) {
	room := int64(maxProductBytes)
	err = fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.Type().IsRegular() {
			return err
		}
		info, err := entry.Info()
		if err != nil {
			return err
		}
		if room -= info.Size(); room < 0 || len(o.Files) == maxProducts {
			return errTooLarge
		}
		data, err := sandbox.ReadFile(dir, name, info.Size())
		o.Files = append(o.Files, file{name, data, info.Mode()&0o100 != 0})
		return err
	})
	if errors.Is(err, errTooLarge) {
		return outcome{Problem: err.Error()}, nil
	}
	return o, err
}
