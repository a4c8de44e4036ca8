package suite

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// maxPlace is how far from either end of the printed numbers an answer is looked for.
const maxPlace = 64

// A reading is one order of the inputs, with the runs made so far in that order.
type reading struct {
	order []int
	runs  []adapter.Reply
	hits  map[int]int // for each place, the rows that have their answer there
}

// judgeAnswers runs a submitted program on the reference, for each row.
func judgeAnswers(t *trial) ([]Result, error) {
	rows := slices.Concat(t.tables...)
	tree, problem, err := t.submittedTree()
	if err != nil {
		return nil, err
	}
	var best *reading
	if problem == nil {
		if best, err = t.bestReading(tree, rows); err != nil {
			return nil, err
		}
	}
	results := make([]Result, len(rows))
	right := 0
	for i, r := range rows {
		results[i] = Result{Case: r.id, Failure: problem}
		if best != nil {
			results[i].Failure = t.judgeRow(best, i, r)
		}
		if results[i].Failure == nil && i < len(t.tables[0]) {
			right++
		}
	}
	if first := len(t.tables[0]); 2*right <= first {
		wrong := results[slices.IndexFunc(results, func(r Result) bool { return r.Failure != nil })].Failure
		luck := *wrong
		luck.Message = fmt.Sprintf("only %d of the %d main answers are right, so those that are right earn nothing", right, first)
		for i := range results {
			if results[i].Failure == nil {
				results[i].Failure = &luck
			}
		}
	}
	return results, nil
}

// submittedTree returns the program's tree, or the proof that it has none.
func (t *trial) submittedTree() (*stage.Node, *report.Failure, error) {
	problem := &report.Failure{Program: t.name, Expected: "⟨a program that runs⟩", Actual: "⟨no such file⟩"}
	source, ok := t.Files[t.name]
	if !ok {
		problem.Message = t.name + " was not handed in"
		problem.Cause = problem.Message
		return nil, problem, nil
	}
	parsed, _, err := t.pass(t.suite.pipeline.Through(adapter.Parse), source, t.reference)
	fault := parsed.Fault
	if err != nil || fault == nil {
		return parsed.Tree, nil, err
	}
	problem.Actual, problem.Cause = "⟨a syntax error⟩", t.name+" has a syntax error"
	problem.Message, problem.File, problem.Line = fault.Message, t.name, fault.Pos.Line
	return nil, problem, nil
}

// bestReading finds the order of inputs that is right most often. It always
// extends the order with the fewest misses, so that a wrong order, which tends
// to loop until the step limit, is dropped early.
func (t *trial) bestReading(tree *stage.Node, rows []row) (*reading, error) {
	var readings []*reading
	for _, order := range permutations(len(rows[0].inputs)) {
		readings = append(readings, &reading{order: order, hits: map[int]int{}})
	}
	for {
		r := slices.MinFunc(readings, func(a, b *reading) int { return a.misses() - b.misses() })
		if len(r.runs) == len(rows) {
			return r, nil
		}
		next := rows[len(r.runs)]
		reply, err := t.do(t.Reference, adapter.Request{Op: adapter.Run, Tree: tree, Input: r.input(next)})
		if err != nil {
			return nil, err
		}
		for place := -maxPlace; place < maxPlace; place++ {
			if n, ok := next.answerIn(reply, place); ok && n == next.answer {
				r.hits[place]++
			}
		}
		r.runs = append(r.runs, reply)
	}
}

func (r *reading) misses() int { return len(r.runs) - r.hits[r.place()] }

// place is the best place so far: 0 is the first number, and -1 the last.
func (r *reading) place() int {
	best := -1
	for i := range maxPlace {
		for _, place := range []int{-1 - i, i} {
			if r.hits[place] > r.hits[best] {
				best = place
			}
		}
	}
	return best
}

func (r *reading) input(of row) string {
	var b strings.Builder
	for _, i := range r.order {
		b.WriteString(of.inputs[i] + "\n")
	}
	return b.String()
}

// answerIn finds what a run gave as its answer to the row.
func (r row) answerIn(run adapter.Reply, place int) (int64, bool) {
	n, ok := numberAt(run, place)
	if ok || !r.inText || run.Fault != nil {
		return n, ok
	}
	return lastNumber(run.Output)
}

// numberAt counts an answer even if an error follows it, as when a program goes
// on to ask for another question. One that prints without end has given no answer.
func numberAt(reply adapter.Reply, place int) (int64, bool) {
	if place < 0 {
		place += len(reply.Numbers)
	}
	if place < 0 || place >= len(reply.Numbers) || reply.Fault != nil && reply.Fault.Kind == adapter.Flood {
		return 0, false
	}
	return reply.Numbers[place], true
}

func (t *trial) judgeRow(r *reading, i int, of row) *report.Failure {
	run := r.runs[i]
	n, ok := of.answerIn(run, r.place())
	if ok && n == of.answer {
		return nil
	}
	p := &report.Failure{
		Program: t.name, Input: r.input(of), Hint: t.hint, Cause: t.name + " gives a wrong answer",
		Expected: strconv.FormatInt(of.answer, 10), Actual: strconv.FormatInt(n, 10),
		Message: fmt.Sprintf("it printed %q", textfile.Clip(run.Output, 200)),
	}
	if !ok {
		p.Actual, p.Cause = "⟨no computed number⟩", t.name+" prints no answer"
	}
	if last, ok := lastNumber(run.Output); ok && last == of.answer && !slices.Contains(run.Numbers, of.answer) {
		p.Cause = t.name + " prints the answer as text"
		p.Message += fmt.Sprintf(", but that %s is part of a text, and only a computed number counts", p.Expected)
	}
	if run.Fault != nil {
		p.Message += ", and then: " + run.Fault.Message
		p.File, p.Line = t.name, run.Fault.Pos.Line
	}
	return p
}

// lastNumber returns the last run of digits in output.
func lastNumber(output string) (int64, bool) {
	const digits = "0123456789"
	head := output[:strings.LastIndexAny(output, digits)+1]
	n, err := strconv.ParseInt(head[len(strings.TrimRight(head, digits)):], 10, 64)
	return n, err == nil
}

// permutations lists the orders of 0…n-1, the natural one first.
func permutations(n int) [][]int {
	if n == 0 {
		return [][]int{nil}
	}
	var all [][]int
	for _, shorter := range permutations(n - 1) {
		for at := n - 1; at >= 0; at-- {
			all = append(all, slices.Insert(slices.Clone(shorter), at, n-1))
		}
	}
	return all
}
