package scala

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"time"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/cache"
	"github.com/mousegrade/mousegrade/internal/run/jvm"
	"github.com/mousegrade/mousegrade/internal/run/worker"
)

const (
	serverMemory = 768 << 20
	maxReply     = 32 << 20
	// maxCompiles bounds what grows outside the heap, which the server watches itself.
	maxCompiles = 2000
)

// A job is one run of a compiler, for one stage.
type job struct {
	dialect dialect
	extra   adapter.Toolchain
	Stage   string       `json:"stage"`
	Files   []sourceFile `json:"files"`
	Then    string       `json:"then,omitempty"` // "get ready" has the server prepare for the next job
}

type sourceFile struct {
	Name string `json:"name"`
	Text string `json:"text"`
}

func (j job) key() string {
	parts := []string{j.dialect.String(), j.Stage}
	for _, file := range j.Files {
		parts = append(parts, file.Name, file.Text)
	}
	return cache.Key(parts...)
}

// No macro can be defined without one of these words, or an escape that spells
// one in backquotes. Comments and strings are searched too, so that safety does
// not rest on our reading the source as the compiler does.
var macroWords = map[dialect]*regexp.Regexp{
	scala2: regexp.MustCompile("macro|`.*\\\\u"),
	scala3: regexp.MustCompile("inline|[Mm]acro|`.*\\\\u"),
}

func (j job) mayRunCode() bool {
	return slices.ContainsFunc(j.Files, func(f sourceFile) bool { return macroWords[j.dialect].MatchString(f.Text) })
}

// An outcome is a compiler's verdict: the classes of a stage, or else problems.
type outcome struct {
	Bundle   []byte
	Problems []problem
	Syntax   bool // the compiler could not even parse
}

type problem struct {
	File         string
	Line, Column int // Column counts from 0
	Message      string
}

var errCrashed = errors.New("the Scala compiler crashed")

// A server is a JVM that compiles. Sources and classes pass over its channel
// only, and no student's class is ever on its class path.
type server struct {
	*jvm.Process
	replies  *bufio.Scanner
	compiles int
	spent    bool // it must not be used again
}

func startServer(k *kit, a archive, extra adapter.Toolchain) (*server, error) {
	// It outlives the request that needed it.
	j, err := jvm.Start(context.Background(), sandbox.Scratch, func(dir string) sandbox.Command {
		c := k.java.Command(dir, slices.Concat(k.bridge, k.compiler), "-Xms96m", "-Xmx320m", "-Xmn32m",
			"-XX:C1MaxInlineLevel=2", "-XX:C1MaxInlineSize=15", // more inlining costs more than a class gains from it
			"mousegrade.Server", strconv.Itoa(int(k.dialect)), jvm.PathList(k.runtime()))
		c.Limits.Memory = serverMemory
		a.apply(&c)
		return worker.WithToolchain(c, extra)
	})
	if err != nil {
		return nil, err
	}
	s := &server{Process: j, replies: bufio.NewScanner(j.Replies())}
	s.replies.Buffer(nil, maxReply)
	return s, nil
}

func (s *server) compile(ctx context.Context, j job, cpu time.Duration) (outcome, error) {
	defer context.AfterFunc(ctx, s.Kill)()
	s.Allow(cpu)
	defer s.Allow(0)
	var reply struct {
		outcome
		Crash   string
		Restart bool
	}
	s.compiles++
	s.spent = true
	// The first line is a greeting. If a write fails, the server is gone, and its exit tells why.
	if s.compiles == 1 && !s.replies.Scan() || json.NewEncoder(s.Requests()).Encode(j) != nil || !s.replies.Scan() {
		if s.replies.Err() != nil {
			return outcome{}, fmt.Errorf("read the compiled classes: %w", s.replies.Err())
		}
		return outcome{}, cmp.Or(s.Ended(ctx, compilerName), errCrashed)
	}
	switch err := json.Unmarshal(s.replies.Bytes(), &reply); {
	case err != nil:
		return outcome{}, fmt.Errorf("%w: %w", errCrashed, err)
	case reply.Crash != "" || len(reply.Bundle)+len(reply.Problems) == 0:
		return outcome{}, fmt.Errorf("%w: %s", errCrashed, reply.Crash)
	}
	s.spent = reply.Restart || s.compiles >= maxCompiles || ctx.Err() != nil
	return reply.outcome, nil
}

// overLimit reports whether the sandbox stopped a server that has ended for its use of processor time.
func (s *server) overLimit() bool {
	exit, _ := s.Wait()
	return exit.Exceeded == sandbox.CPU
}
