package sandbox

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"
)

const (
	defaultMemory    = 2 << 30
	defaultFileSize  = 64 << 20
	defaultProcesses = 512
)

// A Process is a running program together with all that it has started.
type Process struct {
	job     *job
	streams *streams
	channel *channel // nil unless the command asked for one
	folder  *folder
	temp    string
	box     *Box // nil unless the folder and the warden are a box's

	mu        sync.Mutex
	allowance allowance
	exceeded  Limit // the first reason to stop wins
	err       error
	killed    bool

	done chan struct{} // closed once exit and err are final
	exit Exit
}

// Run starts a command and waits for it to end.
func Run(ctx context.Context, c Command) (Exit, error) {
	p, err := Start(ctx, c)
	if err != nil {
		return Exit{}, err
	}
	return p.Wait()
}

// Start starts a command with the confinement that Probe describes. The
// program is killed when ctx ends. An error is a failure of the grader, never
// a verdict on the program.
func Start(ctx context.Context, c Command) (*Process, error) {
	p, err := newProcess(ctx, &c, nil)
	if err == nil {
		go p.attend(ctx, c.Limits)
	}
	return p, err
}

// newProcess starts a command, in box unless that is nil. The caller must call attend.
func newProcess(ctx context.Context, c *Command, box *Box) (*Process, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	p := &Process{box: box, done: make(chan struct{}), allowance: allowance{cpu: c.Limits.CPU}}
	if err := p.start(c); err != nil {
		p.release()
		return nil, fmt.Errorf("cannot start %s: %w", c.Path, err)
	}
	return p, nil
}

func (p *Process) start(c *Command) (err error) {
	if err = c.complete(); err != nil {
		return err
	}
	// The temporary folder is not Dir itself, since Go ignores a go.mod that lies in it.
	if p.box != nil {
		p.temp = filepath.Join(c.Dir, boxTemp)
	} else if p.temp, err = os.MkdirTemp(c.Dir, ".tmp-"); err != nil {
		return err
	}
	c.Env = withDefaults(c.Env, append(systemEnv(c.Dir, p.temp), "HOME="+c.Dir, "TMPDIR="+p.temp))
	if c.Channel {
		if p.channel, err = openChannel(c.Dir); err != nil {
			return err
		}
		c.Env = append(c.Env, "MOUSEGRADE_REQUESTS="+p.channel.requestsPath, "MOUSEGRADE_REPLIES="+p.channel.repliesPath)
	}
	start := startJob
	if p.box != nil {
		p.folder, start = p.box.folder, p.box.wardens.start
		p.folder.begin(c.Limits.FileSize, func() contents { return p.box.copy.contents(c.Limits.FileSize) })
	} else {
		if p.folder, err = openFolder(c.Dir); err != nil {
			return err
		}
		p.folder.begin(c.Limits.FileSize, nil)
	}
	if p.streams, err = openStreams(c); err != nil {
		return err
	}
	if p.job, err = start(c, p.temp, p.streams.theirs); err != nil {
		return err
	}
	p.streams.start(p.stop)
	return nil
}

// complete checks a command and fills in its default limits.
func (c *Command) complete() error {
	for _, path := range append([]string{c.Path, c.Dir}, c.Read...) {
		if !filepath.IsAbs(path) {
			return fmt.Errorf("%q is not an absolute path", path)
		}
	}
	l := &c.Limits
	if min(l.Memory, l.FileSize, l.Output, int64(l.Processes), int64(l.CPU)) < 0 {
		return errors.New("a limit is negative")
	}
	l.Memory = cmp.Or(l.Memory, defaultMemory)
	l.FileSize = min(cmp.Or(l.FileSize, defaultFileSize), 1<<50) // its multiples must not overflow
	l.Processes = min(cmp.Or(l.Processes, defaultProcesses), 1<<24)
	return nil
}

// withDefaults returns one entry for each name: the last in env, or else the default.
func withDefaults(env, defaults []string) []string {
	var merged []string
	index := map[string]int{}
	for _, entry := range append(defaults, env...) {
		name, _, _ := strings.Cut(entry, "=")
		if i, ok := index[name]; ok {
			merged[i] = entry
			continue
		}
		index[name] = len(merged)
		merged = append(merged, entry)
	}
	return merged
}

// attend stays with the program until it has ended and all is tidied up.
func (p *Process) attend(ctx context.Context, limits Limits) {
	defer close(p.done)
	defer p.release()
	defer context.AfterFunc(ctx, func() { p.stop("", ctx.Err()) })()

	ended := make(chan struct{})
	var watching sync.WaitGroup
	watching.Go(func() { p.watch(limits, ended) })
	exit, err := p.job.wait()
	close(ended)
	watching.Wait()
	p.streams.drain()
	// The verdict must not depend on whether a sample came in time.
	p.folder.noteRoom()
	if (p.box == nil || p.box.copy.mayHaveChanged()) && p.folder.overfull(0) {
		p.stop(FileSize, nil)
	}
	p.mu.Lock()
	dismissed := p.killed && p.exceeded == "" // the caller has no use for a verdict
	p.mu.Unlock()
	p.stop(exit.Exceeded, err)

	p.mu.Lock()
	defer p.mu.Unlock()
	p.exit, p.exit.Exceeded = exit, p.exceeded
	p.err = cmp.Or(p.err, err)
	if p.err == nil && !dismissed {
		p.err = checkRoom(p.folder.room, p.exit)
	}
}

func (p *Process) release() {
	if p.streams != nil {
		p.streams.close()
	}
	if p.channel != nil {
		p.channel.hangUp()
	}
	if p.box != nil {
		return
	}
	if p.folder != nil {
		p.folder.close()
	}
	_ = os.Remove(p.temp) // if the program has left it empty
}

// stop kills the program and records why, unless it was stopped before.
func (p *Process) stop(exceeded Limit, err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if !p.killed {
		p.killed, p.exceeded, p.err = true, exceeded, err
		p.job.kill()
	}
}

// Kill ends the program and all that it started. It does not wait.
func (p *Process) Kill() { p.stop("", nil) }

// Wait waits until the program and all that it started are gone, and its output
// is written. It may be called many times, and from many goroutines. An error
// is a failure of the grader, or the end of the context that Start was given.
func (p *Process) Wait() (Exit, error) {
	<-p.done
	return p.exit, p.err
}

// Allow replaces Limits.CPU, and counts processor time and waiting afresh from
// now. Zero suspends both limits. It makes no system call.
func (p *Process) Allow(cpu time.Duration) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.allowance = allowance{cpu: cpu, serial: p.allowance.serial + 1}
}

// Requests returns the grader's end of $MOUSEGRADE_REQUESTS. Writes fail once
// the program is gone, and if the command has no Channel.
func (p *Process) Requests() io.Writer {
	if p.channel == nil {
		return (*os.File)(nil)
	}
	return p.channel
}

// Replies returns the grader's end of $MOUSEGRADE_REPLIES. Once the program is
// gone, reads give what it had written and then io.EOF. They fail if the
// command has no Channel.
func (p *Process) Replies() io.Reader {
	if p.channel == nil {
		return (*os.File)(nil)
	}
	return p.channel
}

// closeAll closes files whose contents no longer matter. Any may be nil.
func closeAll(files ...*os.File) {
	for _, f := range files {
		_ = f.Close()
	}
}
