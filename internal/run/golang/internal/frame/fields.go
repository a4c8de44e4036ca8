package frame

import "github.com/mousegrade/mousegrade/internal/run/worker/wire"

// A Codec writes the fields of messages to Out, or reads them from In if Reading
// is set. One method for each message lists its fields for both directions.
//
// A number takes seven bits in each byte, the lowest first. A text or a list
// follows its length.
type Codec struct {
	Reading bool
	In      string // what is left to read
	Out     []byte
	Damaged bool // In ended too early, so what was read means nothing
}

// Request covers all but the id, of which student code has no need.
func (c *Codec) Request(r *wire.Request) {
	c.text(&r.Op)
	number(c, &r.Limits.Steps)
	number(c, &r.Limits.Allocation)
	number(c, &r.Limits.Output)
	number(c, &r.Limits.Lexemes)
	number(c, &r.Limits.Nodes)
	c.text(&r.Source)
	list(c, &r.Lexemes, c.Lexeme)
	c.text(&r.LexError)
	list(c, &r.Tree, c.node)
	c.text(&r.Input)
}

// Reply covers what Progress frames do not: the tree and the fault.
func (c *Codec) Reply(r *wire.Reply) {
	list(c, &r.Tree, c.node)
	faults := 0
	if r.Fault != nil {
		faults = 1
	}
	if number(c, &faults); faults == 0 {
		return
	}
	if c.Reading {
		r.Fault = &wire.Fault{}
	}
	c.text(&r.Fault.Kind)
	c.text(&r.Fault.Message)
	c.text(&r.Fault.File)
	number(c, &r.Fault.Line)
}

// Lexeme covers one lexeme.
func (c *Codec) Lexeme(l *wire.Lexeme) {
	c.text(&l.Label)
	c.text(&l.Token)
	number(c, &l.Line)
	number(c, &l.Column)
}

func (c *Codec) node(n *wire.Node) {
	c.Lexeme(&n.Lexeme)
	number(c, &n.Depth)
}

func (c *Codec) text(s *string) {
	size := c.length(len(*s))
	if c.Reading {
		*s, c.In = c.In[:size], c.In[size:]
	} else {
		c.Out = append(c.Out, *s...)
	}
}

func list[T any](c *Codec, items *[]T, item func(*T)) {
	size := c.length(len(*items))
	if c.Reading && size > 0 {
		*items = make([]T, size)
	}
	for i := range size {
		item(&(*items)[i])
	}
}

// length reads no more than the bytes that are left, since each item takes at least one.
func (c *Codec) length(size int) int {
	number(c, &size)
	if c.Reading && (size < 0 || size > len(c.In)) {
		c.In, c.Damaged = "", true
		return 0
	}
	return size
}

func number[T int | int64](c *Codec, n *T) {
	const more = 0x80
	if !c.Reading {
		rest := uint64(*n)
		for ; rest >= more; rest >>= 7 {
			c.Out = append(c.Out, byte(rest)|more)
		}
		c.Out = append(c.Out, byte(rest))
		return
	}
	var sum uint64
	for i := range len(c.In) {
		sum |= uint64(c.In[i]&^more) << (7 * i)
		if c.In[i] < more {
			*n, c.In = T(sum), c.In[i+1:]
			return
		}
	}
	*n, c.In, c.Damaged = 0, "", true
}
