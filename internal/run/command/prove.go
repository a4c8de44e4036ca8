package command

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"syscall"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/cache"
)

// Each proof is a tiny project that prints "ok". The comment at its top has its
// commands, one a line, of which the last is run as a case. In them, TOOL is the
// tool on trial, and FLAGS are the submission's sanitizers.
//
//go:embed proofs
var proofs embed.FS

var sanitizer = regexp.MustCompile(`-fsanitize=(?:(?:address|undefined|leak|thread),?)+\b`)

// proof gives the job that shows that the named tool works.
func (j *job) proof(name string) (*job, error) {
	text, err := proofs.ReadFile("proofs/" + families[j.tools.byName[name].family].proof + ".txtar")
	if err != nil {
		return nil, err
	}
	archive := txtar.Parse(text)
	p := &job{commandAdapter: j.commandAdapter, limits: j.limits, src: adapter.Source{Toolchain: j.src.Toolchain}}
	defaults := adapter.Limits{}.WithDefaults()
	p.limits.BuildCPU, p.limits.Output = defaults.BuildCPU, defaults.Output
	for _, f := range archive.Files {
		p.src.Files = append(p.src.Files, intake.File{Name: f.Name, Text: string(f.Data)})
	}
	for row := range strings.Lines(strings.NewReplacer("TOOL", "'"+name+"'", "FLAGS", j.sanitizers()).Replace(string(archive.Comment))) {
		words, err := SplitWords(row)
		if err != nil {
			return nil, err
		}
		p.recipe.build = append(p.recipe.build, line{words, true})
	}
	last := len(p.recipe.build) - 1
	p.recipe.build, p.run = p.recipe.build[:last], p.recipe.build[last]
	p.tools, err = gather(func(other string, trusted bool) (tool, error) {
		if t, ok := j.tools.byName[other]; ok {
			return t, nil
		}
		return j.find(other, trusted)
	}, j.isKnown, p.recipe, p.src)
	return p, err
}

func (j *job) sanitizers() string {
	var text strings.Builder
	for _, l := range j.lines() {
		text.WriteString(strings.Join(l.words, " ") + "\n")
	}
	for _, f := range j.src.Files {
		if isScript(f) {
			text.WriteString(f.Text)
		}
	}
	return sanitizer.FindString(text.String())
}

// proveTools builds and runs a known-good program with each tool that the
// submission uses. A tool that has passed is not tried again with the same limits.
func (j *job) proveTools(ctx context.Context) error {
	if err := j.checkTools(ctx, j.recipe.build, buildMemory); err != nil {
		return err
	}
	for _, name := range j.tools.names() {
		t := j.tools.byName[name]
		if !j.isUsed(name) || families[t.family].proof == "" {
			continue
		}
		p, err := j.proof(name)
		if err == nil {
			err = j.once(cache.Key("proof", p.tools.id(), fmt.Sprint(p.lines(), p.limits, p.src.Toolchain)), func() error { return p.passes(ctx) })
		}
		if hasPlainCause(ctx, err) {
			return err
		}
		if err != nil {
			return fmt.Errorf("%s fails in confinement on a program that is known to be good, so the submission is not to blame; "+
				"repair it, choose another with --tool, or give it what it lacks in the rubric's `toolchain`: %w", t.path, err)
		}
	}
	return nil
}

// hasPlainCause reports whether err has nothing to do with the tool that met it.
func hasPlainCause(ctx context.Context, err error) bool {
	return err != nil && ctx.Err() != nil || errors.Is(err, sandbox.ErrDiskFull) || errors.Is(err, syscall.ENOSPC)
}

// isUsed also counts the compilers that a build tool calls without their being named.
func (j *job) isUsed(name string) bool {
	sources := map[string][]string{"cc": {".c"}, "c++": {".cpp", ".cc", ".cxx"}, "javac": {".java"}}
	return j.tools.used[name] || slices.ContainsFunc(sources[name], func(extension string) bool { return hasExtension(j.src.Files, extension) })
}

// passes builds and runs a proof.
func (j *job) passes(ctx context.Context) error {
	warm, err := j.warmFiles(ctx)
	if err != nil {
		return err
	}
	files, err := j.tools.build(ctx, j.recipe.build, append(sources(j.src.Files, nil), warm...), j.limits, []string{supportFolder}, nil)
	if err != nil {
		return err
	}
	reply, err := j.trial(ctx, append(files, j.tools.support...), adapter.Request{})
	switch {
	case err != nil:
		return err
	case reply.Fault != nil:
		return fmt.Errorf("the program %s", reply.Fault.Message)
	case reply.Exit != 0 || strings.TrimSpace(reply.Output) != "ok":
		return &failure{j.run.words, reply.Exit, textfile.Clip(reply.Output+reply.Stderr, 2000)}
	}
	return nil
}

// trial runs the job's own command once.
func (j *job) trial(ctx context.Context, files []file, req adapter.Request) (adapter.Reply, error) {
	req.Op, req.Limits = adapter.Command, j.limits
	return j.runner(files).Do(ctx, req)
}

// prove is for a submission that was built and passes no case.
func (j *job) prove(ctx context.Context, files []file) error {
	if err := j.proveTools(ctx); err != nil || j.run.name() == "" || j.worker {
		return err
	}
	// A missing package shows only when the program runs.
	const name = "program"
	given, err := j.trial(ctx, files, adapter.Request{Name: name, Source: "?\n"})
	if err == nil && given.Exit != 0 {
		err = j.diagnose(&failure{j.run.words, given.Exit, given.Stderr}, running)
	}
	isPlain := !slices.ContainsFunc(j.cases, func(l line) bool { return len(l.words) > 1 && slices.Contains(l.words, "PROGRAM") })
	startsWell := given.Fault == nil && given.Exit == 0 || strings.Contains(strings.ToLower(given.Output+given.Stderr), "usage")
	if err != nil || !j.infersRun() || !isPlain || !startsWell {
		return err
	}
	// That the program takes its file as an argument was only a guess.
	absent, err := j.trial(ctx, files, adapter.Request{Args: []string{name}})
	if err == nil && absent.Output == given.Output && absent.Stderr == given.Stderr && absent.Exit == given.Exit {
		err = cannotInfer(fmt.Errorf("`%s` does the same whether FILE exists or not, so the program may expect an option or standard input",
			strings.Join(j.run.words, " ")))
	}
	return err
}

// checkTools starts the tool of each command, with the memory that it will have.
func (j *job) checkTools(ctx context.Context, commands []line, memory int64) error {
	for _, l := range commands {
		t := j.tools.byName[l.name()]
		err := j.once(cache.Key("version", t.id, fmt.Sprint(memory, j.src.Toolchain)), func() error {
			_, err := j.tools.version(ctx, l.name(), memory)
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// version runs a tool in confinement, and gives its version if it can tell one.
func (tools toolset) version(ctx context.Context, name string, memory int64) (string, error) {
	t := tools.byName[name]
	if families[t.family].version == nil {
		return "", nil
	}
	dir, remove, err := unpack(tools.support)
	if err != nil {
		return "", err
	}
	defer remove()
	log, _, err := tools.run(ctx, append([]string{name}, families[t.family].version...), dir, memory, adapter.Limits{}.WithDefaults().BuildCPU)
	if hasPlainCause(ctx, err) {
		return "", err
	}
	if err != nil {
		return "", fmt.Errorf("%s does not work in confinement; install another with `%s`, or choose one with --tool: %w", t.path, fix(t.family), err)
	}
	version, _, _ := strings.Cut(log, "\n")
	return version, nil
}
