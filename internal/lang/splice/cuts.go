package splice

import (
	"iter"
	"slices"
)

// Cuts proposes what to leave out of a row of tokens, boldest first: ever smaller
// parts, then what belongs to each pair of brackets, then every short run. Each
// proposal is a sorted list of indexes.
//
// partner has an entry for each token: the index of its matching bracket, or -1.
// No proposal separates two partners.
func Cuts(partner []int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		for _, cuts := range []iter.Seq[[]int]{halves(partner), brackets(partner), runs(partner)} {
			for cut := range cuts {
				if len(cut) > 0 && !yield(cut) {
					return
				}
			}
		}
	}
}

func indexes(s span) []int {
	all := make([]int, s.len())
	for i := range all {
		all[i] = s.from + i
	}
	return all
}

// parts cuts n things into 1, 2, 4 and more parts, down to those of the shortest length.
func parts(n, shortest int) iter.Seq[span] {
	return func(yield func(span) bool) {
		for length := n; length >= shortest; length = min((length+1)/2, length-1) {
			for from := 0; from < n; from += length {
				if !yield(span{from, min(from+length, n)}) {
					return
				}
			}
		}
	}
}

func halves(partner []int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		for s := range parts(len(partner), 3) {
			staysOutside := func(i int) bool { return partner[i] >= 0 && (partner[i] < s.from || partner[i] >= s.to) }
			if !yield(slices.DeleteFunc(indexes(s), staysOutside)) {
				return
			}
		}
	}
}

// brackets keeps a group alone, drops it, empties it, and takes its brackets away.
func brackets(partner []int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		for from, to := range partner {
			if to < from {
				continue
			}
			outside := append(indexes(span{0, from}), indexes(span{to + 1, len(partner)})...)
			for _, cut := range [][]int{outside, indexes(span{from, to + 1}), indexes(span{from + 1, to}), {from, to}} {
				if !yield(cut) {
					return
				}
			}
		}
	}
}

func runs(partner []int) iter.Seq[[]int] {
	const longest = 7
	return func(yield func([]int) bool) {
		for length := min(len(partner), longest); length > 0; length-- {
			for from := 0; from+length <= len(partner); from++ {
				if s := (span{from, from + length}); balanced(partner, s) && !yield(indexes(s)) {
					return
				}
			}
		}
	}
}

// Shorter proposes texts with ever smaller parts of text left out.
func Shorter(text string) (texts []string) {
	runes := []rune(text)
	for s := range parts(len(runes), 1) {
		texts = append(texts, string(runes[:s.from])+string(runes[s.to:]))
	}
	return texts
}
