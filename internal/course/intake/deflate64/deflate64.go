// Package deflate64 unpacks zip method 9, which Windows uses for large folders.
//
// It is Deflate (RFC 1951) with three changes: the window is 64 KiB, the distance
// codes 30 and 31 are in use, and the length code 285 takes 16 extra bits. The
// standard library cannot be told of these. Codes are read bit by bit, which is
// slow but plain, and fast enough for source files.
package deflate64

import (
	"bufio"
	"errors"
	"io"
	"slices"
)

const (
	window     = 1 << 16
	maxBits    = 15
	endOfBlock = 256
)

var errCorrupt = errors.New("deflate64: invalid data")

// NewReader returns a reader of the unpacked content of r.
func NewReader(r io.Reader) io.Reader {
	return &reader{in: bufio.NewReader(r)}
}

type reader struct {
	in    *bufio.Reader
	bits  int // read from in, and not yet used
	count int // of those bits
	err   error

	out  []byte // the window, and then what has not been returned
	next int    // where that starts

	last               bool  // the current block is the last one
	symbols, distances *code // nil between blocks
}

func (r *reader) Read(p []byte) (int, error) {
	if r.next > 2*window && r.next == len(r.out) {
		r.out = r.out[:copy(r.out, r.out[r.next-window:])]
		r.next = window
	}
	for r.err == nil && len(r.out)-r.next < min(len(p), window) {
		switch {
		case r.symbols != nil:
			r.readSymbol()
		case r.last:
			r.err = io.EOF
		default:
			r.startBlock()
		}
	}
	if r.err != nil && (r.next == len(r.out) || !errors.Is(r.err, io.EOF)) {
		return 0, r.err
	}
	n := copy(p, r.out[r.next:])
	r.next += n
	return n, nil
}

func (r *reader) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

// take returns the next n bits. After an error they are zeros.
func (r *reader) take(n int) int {
	for r.count < n {
		b, err := r.in.ReadByte()
		if err != nil {
			r.fail(io.ErrUnexpectedEOF)
		}
		r.bits |= int(b) << r.count
		r.count += 8
	}
	value := r.bits & (1<<n - 1)
	r.bits >>= n
	r.count -= n
	return value
}

func (r *reader) startBlock() {
	r.last = r.take(1) == 1
	switch r.take(2) {
	case 0:
		r.readStored()
	case 1:
		run := func(length, count int) []int { return slices.Repeat([]int{length}, count) }
		r.symbols = newCode(slices.Concat(run(8, 144), run(9, 112), run(7, 24), run(8, 8)))
		r.distances = newCode(run(5, 32))
	case 2:
		r.readCodes()
	default:
		r.fail(errCorrupt)
	}
}

func (r *reader) readStored() {
	r.take(r.count) // it starts at a whole byte
	size := r.take(16)
	if r.take(16) != size^0xffff {
		r.fail(errCorrupt)
		return
	}
	for range size {
		r.out = append(r.out, byte(r.take(8)))
	}
}

// readCodes reads a block's own codes, whose lengths are written in a third code.
func (r *reader) readCodes() {
	symbols := r.take(5) + 257
	total := symbols + r.take(5) + 1
	order := []int{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15}
	third := make([]int, len(order))
	for _, symbol := range order[:r.take(4)+4] {
		third[symbol] = r.take(3)
	}
	lengthCode := newCode(third)
	var lengths []int
	for r.err == nil && len(lengths) < total {
		switch symbol := r.decode(lengthCode); {
		case symbol < 16:
			lengths = append(lengths, symbol)
		case symbol == 17:
			lengths = append(lengths, make([]int, 3+r.take(3))...)
		case symbol == 18:
			lengths = append(lengths, make([]int, 11+r.take(7))...)
		case len(lengths) > 0:
			lengths = append(lengths, slices.Repeat(lengths[len(lengths)-1:], 3+r.take(2))...)
		default:
			r.fail(errCorrupt)
		}
	}
	if len(lengths) != total {
		r.fail(errCorrupt)
		return
	}
	r.symbols, r.distances = newCode(lengths[:symbols]), newCode(lengths[symbols:])
}

// readSymbol reads a byte, a copy of earlier output, or the end of the block.
func (r *reader) readSymbol() {
	var length int
	switch symbol := r.decode(r.symbols); {
	case symbol < endOfBlock:
		r.out = append(r.out, byte(symbol))
		return
	case symbol == endOfBlock:
		r.symbols = nil
		return
	case symbol < 285:
		length = 3 + r.number(symbol-257, 4)
	case symbol == 285:
		length = 3 + r.take(16)
	}
	distance := 1 + r.number(r.decode(r.distances), 2)
	if length == 0 || distance > len(r.out) {
		r.fail(errCorrupt)
		return
	}
	for range length {
		r.out = append(r.out, r.out[len(r.out)-distance])
	}
}

// number reads the extra bits of a length or a distance. Symbols come in
// groups, and after the first two, each group has one more extra bit.
func (r *reader) number(symbol, group int) int {
	extra := symbol/group - 1
	if extra <= 0 {
		return symbol
	}
	return (group+symbol%group)<<extra + r.take(extra)
}

// A code is a canonical Huffman code: the symbols that have each length, in order.
type code [maxBits + 1][]int

func newCode(lengths []int) *code {
	var c code
	for symbol, length := range lengths {
		c[length] = append(c[length], symbol)
	}
	return &c
}

func (r *reader) decode(c *code) int {
	index := 0 // among the bit strings of this length that no shorter code starts
	for _, symbols := range c[1:] {
		index = index<<1 | r.take(1)
		if index < len(symbols) {
			return symbols[index]
		}
		index -= len(symbols)
	}
	r.fail(errCorrupt)
	return 0
}
