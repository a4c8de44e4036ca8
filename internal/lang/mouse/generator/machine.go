package generator

import (
	"cmp"
	"strconv"
)

// maxSteps keeps a plain, slow interpreter below a hundredth of the rubric's limits.
const maxSteps = 400

// A machine runs a program to see that it ends and which behaviour it relies
// on. What the program should print is for the reference to say.
type machine struct {
	traits traits
	trace  []step
	read   int // inputs used

	tokens   []token
	partner  []int
	inputs   []string
	stack    []value
	names    map[string]int32
	memory   map[int32]int32
	loops    []int // where the running loops open
	finished bool
}

type value struct {
	number  int32
	address bool
}

// A step is an executed token that pushed a number.
type step struct {
	at           int
	a, b, result int32 // a and b are an operator's
}

// run takes a program without syntax errors.
func run(tokens []token, inputs []string) *machine {
	m := &machine{tokens: tokens, partner: partners(tokens), inputs: inputs, names: map[string]int32{}, memory: map[int32]int32{}}
	m.checkBreaks()
	for at, steps := 0, 0; !m.finished; steps++ {
		if steps == maxSteps {
			m.fail(unfit)
			break
		}
		at = m.execute(at) + 1
	}
	return m
}

// checkBreaks also looks at a ^ that is never reached.
func (m *machine) checkBreaks() {
	var open []kind
	for _, t := range m.tokens {
		switch {
		case t.kind == end:
			return
		case t.kind.opens():
			open = append(open, t.kind)
		case t.kind.closes():
			open = open[:len(open)-1]
		case t.kind == leave && len(open) == 0:
			m.traits |= breakOutsideLoop
		case t.kind == leave && open[len(open)-1] == openIf:
			m.traits |= breakInIf
		}
	}
}

func (m *machine) note(t traits, holds bool) {
	if holds && !m.finished {
		m.traits |= t
	}
}

func (m *machine) fail(t traits) {
	m.note(t, true)
	m.finished = true
}

// execute returns the place of the last token that is dealt with.
func (m *machine) execute(at int) int {
	switch k := m.tokens[at].kind; k {
	case end:
		m.finished = true
	case openIf:
		condition := m.popNumber()
		if m.note(negativeCondition, condition < 0); condition <= 0 {
			return m.partner[at]
		}
	case openLoop:
		m.loops = append(m.loops, at)
	case closeLoop:
		return m.partner[at]
	case leave:
		if top := len(m.loops) - 1; top < 0 {
			m.fail(breakOutsideLoop)
		} else if m.popNumber() != 0 {
			at, m.loops = m.partner[m.loops[top]], m.loops[:top]
		}
	default:
		m.executeSimple(at)
	}
	return at
}

func (m *machine) executeSimple(at int) {
	switch t := m.tokens[at]; t.kind {
	case literal:
		var n int32
		for _, digit := range t.text {
			n = n*10 + digit - '0'
		}
		m.stack = append(m.stack, value{number: n})
	case identifier:
		if _, ok := m.names[t.text]; !ok {
			m.names[t.text] = int32(len(m.names))
		}
		m.stack = append(m.stack, value{m.names[t.text], true})
	case input:
		m.push(step{at: at, result: m.readNumber()})
	case output:
		m.popNumber()
	case dot:
		n, assigned := m.memory[m.popAddress()]
		m.note(unassigned, !assigned)
		m.push(step{at: at, result: n})
	case assign:
		n := m.popNumber()
		m.memory[m.popAddress()] = n
	default:
		if t.kind.isOperator() {
			b, a := m.popNumber(), m.popNumber()
			m.push(step{at, a, b, m.operate(t.kind, int64(a), int64(b))})
		}
	}
}

func (m *machine) operate(k kind, a, b int64) int32 {
	var result int64
	switch k {
	case plus:
		result = a + b
	case minus:
		result = a - b
	case times:
		result = a * b
	case divide, modulus:
		if b == 0 {
			m.fail(zeroDivisor)
			return 0
		}
		m.note(negativeDivision, a < 0 || b < 0)
		if result = a / b; k == modulus {
			result = a % b
		}
	default:
		result = outcomes[k][cmp.Compare(a, b)+1]
	}
	m.note(overflow, result != int64(int32(result)))
	return int32(result)
}

// outcomes holds what a comparison gives for a < b, a = b and a > b.
var outcomes = map[kind][3]int64{
	less: {1, 0, 0}, lessEqual: {1, 1, 0}, greater: {0, 0, 1}, greaterEqual: {0, 1, 1}, equal: {0, 1, 0}, different: {1, 0, 1},
}

func (m *machine) readNumber() int32 {
	if m.read == len(m.inputs) {
		m.fail(badInput)
		return 0
	}
	m.read++
	n, err := strconv.ParseInt(m.inputs[m.read-1], 10, 32)
	if err != nil {
		m.fail(badInput)
	}
	return int32(n)
}

func (m *machine) push(s step) {
	m.stack, m.trace = append(m.stack, value{number: s.result}), append(m.trace, s)
}

func (m *machine) pop() (v value) {
	if top := len(m.stack) - 1; top >= 0 {
		v, m.stack = m.stack[top], m.stack[:top]
	} else {
		m.fail(emptyStack)
	}
	return v
}

func (m *machine) popNumber() int32 {
	v := m.pop()
	m.note(addressAsNumber, v.address)
	return v.number
}

func (m *machine) popAddress() int32 {
	v := m.pop()
	if v.number < 0 || int(v.number) >= len(m.names) {
		m.fail(badAddress)
	}
	m.note(addressAsNumber, !v.address)
	return v.number
}
