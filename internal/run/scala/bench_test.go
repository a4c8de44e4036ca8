package scala

import (
	"context"
	"testing"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/worker"
)

// workerCPU gives the processor seconds that a new JVM takes for all the requests.
func workerCPU(b *testing.B, f files, requests []adapter.Request) float64 {
	b.Helper()
	needScala(b)
	ctx, limits := context.Background(), adapter.Limits{}.WithDefaults()
	id, _ := warm.tools.identify(ctx)
	bundles := map[adapter.Op][]byte{}
	for _, class := range courseClasses {
		built, err := newProject(f.source().Files).build(class, func(j job) (outcome, error) { return warm.compile(ctx, id, j, limits) })
		if err != nil || !built.ok() {
			b.Fatal(err, built.broken)
		}
		bundles[class.op] = built.Bundle
	}
	k, _ := warm.tools.kit(ctx, scala2)
	j, err := startWorker(ctx, k, k.workerArchive, need{dialect: scala2, limits: limits}, bundles)
	if err != nil {
		b.Fatal(err)
	}
	defer j.Close()
	program := worker.New(worker.Config{Ours: true, Start: func(context.Context) (*sandbox.Process, error) { return j.Process, nil }})
	for _, req := range requests {
		do(b, &adapter.Build{Runner: program}, req)
	}
	_ = program.Close()
	exit, _ := j.Wait()
	return exit.CPU.Seconds()
}

// BenchmarkHang gives what the first hanging case adds to the cost of a worker.
func BenchmarkHang(b *testing.B) {
	measure := func(name string, f files, ending, hanging adapter.Request) {
		b.Run(name, func(b *testing.B) {
			total := 0.0
			for b.Loop() {
				total += workerCPU(b, f, []adapter.Request{ending, hanging}) - workerCPU(b, f, []adapter.Request{ending})
			}
			b.ReportMetric(total/float64(b.N), "cpu-s/hang")
		})
	}
	parse := func(source string) adapter.Request {
		return adapter.Request{Op: adapter.Parse, Lexemes: lexemesOf(b, source)}
	}
	measure("parser", load(b, cy), parse("1 $$"), parse("1"))
	for _, name := range hangs {
		measure(name, load(b, habits), runOf(""), runOf(name))
	}
}

// BenchmarkWorker gives the cost of a JVM that serves 300 cases.
func BenchmarkWorker(b *testing.B) {
	var requests []adapter.Request
	for range 100 {
		three, _ := requestsFor(b, everyToken, "7\n")
		requests = append(requests, three...)
	}
	total := 0.0
	for b.Loop() {
		total += workerCPU(b, load(b, ada), requests)
	}
	b.ReportMetric(total/float64(b.N), "cpu-s/worker")
}

// BenchmarkCompile gives the processor time of a new server for each of b.N submissions.
func BenchmarkCompile(b *testing.B) {
	needScala(b)
	k, err := warm.tools.kit(b.Context(), scala2)
	if err != nil {
		b.Fatal(err)
	}
	s, err := startServer(k, k.serverArchive, adapter.Toolchain{})
	if err != nil {
		b.Fatal(err)
	}
	project := newProject(load(b, ada).source().Files)
	for b.Loop() {
		for _, class := range courseClasses {
			built, err := project.build(class, func(j job) (outcome, error) { return s.compile(b.Context(), j, prepareCPU) })
			if err != nil || !built.ok() {
				b.Fatal(err, built.broken)
			}
		}
	}
	s.Close()
	exit, _ := s.Wait()
	b.ReportMetric(exit.CPU.Seconds()/float64(b.N), "cpu-s/submission")
}
