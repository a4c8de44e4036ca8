//go:build unix

package sandbox

import (
	"os"
	"slices"
	"strings"
)

// mostWardens bounds the idle processes of a box.
const mostWardens = 4

// wardens are those of one box. Each has its own view, so there is one for each
// set of readable paths that the box's commands have asked for.
type wardens struct {
	shared plan // the guards and the user
	byView map[string]*warden
}

func newWardens() (*wardens, error) {
	ws := &wardens{byView: map[string]*warden{}}
	if err := ws.shared.chooseGuards(); err != nil {
		return nil, err
	}
	return ws, ws.shared.chooseUser()
}

// user gives the id that must own the box's files, or 0 if that is the grader's own.
func (ws *wardens) user() int { return ws.shared.User }

// start does not wait for the program to start. If it cannot, the job's wait says so.
func (ws *wardens) start(c *Command, temp string, stdio [3]*os.File) (*job, error) {
	p, hidden := ws.shared, hiddenPaths()
	p.Dir, p.Temp, p.Read = c.Dir, temp, c.Read
	if !strings.HasPrefix(c.Path, c.Dir+"/") && !slices.Contains(c.Read, c.Path) {
		p.Program = c.Path
	}
	key := strings.Join(slices.Concat([]string{p.Program}, p.Read, []string{""}, hidden), "\x00")
	w := ws.byView[key]
	if w == nil || w.spent.Load() {
		if w == nil && len(ws.byView) == mostWardens {
			ws.dismiss()
		}
		p.choosePaths(hidden)
		var err error
		if w, err = startWarden(&p); err != nil {
			return nil, err
		}
		ws.byView[key] = w
	}
	j := w.start(orderFor(c), stdio)
	j.keep = p.Guards.leaveNothing()
	return j, nil
}

// dismiss ends the wardens. The next command gets a new one.
func (ws *wardens) dismiss() {
	for _, w := range ws.byView {
		w.end()
	}
	clear(ws.byView)
}

func (ws *wardens) close() {
	ws.dismiss()
	closeAll(ws.shared.lease)
}
