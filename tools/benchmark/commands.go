package main

import (
	"cmp"
	"errors"
	"fmt"
	"os/exec"
	"slices"
)

const fewCases, manyCases = 240, 2400

// medians runs the contestants in turn for some rounds, so that a change in the
// machine's speed falls on all alike, and gives the middle run of each.
func medians(rounds int, contestants ...func() (usage, error)) ([]usage, error) {
	runs := make([][]usage, len(contestants))
	for range rounds {
		for i, run := range contestants {
			u, err := run()
			if err != nil {
				return nil, err
			}
			runs[i] = append(runs[i], u)
		}
	}
	var middle []usage
	for _, list := range runs {
		slices.SortFunc(list, func(a, b usage) int { return cmp.Compare(a.wall, b.wall) })
		middle = append(middle, list[rounds/2])
	}
	return middle, nil
}

func ratio(a, b usage) float64 { return a.wall.Seconds() / b.wall.Seconds() }

func (b *bench) nativeCases() error {
	if _, err := exec.LookPath("lit"); err != nil {
		return fmt.Errorf("%w; install it with: pip install lit", err)
	}
	c, err := b.native("native", 0)
	set, setErr := b.calcCases(fewCases)
	if err = errors.Join(err, setErr); err != nil {
		return err
	}
	runs, err := medians(7,
		func() (usage, error) { return b.gradeCases(c, fewCases) },
		func() (usage, error) { return c.loop(set) },
		func() (usage, error) { return c.lit(set) },
	)
	if err != nil {
		return err
	}
	show("%d cases: mousegrade %v; the bare loop %v; lit %v", fewCases, runs[0], runs[1], runs[2])
	b.target("native cases, against the bare loop", ratio(runs[0], runs[1]), "<=", 1.5)
	b.target("native cases, against lit", ratio(runs[0], runs[2]), "<=", 0.5)
	return nil
}

func (b *bench) javaCases() error {
	c, err := b.calculator("java", "Calc.java", "javac Calc.java", "java", "Calc")
	set, setErr := b.calcCases(fewCases)
	if err = errors.Join(err, setErr); err != nil {
		return err
	}
	cold, err := c.loop(set)
	if err != nil {
		return err
	}
	runs, err := medians(3, func() (usage, error) { return b.gradeCases(c, fewCases, "--jobs=2") })
	if err != nil {
		return err
	}
	show("%d cases: mousegrade on two jobs %v; the bare loop, with a JVM for each, %v", fewCases, runs[0], cold)
	b.target("Java cases, against a JVM for each", ratio(runs[0], cold), "<=", 0.2)
	b.target("GiB of memory in all", float64(runs[0].memory)/(1<<30), "<=", 2)
	return nil
}

// growth takes the cost of a case from the difference between many and few, which
// leaves out what is done once, such as unpacking the build.
func (b *bench) growth() error {
	small, err := b.native("small", 1)
	large, largeErr := b.native("large", 100)
	if err = errors.Join(err, largeErr); err != nil {
		return err
	}
	var contestants []func() (usage, error)
	for _, c := range []calculator{small, large} {
		for _, count := range []int{fewCases, manyCases} {
			contestants = append(contestants, func() (usage, error) { return b.gradeCases(c, count) })
		}
	}
	runs, err := medians(5, contestants...)
	if err != nil {
		return err
	}
	var perCase [2]float64
	for i, size := range []string{"1 MB", "100 MB"} {
		few, many := runs[2*i], runs[2*i+1]
		perCase[i] = (many.wall - few.wall).Seconds() / (manyCases - fewCases)
		show("built folder of %s: %d cases %v; %d cases %v; %.3f ms for each further case", size, fewCases, few, manyCases, many, 1000*perCase[i])
	}
	b.target("ten times the cases", ratio(runs[1], runs[0]), "<=", 11)
	b.target("a case with a built folder of 100 MB, against 1 MB", perCase[1]/perCase[0], "<=", 1.2)
	return nil
}
