package jvm

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

const (
	startUpCPU = 20 * time.Second
	maxReply   = 64 << 20
)

// A warmJVM runs the class Host of java/host.
type warmJVM struct {
	*Process
	kind    string // the same for all cases that it can serve
	replies *bufio.Scanner
	spent   bool // it must not be used again
}

type request struct {
	Main      string   `json:"main"`
	Jar       string   `json:"jar"`
	Command   string   `json:"command"` // for the property sun.java.command
	Arguments []string `json:"arguments"`
	Files     []file   `json:"files"`
	Input     []byte   `json:"input"`
	Collect   []string `json:"collect"`
	Limits    struct {
		Steps  int64 `json:"steps"`
		Output int64 `json:"output"`
	} `json:"limits"`
}

type file struct {
	Name string `json:"name"`
	Data []byte `json:"data"`
}

type reply struct {
	Stdout, Stderr []byte
	Files          []file
	Code           int
	Hang           bool   // it went over the limit on steps
	Doubt          string // why the result must not be used
	Restart        bool
}

var errLost = errors.New("ended the warm JVM, or took too long for it")

func startWarm(ctx context.Context, folder Folder, kind string, command func(dir string) sandbox.Command) (*warmJVM, error) {
	// It outlives the request that needed it.
	p, err := Start(context.WithoutCancel(ctx), folder, command)
	if err != nil {
		return nil, err
	}
	w := &warmJVM{Process: p, kind: kind, replies: bufio.NewScanner(p.Replies())}
	w.replies.Buffer(nil, maxReply)
	defer context.AfterFunc(ctx, w.Kill)()
	w.Allow(startUpCPU)
	if !w.replies.Scan() { // the greeting
		w.Close()
		return nil, fmt.Errorf("the warm JVM did not start: %s", &w.Log)
	}
	return w, nil
}

func (w *warmJVM) run(ctx context.Context, c Case) (Result, error) {
	l, err := parseLaunch(c.Command(w.Dir))
	if err != nil {
		return Result{}, err
	}
	limits := c.Limits.WithDefaults()
	req := request{Main: l.main, Jar: l.jar, Arguments: l.arguments, Input: []byte(c.Input), Collect: c.Collect}
	req.Command = strings.Join(slices.Concat([]string{cmp.Or(l.jar, l.main)}, l.arguments), " ")
	req.Limits.Steps, req.Limits.Output = limits.JavaSteps, limits.Output
	for _, name := range slices.Sorted(maps.Keys(c.Files)) {
		req.Files = append(req.Files, file{name, []byte(c.Files[name])})
	}
	// A case that takes long gains little from a warm JVM, so it is given up early,
	// unless the step counter may yet end it.
	cpu := limits.CPU / 5
	if limits.JavaSteps > 0 {
		cpu = limits.CPU
	}
	r, err := w.ask(ctx, req, cpu)
	if err != nil {
		return Result{}, err
	}
	return r.result(w.Dir, limits)
}

func (w *warmJVM) ask(ctx context.Context, req request, cpu time.Duration) (r reply, err error) {
	defer context.AfterFunc(ctx, w.Kill)()
	w.Allow(cpu)
	defer w.Allow(0)
	w.spent = true
	if json.NewEncoder(w.Requests()).Encode(req) != nil || !w.replies.Scan() || json.Unmarshal(w.replies.Bytes(), &r) != nil {
		return r, errLost
	}
	w.spent = r.Restart || ctx.Err() != nil
	return r, nil
}

// warmText matches what a new JVM would have printed differently: the names of our classes
// and of lambdas, identity hashes, the numbers of threads, and our frames below an initializer.
var warmText = regexp.MustCompile(`mousegrade\.[A-Z]|\$\$Lambda|@[0-9a-f]{4,8}\b|Thread-\d|Thread\[|Class\.forName`)

func (r reply) result(dir string, limits adapter.Limits) (Result, error) {
	result := Result{Stdout: string(r.Stdout), Stderr: string(r.Stderr), Code: r.Code, Dir: dir}
	if r.Hang {
		result.Fault = &adapter.Fault{Kind: adapter.Hang, Message: fmt.Sprintf("did not finish in %d steps", limits.JavaSteps)}
		return result, nil
	}
	if r.Doubt != "" {
		return Result{}, errors.New(r.Doubt)
	}
	if int64(len(r.Stdout)+len(r.Stderr)) > limits.Output {
		return Result{}, errors.New("printed too much")
	}
	if runtime.GOOS != "windows" {
		result.Code &= 0xff
	}
	texts := []string{result.Stdout, result.Stderr}
	if len(r.Files) > 0 {
		result.Files = map[string]string{}
	}
	for _, f := range r.Files {
		result.Files[f.Name] = string(f.Data)
		texts = append(texts, result.Files[f.Name])
	}
	for _, text := range texts {
		if found := warmText.FindString(text); found != "" {
			return Result{}, fmt.Errorf("printed %q", found)
		}
	}
	return result, nil
}
