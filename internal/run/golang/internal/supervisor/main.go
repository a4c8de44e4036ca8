// Supervisor is the worker for Go submissions. It holds no student code: it
// hands each request to the guest for that op, which it starts from the folder
// that is its first argument. The second is the heap size that guests aim for.
//
// A guest reads requests and answers them in the frames of package frame. It either
// exits after a case, or resets itself and takes another.
//
// The instructor's toolchain compiles it, so it keeps to Go 1.23.
package main

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/mousegrade/mousegrade/internal/run/worker/wire"
)

func main() {
	if err := serve(os.Args[1], os.Args[2]); err != nil {
		// The grader takes a killed worker for a failure of the machine, and
		// any other end for the student's doing.
		fmt.Fprintln(os.Stderr, err)
		os.Exit(128 + 9)
	}
}

func serve(folder, heap string) error {
	requests, err := os.Open(os.Getenv("MOUSEGRADE_REQUESTS"))
	if err != nil {
		return err
	}
	replies, err := os.OpenFile(os.Getenv("MOUSEGRADE_REPLIES"), os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	s := supervisor{folder, heap, &inbox{lines: bufio.NewReaderSize(requests, 64<<10)}, map[string]*guest{}}
	out := json.NewEncoder(replies)
	if err := out.Encode(wire.Greeting{Protocol: wire.Version}); err != nil {
		return err
	}
	for {
		request, err := s.inbox.next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		reply, err := s.answer(request)
		if err != nil {
			return err
		}
		reply.ID = request.ID
		if err := out.Encode(reply); err != nil {
			return err
		}
	}
}

type supervisor struct {
	folder, heap string
	inbox        *inbox
	waiting      map[string]*guest // by op
}

func (s supervisor) answer(request wire.Request) (reply wire.Reply, err error) {
	g, used := s.waiting[request.Op]
	delete(s.waiting, request.Op)
	if !used {
		if g, err = startGuest(filepath.Join(s.folder, request.Op+".exe"), s.heap); err != nil {
			return reply, err
		}
	}
	if g.unanswered == 0 {
		g.send(request)
		// A guest that has taken a second case is likely to take many, and then need not be woken for each.
		// For a new guest the requests are only decoded, while it starts.
		if more := s.inbox.following(request.Op); used {
			g.send(more...)
		}
	}
	e := g.receive(request.Op)
	if e.more {
		s.waiting[request.Op] = g
	} else {
		g.end()
	}
	if !e.whole && used {
		return s.answer(request) // only a new process is trusted to say what went wrong
	}
	if !e.whole {
		e.reply.Fault, err = g.fault(request.Op, e.started)
	}
	tidy(e.reply.Fault, g.home)
	return e.reply, err
}
