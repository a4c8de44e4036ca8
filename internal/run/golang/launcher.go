package golang

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"strconv"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/worker"
)

// A launcher starts the supervisor of one submission, and holds the guests for it.
type launcher struct {
	need
	library *library
	support *support

	guests  folder           // outside the scratch folder, where no case can change them
	scratch folder           // of the latest process
	ahead   *sandbox.Process // started before it was needed
}

// A folder is a scratch folder that is made when it is first needed.
type folder struct {
	dir    string
	remove func()
}

func (f *folder) open() (err error) {
	if f.remove == nil {
		f.dir, f.remove, err = sandbox.Scratch()
	}
	return err
}

func (f *folder) close() {
	if f.remove != nil {
		f.remove()
	}
	*f = folder{}
}

func (l *launcher) openGuests() error {
	if err := l.guests.open(); err != nil {
		return err
	}
	return os.Chmod(l.guests.dir, 0o755) // the sandbox may run them as another user
}

// install puts a guest where the supervisor finds it, also one that is running.
func (l *launcher) install(op adapter.Op, program []byte) error {
	if err := l.openGuests(); err != nil {
		return err
	}
	return worker.WriteFile(filepath.Join(l.guests.dir, string(op)+".exe"), bytes.NewReader(program), 0o755)
}

// startAhead starts the process that the next call of start gives.
func (l *launcher) startAhead(ctx context.Context) (err error) {
	l.ahead, err = l.start(ctx)
	return err
}

func (l *launcher) start(ctx context.Context) (*sandbox.Process, error) {
	if p := l.ahead; p != nil {
		l.ahead = nil
		context.AfterFunc(ctx, p.Kill)
		return p, nil
	}
	archives, err := l.support.prepare(ctx, l.library)
	if err != nil {
		return nil, err
	}
	l.scratch.close()
	if err := errors.Join(l.openGuests(), l.scratch.open()); err != nil {
		return nil, err
	}
	supervisor := archives["main"]
	heap := strconv.FormatInt(l.limits.Memory/2, 10) // from here on, guests collect garbage eagerly
	return sandbox.Start(ctx, worker.WithToolchain(sandbox.Command{
		Path: supervisor, Args: []string{l.guests.dir, heap}, Env: []string{"GOMAXPROCS=1"},
		Dir: l.scratch.dir, Read: []string{supervisor, l.guests.dir}, Channel: true,
		Limits: sandbox.Limits{Memory: l.limits.Memory},
	}, l.extra))
}

// close is called once the process that start gave has ended.
func (l *launcher) close() {
	if l.ahead != nil {
		l.ahead.Kill()
		_, _ = l.ahead.Wait() // it was never used
	}
	l.scratch.close()
	l.guests.close()
}
