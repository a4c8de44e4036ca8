package splice

import (
	"cmp"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/mousegrade/mousegrade/internal/lang"
)

// A shrinker proposes changes to one program.
type shrinker struct {
	*vocabulary
	p     *program
	yield func(lang.Program) bool
	done  bool
}

// Smaller implements lang.Generator.
func (g *Generator) Smaller(p lang.Program) iter.Seq[lang.Program] {
	return func(yield func(lang.Program) bool) {
		s := &shrinker{vocabulary: g.vocabulary, p: p.(*program), yield: yield}
		for _, propose := range []func(){s.lines, s.blocks, s.uses, s.expressions, s.cuts, s.inline, s.input, s.spellings, s.layout} {
			if !s.done {
				propose()
			}
		}
	}
}

func (s *shrinker) try(p *program) {
	if s.done || compare(p, s.p) >= 0 {
		return
	}
	if len(p.tokens) > 0 && !p.tokens[0].startsLine() {
		p = p.with(placed(p.tokens, "\n"))
	}
	s.done = !s.yield(p)
}

// compare orders programs by simplicity. Only simpler ones are proposed, so shrinking ends.
func compare(a, b *program) int {
	if n := cmp.Compare(len(a.tokens), len(b.tokens)); n != 0 {
		return n
	}
	sizes := func(p *program) []int {
		var names, text, lines, space int
		for _, t := range p.tokens {
			text, lines, space = text+len(t.text), lines+strings.Count(t.gap, "\n"), space+len(t.gap)
			if t.kind == name {
				names++
			}
		}
		return []int{len(p.origin.Input), names, text, lines, space}
	}
	return cmp.Or(
		slices.Compare(sizes(a), sizes(b)),
		slices.CompareFunc(a.tokens, b.tokens, func(a, b token) int { return cmp.Compare(a.text, b.text) }),
	)
}

// without leaves out the tokens at the given sorted places. What follows a cut at the
// start of a line starts that line.
func (p *program) without(cut []int) *program {
	kept := make([]token, 0, len(p.tokens))
	var first *token // of those that were just left out
	for i, t := range p.tokens {
		if len(cut) > 0 && cut[0] == i {
			cut = cut[1:]
			if first == nil || t.startsLine() && !first.startsLine() {
				first = &p.tokens[i]
			}
			continue
		}
		if first != nil && !t.startsLine() && (first.startsLine() || first.gap == "" || t.gap == "" && startsWord(t.text)) {
			t.gap = first.gap
		}
		kept, first = append(kept, t), nil
	}
	return p.with(kept)
}

// lines drops the comments, and then ever smaller runs of statements, the outer ones first.
func (s *shrinker) lines() {
	s.try(s.p.bare())
	s.try(s.p.reindented())
	var drop func(all []span)
	drop = func(all []span) {
		var outer []span
		var inner [][]span
		for _, one := range all {
			if last := len(outer) - 1; last >= 0 && one.from < outer[last].to {
				inner[last] = append(inner[last], one)
			} else {
				outer, inner = append(outer, one), append(inner, nil)
			}
		}
		for run := range parts(len(outer), 1) {
			if s.done {
				return
			}
			s.try(s.p.replaced(span{outer[run.from].from, outer[run.to-1].to}))
		}
		for _, nested := range inner {
			drop(nested)
		}
	}
	drop(s.statements(s.p))
}

// blocks keeps a statement alone, and puts what is inside a statement in its place.
func (s *shrinker) blocks() {
	all := s.statements(s.p)
	for _, outer := range all {
		if s.done {
			return
		}
		gap := s.p.tokens[outer.from].gap
		s.try(s.p.with(placed(s.p.at(outer), "\n")))
		body := span{outer.to, outer.from}
		for _, inner := range all {
			if inner != outer && outer.holds(inner) {
				body = span{min(body.from, inner.from), max(body.to, inner.to)}
				s.try(s.p.replaced(outer, placed(s.p.at(inner), gap)...))
			}
		}
		if body.len() > 0 {
			s.try(s.p.replaced(outer, placed(s.p.at(body), gap)...))
		}
		for _, group := range groups(s.p) {
			if around, _ := innermost(all, group); around == outer && s.p.tokens[group.from].text == "{" {
				s.try(s.p.replaced(outer, placed(s.p.at(span{group.from + 1, group.to - 1}), gap)...))
			}
		}
	}
}

// uses drops a name with all that depends on it: every statement that has it, or only
// the one that declares it, whose contents stay. It also makes two names one.
func (s *shrinker) uses() {
	all, own := s.statements(s.p), names(s.p.tokens)
	for _, word := range own {
		if s.done {
			return
		}
		var holders []span
		for i, t := range s.p.tokens {
			if t.text != word {
				continue
			}
			if around, ok := innermost(all, span{i, i + 1}); ok && !slices.Contains(holders, around) {
				holders = append(holders, around)
			}
		}
		var cut, frame []int
		for _, holder := range holders {
			cut = append(cut, indexes(holder)...)
			frame = append(frame, slices.DeleteFunc(indexes(holder), func(i int) bool {
				around, _ := innermost(all, span{i, i + 1})
				return around != holder
			})...)
		}
		for _, places := range [][]int{cut, frame} {
			slices.Sort(places)
			s.try(s.p.without(slices.Compact(places)))
		}
	}
}

// expressions shows a value alone, and puts a part of it or a literal in its place.
func (s *shrinker) expressions() {
	values, statements := s.values(s.p), s.statements(s.p)
	for _, value := range values {
		if s.done {
			return
		}
		gap := s.p.tokens[value.from].gap
		if s.shows != nil {
			shown := s.shows.of(s.p.at(value))
			s.try(s.p.with(s.shows.replaced(s.shows.statement, shown...).tokens))
			for _, around := range statements {
				if around.holds(value) {
					s.try(s.p.replaced(around, placed(shown, s.p.tokens[around.from].gap)...))
				}
			}
		}
		for _, part := range values {
			if part != value && value.holds(part) {
				s.try(s.p.replaced(value, placed(s.p.at(part), gap)...))
			}
		}
		for _, literal := range s.plainLiterals() {
			s.try(s.p.replaced(value, literal.after(gap)))
		}
	}
}

func (s *shrinker) plainLiterals() []token {
	plain := []token{{kind: number, text: "0"}, {kind: number, text: "1"}}
	if len(s.literals[texts]) > 0 {
		quote := s.literals[texts][0].text[:1]
		plain = append(plain, token{kind: text, text: quote + quote})
	}
	return append(plain, s.literals[constants][:min(3, len(s.literals[constants]))]...)
}

// The steps that try every short run, or every two places, are kept for programs of at most so many tokens.
const smallProgram = 150

// cuts leaves out tokens. In a long program, it tries only what leaves seams that the suite shows.
func (s *shrinker) cuts() {
	for cut := range Cuts(partners(s.p.tokens)) {
		if s.done {
			return
		}
		run := span{cut[0], cut[len(cut)-1] + 1}
		if len(s.p.tokens) <= smallProgram/10 || run.len() > len(cut) || run.len() == 1 || s.fits(s.p, run, nil) {
			s.try(s.p.without(cut))
		}
	}
}

// inline drops a statement, and uses one of its values in the place of a later one that has its name.
func (s *shrinker) inline() {
	if len(s.p.tokens) > smallProgram {
		return
	}
	values := s.values(s.p)
	for _, statement := range s.statements(s.p) {
		own := names(s.p.at(statement))
		for _, use := range values {
			if use.from < statement.to || !slices.ContainsFunc(names(s.p.at(use)), func(word string) bool { return slices.Contains(own, word) }) {
				continue
			}
			for _, value := range values {
				if statement.holds(value) {
					s.try(s.p.replaced(use, placed(s.p.at(value), s.p.tokens[use.from].gap)...).replaced(statement))
				}
			}
		}
		for _, word := range own[:min(1, len(own))] {
			for _, other := range names(s.p.tokens) {
				s.try(s.p.with(respelled(s.p.replaced(statement).tokens, word, other)))
			}
		}
	}
}

func (s *shrinker) input() {
	lines := slices.Collect(strings.Lines(s.p.origin.Input))
	with := func(run span, text string) {
		next := s.p.with(s.p.tokens)
		next.origin.Input = strings.Join(lines[:run.from], "") + text + strings.Join(lines[run.to:], "")
		s.try(next)
	}
	for run := range parts(len(lines), 1) {
		with(run, "")
	}
	for i, line := range lines {
		for _, shorter := range Shorter(strings.TrimSuffix(line, "\n")) {
			if strings.TrimSpace(shorter) != "" {
				with(span{i, i + 1}, shorter+"\n")
			}
		}
	}
}

// spellings simplifies what is inside a token, in all that are spelled alike and then in it alone.
func (s *shrinker) spellings() {
	own := names(s.p.tokens)
	for i, t := range s.p.tokens {
		isFirst := !has(s.p.tokens[:i], t)
		for _, spelling := range s.simpler(t, own) {
			if s.done {
				return
			}
			if isFirst {
				s.try(s.p.with(respelled(s.p.tokens, t.text, spelling)))
			}
			if t.kind != name {
				s.try(s.p.replaced(span{i, i + 1}, token{t.kind, spelling, t.gap}))
			}
		}
	}
}

func (s *shrinker) simpler(t token, taken []string) (spellings []string) {
	within := func(open, close string) []string {
		bodies := Shorter(t.text[len(open) : len(t.text)-len(close)])
		for _, body := range slices.Insert(bodies, min(1, len(bodies)), "a") {
			spellings = append(spellings, open+body+close)
		}
		return spellings
	}
	switch t.kind {
	case text:
		return within(t.text[:1], t.text[:1])
	case comment:
		style := s.comments[slices.IndexFunc(s.comments, func(c commentStyle) bool { return strings.HasPrefix(t.text, c.open) })]
		return within(style.open, style.close)
	case number:
		spellings = append([]string{"0", "1", "2"}, Shorter(t.text)...)
		n, _ := strconv.Atoi(t.text)
		for step := n / 2; step > 0; step /= 2 {
			spellings = append(spellings, strconv.Itoa(n-step))
		}
		return slices.DeleteFunc(spellings, func(n string) bool { return n == "" || n[0] == '.' || n[len(n)-1] == '.' })
	case name:
		letters := "abcdefghijklmnopqrstuvwxyz"
		if t.text[:1] != strings.ToLower(t.text[:1]) {
			letters = strings.ToUpper(letters)
		}
		if i := strings.IndexFunc(letters, func(r rune) bool { return !slices.Contains(taken, string(r)) }); i >= 0 {
			spellings = []string{letters[i : i+1]}
		}
		return slices.DeleteFunc(append(spellings, Shorter(t.text)...), func(word string) bool {
			return word == "" || word[0] >= '0' && word[0] <= '9' || slices.Contains(taken, word) || slices.Contains(s.keywords, word)
		})
	}
	return nil
}

// maxJoined is the longest statement, in bytes, that is put on one line.
const maxJoined = 60

// reindented indents each line by the brackets around it.
func (p *program) reindented() *program {
	tokens, depth := slices.Clone(p.tokens), 0
	for i, t := range tokens {
		if t.closes() {
			depth = max(depth-1, 0)
		}
		if t.startsLine() {
			tokens[i].gap = strings.TrimSuffix(t.gap, t.indent()) + strings.Repeat("  ", depth)
		}
		if t.opens() {
			depth++
		}
	}
	return p.with(tokens)
}

// layout puts a short statement on one line, and takes away needless indentation.
func (s *shrinker) layout() {
	s.try(s.p.with(placed(s.p.tokens, "\n")))
	for i, t := range s.p.tokens {
		if before := s.p.tokens[max(i-1, 0)]; i > 0 && t.startsLine() && before.kind != comment && !s.endsLine[before.class()] {
			s.try(s.p.replaced(span{i, i + 1}, t.after(" ")))
		}
	}
	for _, statement := range s.statements(s.p) {
		tokens := s.p.at(statement)
		for i := 1; i < len(tokens); i++ {
			switch before := tokens[i-1]; {
			case !tokens[i].startsLine() || before.kind == comment:
			case before.opens() && tokens[i].closes():
				tokens[i].gap = ""
			default:
				tokens[i].gap = " "
			}
		}
		if len(s.p.with(placed(tokens, "\n")).Case().Source) <= maxJoined {
			s.try(s.p.replaced(statement, tokens...))
		}
	}
}
