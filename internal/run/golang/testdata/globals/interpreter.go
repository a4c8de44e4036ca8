package main

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/mousegrade/mousegrade/harness/stage"
)

// Interpreter prints its package variables and then spoils them. Their initializers
// depend on each other, within this file and across files, against the order of the text.
type Interpreter struct{}

var _ stage.Interpreter = (*Interpreter)(nil)

var (
	total, half = base + note("total"), note("half")
	table       = map[string][]int{"a": {1, 2}}
	pointer     = &total
	runs        int
	ratio       float64 = 1
	next                = func() func() int {
		n := 0
		return func() int { n++; return n }
	}()
)

func init() { note("init") }

func (*Interpreter) Run(_ context.Context, _ *stage.Node, in io.Reader, out io.Writer) error {
	defer func() { fmt.Fprint(out, " deferred") }()
	_, err := fmt.Println("debug")
	fmt.Fprint(out, order, *pointer, half, table, runs, ratio, next(), err)
	runs++
	*pointer, base, ratio, table["a"][0], table["b"] = 0, 0, 0, 0, nil
	os.Stdout.Close()
	mood, _ := io.ReadAll(in)
	switch string(mood) {
	case "error":
		return io.ErrNoProgress
	case "exit":
		os.Exit(3)
	case "panic":
		panic("on purpose")
	case "deadlock":
		select {}
	case "loop":
		for {
			runs++
		}
	case "grow":
		for {
			order = append(order, "more")
		}
	case "flood":
		for {
			fmt.Fprint(out, "0123456789")
		}
	case "large":
		for range 200 {
			table["large"] = make([]int, 1<<14)
		}
	}
	return nil
}
