package command

import (
	"context"
	"errors"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/worker"
)

const (
	maxBuildFile   = 512 << 20
	maxCachedBytes = 256 << 20 // a larger build is made again when it is needed
)

// An outcome is the folder after a build, or why the build failed.
type outcome struct {
	Files   []file
	Problem string
	Pack    string // in the cache, the digest of the files' tails, if they have any
}

func (o outcome) size() (bytes int64) {
	for _, f := range o.Files {
		bytes += int64(len(f.Data)) + f.Tail.Size
	}
	return bytes
}

// A failure is a command that ran to its end, and did not exit with 0.
type failure struct {
	words []string
	code  int
	log   string
}

func (f *failure) Error() string {
	return strings.TrimSpace(fmt.Sprintf("%s failed with exit code %d\n%s", textfile.Clip(strings.Join(f.words, " "), 200), f.code, f.log))
}

var colour = regexp.MustCompile("\x1b\\[[0-9;]*[mK]")

// run runs a build command in dir, and gives what it printed and the processor time that it used.
func (tools toolset) run(ctx context.Context, words []string, dir string, memory int64, cpu time.Duration) (string, time.Duration, error) {
	var log worker.Log
	c := tools.command(words, dir, memory)
	c.Stdout, c.Stderr, c.Limits.CPU, c.Limits.FileSize = &log, &log, max(cpu, 1), maxBuildFile
	exit, err := sandbox.Run(ctx, c)
	if problem := unrunnable(words[0], err); problem != "" {
		return "", 0, &failure{words, 127, problem}
	}
	if err == nil {
		err = worker.BuildFailure(words[0], exit)
	}
	text := colour.ReplaceAllString(scrub(log.String(), dir), "")
	if err == nil && exit.Code != 0 {
		err = &failure{words, exit.Code, text}
	}
	return text, exit.CPU, err
}

// build runs commands in a new folder that holds files, and gives what they leave
// there, apart from the folders in discard. The error can be a *failure. p may be nil.
func (tools toolset) build(ctx context.Context, commands []line, files []file, limits adapter.Limits, discard []string, p *pack) ([]file, error) {
	dir, remove, err := unpack(slices.Concat(files, tools.support))
	if err != nil {
		return nil, err
	}
	defer remove()
	left := limits.BuildCPU
	for _, l := range commands {
		_, used, err := tools.run(ctx, l.words, dir, max(buildMemory, limits.Memory), left)
		if err != nil {
			return nil, err
		}
		left -= used
	}
	return collect(dir, discard, p)
}

// build builds the submission, or finds its build in the cache. A build that fails
// is the student's problem only after the tools have been shown to work.
func (j *job) build(ctx context.Context, key string, p *pack) (o outcome, err error) {
	if len(j.recipe.build) == 0 {
		return outcome{Files: sources(j.src.Files, j.plan.Extra)}, nil
	}
	if cached, ok := p.load(j.cache, key); ok {
		return cached, nil
	}
	warm, err := j.warmFiles(ctx)
	if err != nil {
		return o, err
	}
	files := append(sources(j.src.Files, j.plan.Extra), warm...)
	o.Files, err = j.tools.build(ctx, j.recipe.build, files, j.limits, append([]string{supportFolder}, j.plan.Discard...), p)
	if failed, ok := errors.AsType[*failure](err); ok {
		o.Problem = failed.Error()
		if err = j.diagnose(failed, building); err == nil {
			err = j.proveTools(ctx)
		} else if j.plan.What != "" && j.plan.Bypassed == "" {
			err = fmt.Errorf("%w (the submission was recognised as %s; an override can give other commands)", err, j.plan.What)
		}
	}
	if err == nil && o.size() <= maxCachedBytes {
		p.save(j.cache, key, o)
	}
	return o, err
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

// linkPrograms lets the instructor's commands find the programs of an inferred
// build, which its tool may have put in a folder of its own or named otherwise.
func (j *job) linkPrograms(files []file) []file {
	var wanted, programs []string
	for _, l := range j.caseLines() {
		name := path.Clean(l.name())
		taken := slices.ContainsFunc(files, func(f file) bool { return strings.HasPrefix(f.Name+"/", name+"/") })
		if isOwn(l.name()) && l.trusted && !taken && !slices.Contains(wanted, name) {
			wanted = append(wanted, name)
		}
	}
	for _, f := range files {
		if f.Age == productAge && f.Executable && !strings.Contains(f.Name, "CMakeFiles/") {
			programs = append(programs, f.Name)
		}
	}
	for _, name := range wanted {
		found := slices.DeleteFunc(slices.Clone(programs), func(program string) bool {
			return strings.TrimSuffix(path.Base(program), ".exe") != path.Base(name)
		})
		// A name in a later command of a case can be what an earlier one writes, so
		// only the submission's own command may take a program of another name.
		if len(found) == 0 && name == path.Clean(j.run.name()) {
			found = programs
		}
		if len(found) == 1 {
			files = append(files, file{Name: name, Link: strings.Repeat("../", strings.Count(name, "/")) + found[0], Executable: true})
		}
	}
	return files
}
