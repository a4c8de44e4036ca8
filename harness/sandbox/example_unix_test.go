//go:build unix

package sandbox_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"time"

	"github.com/mousegrade/mousegrade/harness/sandbox"
)

// The program can write only in its scratch folder, and is stopped when it passes a limit.
func ExampleRun() {
	dir, remove, err := sandbox.Scratch()
	if err != nil {
		log.Fatal(err)
	}
	defer remove()
	exit, err := sandbox.Run(context.Background(), sandbox.Command{
		Path: "/bin/sh", Args: []string{"-c", "echo squeak; echo kept >note; exit 3"},
		Dir: dir, Stdout: os.Stdout, Limits: sandbox.Limits{CPU: 5 * time.Second},
	})
	if err != nil {
		log.Fatal(err)
	}
	note, err := sandbox.ReadFile(dir, "note", 1024)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("exit code %d, note %q\n", exit.Code, note)
	// Output:
	// squeak
	// exit code 3, note "kept\n"
}

// Each case starts from the template, whatever the one before it has changed.
func ExampleBox() {
	template, remove, err := sandbox.Scratch()
	if err != nil {
		log.Fatal(err)
	}
	defer remove()
	if err := os.WriteFile(template+"/log", []byte("fresh\n"), 0o644); err != nil {
		log.Fatal(err)
	}
	box, err := sandbox.NewBox(template)
	if err != nil {
		log.Fatal(err)
	}
	defer box.Close()
	for _, script := range []string{"echo changed >log; cat log", "cat log"} {
		_, err := box.Run(context.Background(), sandbox.Command{
			Path: "/bin/sh", Args: []string{"-c", script}, Dir: box.Dir(), Stdout: os.Stdout,
		})
		if err = errors.Join(err, box.Reset()); err != nil {
			log.Fatal(err)
		}
	}
	// Output:
	// changed
	// fresh
}
