// Package jvm runs Java commands in a JVM that serves many cases.
package jvm

import (
	"context"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// A Case is one run of a java command.
type Case struct {
	// Command gives the command as it would be started in the folder dir.
	Command func(dir string) sandbox.Command
	Files   map[string]string // put in the folder for this case alone
	Input   string
	Collect []string       // files that are read back after the run
	Limits  adapter.Limits // steps are counted only if Steps is set
}

// A Result is what a new JVM would have given for a Case.
type Result struct {
	Stdout, Stderr string
	Code           int
	Files          map[string]string // those of Case.Collect that the run left
	Fault          *adapter.Fault    // set if the case went over Limits.Steps
	Dir            string            // the folder in which it ran
}

// A Host runs the cases of one submission. It is safe for concurrent use.
type Host struct{}

// NewHost returns a Host, and starts nothing. Each call of unpack makes a scratch folder with the built submission.
func NewHost(unpack func() (dir string, remove func(), err error)) *Host { return &Host{} }

// Run reports false if the case needs a JVM of its own.
func (h *Host) Run(ctx context.Context, c Case) (Result, bool) { return Result{}, false }

// Close stops the JVMs.
func (h *Host) Close() {}
