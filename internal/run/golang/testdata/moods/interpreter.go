package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"time"

	"github.com/mousegrade/mousegrade/harness/stage"
)

// Interpreter misbehaves in the way that its input names. The tests find the
// line of each fault by its comment.
type Interpreter struct{}

var runs int

func main() { panic("main must not run") }

func (Interpreter) Run(_ context.Context, _ *stage.Node, in io.Reader, out io.Writer) error {
	mood, _ := io.ReadAll(in)
	fmt.Fprint(out, "so far")
	var kept []*stage.Node
	switch string(mood) {
	case "fresh":
		runs++
		_, err := os.Stat("mark")
		fmt.Fprint(out, " ", runs, err == nil, os.WriteFile("mark", nil, 0o600))
	case "toolchain":
		data, err := os.ReadFile(os.Getenv("DATA"))
		fmt.Fprintf(out, " %s %v", data, err)
	case "debug":
		fmt.Println(`{"id": "x"}`)
		log.Print("panic: not really")
		println("fatal error: nor this")
	case "error":
		return errors.New("my own words")
	case "panic":
		_ = kept[len(mood)] // panic
	case "nil":
		var n *stage.Node
		fmt.Print(n.Lexeme) // nil
	case "pointer":
		panic(&kept) // pointer
	case "goroutine":
		go func() { panic("elsewhere") }() // goroutine
		select {}
	case "exit0":
		os.Exit(0)
	case "exit2":
		os.Exit(2)
	case "fatal":
		log.Fatal("gave up")
	case "loop":
		for { // loop
			for range 3 {
				helper()
			}
		}
	case "inner":
		for range 10 {
			for i := 0; i < 1; helper() { // inner
			}
		}
	case "goto":
	again:
		goto again // goto
	case "recover":
		for { // recover
			func() {
				defer func() { recover() }()
				helper()
			}()
		}
	case "grow":
		for { // grow
			kept = append(kept, &stage.Node{})
		}
	case "string":
		for text := ""; ; { // string
			text += "x"
		}
	case "chatter":
		for { // chatter
			fmt.Println("still here")
		}
	case "double":
		for text := "x"; ; {
			text += text
		}
	case "recurse":
		ping(0)
	case "deadlock":
		<-make(chan int) // deadlock
	case "sleep":
		time.Sleep(time.Hour)
	case "flood":
		for {
			fmt.Fprint(out, "x")
		}
	case "busy":
		for range 1000 {
			helper()
		}
	}
	return nil
}

func helper() {
	for range 20 {
	}
}

func ping(n int) int {
	return pong(n+1) + 1 // recurse
}

func pong(n int) int {
	return ping(n+1) + 1
}
