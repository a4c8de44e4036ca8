package splice

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/testkit"
)

// words is a language whose result is its program without comments. Only "show" and
// "yes" mean something, so renaming them changes the result.
func words(c lang.Case) Answer {
	var result string
	for line := range strings.Lines(c.Source) {
		line, _, _ = strings.Cut(line, "--")
		result += strings.NewReplacer("show", ">", "yes", "T").Replace(strings.Join(strings.Fields(line), ""))
	}
	return Answer{Result: result, Valid: true, Fit: true}
}

func generator(seed uint64, sources ...string) *Generator {
	o := lang.Generation{Seed: seed, Random: 60}
	for _, source := range sources {
		o.Suite = append(o.Suite, lang.Case{Source: source})
	}
	return New(o, words)
}

var suite = []string{
	"show 1; -- a note\n", "show yes;\n", "show 2 * (3 + 4) + !x;\nx = \"a b\";\n", "block {\n  show 1 < 2;\n  show (yes);\n}\nshow x;\n",
}

func TestTheVocabularyComesFromTheSuiteAndTheReference(t *testing.T) {
	g := generator(1, suite...)
	spell := func(tokens []token) (texts []string) {
		for _, t := range tokens {
			texts = append(texts, t.text)
		}
		return slices.Sorted(slices.Values(texts))
	}
	got := fmt.Sprint(g.comments, g.keywords, spell(g.infix), spell(g.prefix), spell(g.literals[constants]), g.shows.repeats)
	if want := "[{-- }] [show yes] [* + <] [!] [yes] true"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestTheSeedDecidesThePrograms(t *testing.T) {
	sources := func(seed uint64) (all []string) {
		for p := range generator(seed, suite...).Programs() {
			all = append(all, p.Case().Source)
		}
		return all
	}
	if first := sources(1); len(first) != 60 || !slices.Equal(first, sources(1)) || slices.Equal(first, sources(2)) {
		t.Errorf("got %q", first)
	}
}

func anyText(r *rapid.T, label string) string {
	pieces := []string{"show", "x", " ", "\n", "\n  ", "\r\n", "1", "2.5", `"`, "'", "(", ")", "{", "}", "--", "+", "!", ";", ".", "é", "\xff", `\`}
	return strings.Join(rapid.SliceOfN(rapid.SampledFrom(pieces), 0, 25).Draw(r, label), "")
}

func TestAnyTextIsReadAsItIsAndShrinksToAnEnd(t *testing.T) {
	testkit.SeedProperties(t)
	g := generator(1, suite...)
	rapid.Check(t, func(r *rapid.T) {
		source := anyText(r, "source")
		p, _ := g.Read(lang.Case{Source: source})
		if got := p.Case().Source; got != source {
			r.Fatalf("it is read as %q", got)
		}
		for steps := 0; ; steps++ {
			smaller := slices.Collect(g.Smaller(p))
			if len(smaller) == 0 {
				return
			}
			if p = smaller[0]; steps > 200 {
				r.Fatalf("it is still at %q", p.Case().Source)
			}
		}
	})
}

func TestAnySuiteCanBeDrawnOn(t *testing.T) {
	testkit.SeedProperties(t)
	rapid.Check(t, func(r *rapid.T) {
		g := generator(1, anyText(r, "first"), anyText(r, "second"))
		g.Random = 20
		if n := len(slices.Collect(g.Programs())); n > g.Random {
			r.Fatalf("got %d programs", n)
		}
	})
}

func TestCutsKeepBracketsTogether(t *testing.T) {
	partner := partners(generator(1).read(lang.Case{Source: "a ( b [ c ] d ) ] e { }"}).tokens)
	alone := map[int]bool{}
	for cut := range Cuts(partner) {
		alone[cut[0]] = alone[cut[0]] || len(cut) == 1
		if slices.ContainsFunc(cut, func(i int) bool { return partner[i] >= 0 && !slices.Contains(cut, partner[i]) }) || !slices.IsSorted(cut) {
			t.Errorf("got %v", cut)
		}
	}
	for i := range partner {
		if alone[i] != (partner[i] < 0) {
			t.Errorf("token %d is cut alone: %v", i, alone[i])
		}
	}
}

func TestTheLastProgramsRepeatAPartInSilence(t *testing.T) {
	repeat := regexp.MustCompile(`while \w+ < (\d+) \{([^}]*)\}`)
	g := New(lang.Generation{Random: 1000, Suite: []lang.Case{{Source: "show 1;\n"}, {Source: "while i < 3 {\n  show i;\n}\n"}}}, func(c lang.Case) Answer {
		c.Source = repeat.ReplaceAllStringFunc(c.Source, func(loop string) string {
			m := repeat.FindStringSubmatch(loop)
			turns, _ := strconv.Atoi(m[1])
			return strings.Repeat("show", min(turns, 50)*strings.Count(m[2], "show"))
		})
		return words(c)
	})
	all := slices.Collect(g.Programs())
	last := all[len(all)-1].Case()
	if m := repeat.FindStringSubmatch(last.Source); !last.Heavy || !strings.Contains(last.Source, "< 10000 {") || strings.Contains(m[2], "show") {
		t.Errorf("got %+v", last)
	}
}

func TestNamesNearKeywordsAreTriedAndAClockIsNot(t *testing.T) {
	ticks := 0
	o := lang.Generation{Random: 200}
	for _, source := range append(slices.Clone(suite), "show now;\n", "f();\n", "y = 1;\nshow y;\n") {
		o.Suite = append(o.Suite, lang.Case{Source: source})
	}
	var all string
	for p := range New(o, func(c lang.Case) Answer {
		ticks++
		c.Source = strings.NewReplacer("now()", strconv.Itoa(ticks), "now", "clock").Replace(c.Source)
		return words(c)
	}).Programs() {
		all += p.Case().Source
	}
	if !strings.Contains(all, "show yhow;") || !strings.Contains(all, "now() < yes") || regexp.MustCompile(`now\(\) \S \d`).MatchString(all) {
		t.Errorf("got %s", all)
	}
}
