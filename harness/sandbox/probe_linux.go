package sandbox

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
)

// offVariable lists guards to leave out, to reproduce a weaker machine.
const offVariable = "MOUSEGRADE_SANDBOX_OFF"

// guards is a set of confinement mechanisms.
type guards uint

// If they cannot all be had together, the earlier ones are given up first.
const (
	namespaces guards = 1 << iota
	ownUser
	seccomp
	landlock
	allGuards = 1<<iota - 1
)

var guardNames = map[string]guards{"namespaces": namespaces, "user": ownUser, "seccomp": seccomp, "landlock": landlock}

func (g guards) all(of guards) bool  { return g&of == of }
func (g guards) some(of guards) bool { return g&of != 0 }

// brokered reports whether the program shares the grader's user and its view of
// the machine, so that the warden has to judge some calls one by one.
func (g guards) brokered() bool { return g.all(seccomp) && !g.some(namespaces|ownUser) }

// leaveNothing reports whether one warden may run many programs. Without seccomp,
// a program could leave keys or System V objects in its namespaces for the next.
func (g guards) leaveNothing() bool { return g.all(seccomp) }

var usable = struct {
	sync.Mutex
	by map[string]guards // value of offVariable
}{by: map[string]guards{}}

// usableGuards finds by trial the best set that works here. Asking is not
// enough: Ubuntu, for one, grants a user namespace and then refuses its use.
func usableGuards() (guards, error) {
	off := os.Getenv(offVariable)
	usable.Lock()
	defer usable.Unlock()
	if g, ok := usable.by[off]; ok {
		return g, nil
	}
	go systemSurvey() // it is needed next, and the trial spends its time waiting
	wanted, err := wantedGuards(off)
	if err != nil {
		return 0, err
	}
	for dropped := range allGuards + guards(1) {
		if !wanted.all(dropped) {
			continue
		}
		if err = try(wanted &^ dropped); err == nil {
			usable.by[off] = wanted &^ dropped
			return wanted &^ dropped, nil
		}
	}
	return 0, err
}

func wantedGuards(off string) (guards, error) {
	var wanted guards = allGuards
	for _, name := range strings.Fields(strings.ReplaceAll(strings.ToLower(off), ",", " ")) {
		if guardNames[name] == 0 {
			return 0, fmt.Errorf("%s: %q is not one of namespaces, landlock, seccomp and user", offVariable, name)
		}
		wanted &^= guardNames[name]
	}
	if !mayChangeUser() {
		wanted &^= ownUser
	}
	if landlockVersion() < 1 {
		wanted &^= landlock
	}
	return wanted, nil
}

func try(g guards) error {
	null, err := os.OpenFile(os.DevNull, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	defer closeAll(null)
	j, err := startAlone(plan{Guards: g, System: toBytes([]string{"/usr", os.DevNull})}, order{}, [3]*os.File{null, null, null})
	if err != nil {
		return err
	}
	// A container's own filter may answer a step by killing.
	exit, err := j.wait()
	if err == nil && exit.Code != 0 {
		err = fmt.Errorf("a trial of the sandbox ended with code %d", exit.Code)
	}
	return err
}

func (p *plan) chooseGuards() (err error) {
	p.Guards, err = usableGuards()
	return err
}

func probe() Level {
	g, err := usableGuards()
	if err != nil {
		return Level{Missing: []string{"no program can be started: " + err.Error()}}
	}
	return Level{Means: g.means(), Missing: g.missing()}
}

func (g guards) means() []string {
	return slices.Concat(
		when(g.all(namespaces), "namespaces"),
		when(g.all(landlock), "Landlock"),
		when(g.all(seccomp), "seccomp"),
		when(g.all(ownUser), "an unprivileged user"),
		[]string{"resource limits"},
	)
}

func (g guards) missing() []string {
	open := !g.some(namespaces | landlock)
	apart := g.some(namespaces|ownUser) || g.all(landlock|seccomp)
	return slices.Concat(
		when(open && !g.all(ownUser), missingRead, missingWrite),
		when(open && g.all(ownUser),
			"student code can read the files that every user may read",
			"student code can write where every user may write, as in /tmp"),
		when(g.all(landlock) && !g.some(namespaces|seccomp),
			"student code can change the attributes of files outside its scratch folder, and on an old kernel empty them"),
		when(!g.some(namespaces|seccomp), missingNetwork),
		when(!apart, missingSignals, "student code can leave processes behind"),
		when(!g.all(ownUser) && trueRoot(), missingProcessCap),
	)
}

func when[T any](condition bool, items ...T) []T {
	if !condition {
		return nil
	}
	return items
}
