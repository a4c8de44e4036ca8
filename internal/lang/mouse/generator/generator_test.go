package generator

import (
	"context"
	"io"
	"iter"
	"slices"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/budget"
	reference "github.com/mousegrade/mousegrade/reference/mouse"
)

var ops = []adapter.Op{adapter.Lex, adapter.Parse, adapter.Run}

func programs(op adapter.Op, o lang.Generation) iter.Seq[*program] {
	return func(yield func(*program) bool) {
		for p := range New(op, o).Programs() {
			if !yield(p.(*program)) {
				return
			}
		}
	}
}

func TestEveryTripleIsTriedWithoutLuck(t *testing.T) {
	type triple [3]kind
	spaced, packed, parsed := map[triple]bool{}, map[triple]bool{}, map[triple]bool{}
	for _, op := range ops[:2] {
		for p := range programs(op, lang.Generation{Seed: 3}) {
			tokens := scan(p.Case().Source)
			for i := 2; i < len(tokens); i++ {
				key := triple{tokens[i-2].kind, tokens[i-1].kind, tokens[i].kind}
				touches := func(i int) bool { return space(tokens, i) == "" || fuses(tokens[i-1], tokens[i]) }
				if op == adapter.Lex {
					spaced[key] = spaced[key] || tokens[i-1].gap == usual && tokens[i].gap == usual
					packed[key] = packed[key] || touches(i-1) && touches(i)
					continue
				}
				// In an invalid program a triple counts only if it is itself the error.
				_, open, _ := loose(tokens[i-2 : i])
				hopeless := clashes(tokens[i-2:i+1]) || key[2] == end && len(open) > 0
				parsed[key] = parsed[key] || p.traits == 0 || hopeless && !clashes(tokens[:i-1])
			}
		}
	}
	for i := range inner * inner * (inner + 1) {
		key := triple{kind(i % inner), kind(i / inner % inner), kind(i / inner / inner)}
		if !spaced[key] || !packed[key] && key[2] != end || !parsed[key] {
			t.Fatalf("%v: spaced %v, packed %v, parsed %v", key, spaced[key], packed[key], parsed[key])
		}
	}
}

func TestTheReferenceBearsOutTheTraits(t *testing.T) {
	const runErrors = emptyStack | zeroDivisor | badAddress | badInput
	for _, op := range ops {
		for p := range programs(op, lang.Generation{Seed: 5, Random: 500, All: true}) {
			c := p.Case()
			if again := spell(scan(c.Source)); again != c.Source {
				t.Fatalf("%q is read as %q", c.Source, again)
			}
			count := 0
			for _, err := range (reference.Lexer{}).Lex(c.Source) {
				if count++; err != nil && p.traits&lexicalError == 0 {
					t.Fatalf("%q: %v", c.Source, err)
				}
			}
			if p.traits&lexicalError != 0 {
				continue
			}
			tree, err := reference.Parser{}.Parse(reference.Lexer{}.Lex(c.Source))
			if count != len(p.tokens) || (err != nil) != (syntaxTraits(p.tokens) != 0) {
				t.Fatalf("%q: %d lexemes, %v", c.Source, count, err)
			}
			if op != adapter.Run || p.traits&breakOutsideLoop != 0 {
				continue
			}
			err = reference.Interpreter{}.Run(budget.With(context.Background(), maxSteps), tree, strings.NewReader(c.Input), io.Discard)
			if (err != nil) != (p.traits&runErrors != 0) {
				t.Fatalf("%q has the traits %b, and gives %v", c.Source, p.traits, err)
			}
		}
	}
}

func TestAdvisoryBehaviourIsRecognised(t *testing.T) {
	for source, want := range map[string]traits{
		`a 0 1 - = ( a . ^ ) $$`: 0, "; a\n$$": 0, "0\t$$": tab, ";a\n$$": tightComment, `"_" $$`: oddCharacter,
		"$$ 0": afterEnd, "2147483647 1 + $$": overflow, "0 1 - 2 / $$": negativeDivision, "0 1 - [ ] $$": negativeCondition,
		"( 0 [ ^ ] 1 ^ ) $$": breakInIf, "a . $$": unassigned, "a ! $$": addressAsNumber, "a a = $$": addressAsNumber,
		"( ) $$": unfit, "[ $$": unfit,
	} {
		if got := newProgram(adapter.Run, scan(source), nil).traits; got != want {
			t.Errorf("%q: got %b, want %b", source, got, want)
		}
	}
}

func TestTheSeedDecidesThePrograms(t *testing.T) {
	sources := func(seed uint64) (all []string) {
		for p := range programs(adapter.Run, lang.Generation{Seed: seed, Random: 5}) {
			all = append(all, p.Case().Source)
		}
		return all
	}
	if first := sources(1); !slices.Equal(first, sources(1)) || slices.Equal(first, sources(2)) {
		t.Error("it does not")
	}
}
