package mouse

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/run/budget"
	"github.com/mousegrade/mousegrade/internal/testkit"
)

func parse(source string) (*stage.Node, error) { return Parser{}.Parse(Lexer{}.Lex(source)) }

func run(ctx context.Context, source, input string) (string, error) {
	tree, err := parse(source)
	if err != nil {
		return "", err
	}
	var out strings.Builder
	err = Interpreter{}.Run(ctx, tree, strings.NewReader(input), &out)
	return out.String(), err
}

// The suites hold what is graded. This table adds positions, wording and limits.
func TestErrors(t *testing.T) {
	for _, c := range []struct{ source, input, want string }{
		{"1\n  007 $$", "", "2:3: a literal cannot have a leading zero"},
		{"1\r\n2\r\"é\" $", "", "3:5: lone $"},
		{"x \"open\n$$", "", `1:3: this string has no closing "`},
		{"_x $$", "", "1:1: unknown symbol '_'"},
		{"é $$", "", "1:1: unknown symbol 'é'"},
		{"1 2", "", "1:4: $$ expected, found the end of the file"},
		{"1 ] $$", "", "1:3: $$ expected, found ]"},
		{"[ 1 $$", "", "1:5: ] expected, found $$"},
		{"( [ ) ] $$", "", "1:5: ] expected, found )"},
		{"1 + $$", "", "1:3: + needs a value, but the stack is empty"},
		{"1 0 % $$", "", "1:5: division by zero"},
		{"x 1 + 5 = $$", "", "1:9: 1 is not the address of a variable"},
		{"1 [ 0 ^ ] $$", "", "1:7: ^ is outside a loop"},
		{"? $$", "2147483648", `1:1: ? needs a 32-bit number, but read "2147483648"`},
		{"? ? $$", "1\n", "1:3: ? needs a number, but the input has ended"},
		{"? $$", strings.Repeat("1", 1<<17), "1:1: ? cannot read a number"},
		{strings.Repeat("[", maxNesting+1), "", "1:1001: [ ] and ( ) are nested more than 1000 deep"},
		{" ( ) $$", "", "1:2: did not finish in 20000000 steps"},
		{"( 1 ) $$", "", "1:3: the stack holds more than 1048576 values"},
		{`( "` + strings.Repeat("x", 1<<10) + `" ) $$`, "", "1:3: the program prints more than 16 MiB"},
	} {
		_, err := run(t.Context(), c.source, c.input)
		if fault := (*stage.Error)(nil); !errors.As(err, &fault) || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("%.40q: got %v, want %s", c.source, err, c.want)
		}
	}
}

func TestOutput(t *testing.T) {
	for _, c := range []struct{ source, input, want string }{
		{"\"two\r\nlines\" $$", "", "two\nlines"},
		{"4294967298 ! $$", "", "2"},
		{"0 2147483647 - 1 - 0 1 - / ! $$", "", "-2147483648"},
		{"? ? - ! $$", " -3\r\n+4\r\n", "-7"},
		{`( ( 1 ^ ) "outer" 1 ^ ) $$`, "", "outer"},
		{`( 0 1 - ^ "never" ) "left" $$`, "", "left"},
		{"0 [ a ] b ! $$", "", "0"},
		{strings.Repeat("1 [ ", maxNesting) + `"deep"` + strings.Repeat("]", maxNesting) + "$$", "", "deep"},
	} {
		if got, err := run(t.Context(), c.source, c.input); got != c.want || err != nil {
			t.Errorf("%.40q: got %q, %v; want %q", c.source, got, err, c.want)
		}
	}
}

func TestContextEndsARun(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := run(ctx, "( ) $$", ""); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// Removing any node but a line spoils the shape, and must give an error, not a panic.
func TestMisshapenTrees(t *testing.T) {
	for cut := 1; ; cut++ {
		tree, _ := parse("1 [ ( 1 ^ ) ] $$")
		var removed *stage.Node
		seen := 0
		for _, parent := range tree.All() {
			for i, child := range parent.Children {
				if seen++; seen == cut {
					removed, parent.Children[i] = child, nil
				}
			}
		}
		if removed == nil {
			return
		}
		if err := (Interpreter{}).Run(t.Context(), tree, nil, io.Discard); err == nil || !strings.Contains(err.Error(), "tree") {
			t.Errorf("without %v: got %v", removed.Lexeme, err)
		}
	}
}

func TestArithmeticAgreesWithGo(t *testing.T) {
	testkit.SeedProperties(t)
	var expression func(t *rapid.T, depth int) (string, int32)
	expression = func(t *rapid.T, depth int) (string, int32) {
		if depth == 0 {
			n := rapid.Int32Min(0).Draw(t, "literal")
			return fmt.Sprint(n), n
		}
		left, a := expression(t, rapid.IntRange(0, depth-1).Draw(t, "depth"))
		right, b := expression(t, depth-1)
		op := rapid.SampledFrom([]string{"+", "-", "*", "/", "%"}).Draw(t, "operator")
		if b == 0 {
			op = "-"
		}
		values := map[string]int32{"+": a + b, "-": a - b, "*": a * b}
		if b != 0 {
			values["/"], values["%"] = a/b, a%b
		}
		return left + " " + right + op, values[op]
	}
	rapid.Check(t, func(t *rapid.T) {
		source, want := expression(t, 4)
		if got, err := run(t.Context(), source+"!$$", ""); got != fmt.Sprint(want) || err != nil {
			t.Fatalf("%s: got %s, %v; want %d", source, got, err, want)
		}
	})
}

func TestHandoutTrees(t *testing.T) {
	dir := filepath.Join(testkit.Handouts(t), "mouse-examples")
	for i := range 9 {
		stem := filepath.Join(dir, fmt.Sprint("example", i))
		source, err := os.ReadFile(stem + ".mouse")
		want, err2 := os.ReadFile(stem + ".tree")
		tree, err3 := parse(string(source))
		if err := errors.Join(err, err2, err3); err != nil {
			t.Fatal(err)
		}
		if tree.String() != string(want) {
			t.Errorf("example %d: got\n%s", i, tree)
		}
	}
}

var seeds = []string{"", "$$", "x 1 = ( x. 3 > ^ x. ! x x. 1 + = ) $$", "; c\r\n\"s\" [ ? ] <= != $$ #", "007 \"", "[(])"}

// FuzzLexer checks that the lexer ends, and that each lexeme lies after the one before.
func FuzzLexer(f *testing.F) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, source string) {
		var last stage.Lexeme
		for lexeme, err := range (Lexer{}).Lex(source) {
			if err != nil {
				return
			}
			if p, q := last.Pos, lexeme.Pos; q.Line < p.Line || q.Line == p.Line && q.Column <= p.Column {
				t.Fatalf("%v at %v follows %v at %v", lexeme, q, last, p)
			}
			last = lexeme
		}
		if last.Token != stage.EOF {
			t.Fatalf("the last lexeme is %v", last)
		}
	})
}

// FuzzParser checks that a tree's leaves are the lexemes up to $$, and that it can be run.
func FuzzParser(f *testing.F) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, source string) {
		tree, err := parse(source)
		if err == nil {
			var leaves []stage.Lexeme
			for _, node := range tree.All() {
				if node.Lexeme.Token != "" {
					leaves = append(leaves, node.Lexeme)
				}
			}
			for lexeme, err := range (Lexer{}).Lex(source) {
				if err != nil || len(leaves) == 0 || leaves[0] != lexeme {
					t.Fatalf("%v is not the next of the leaves %v", lexeme, leaves)
				}
				if leaves = leaves[1:]; lexeme.Token == endOfProgram {
					break
				}
			}
			err = Interpreter{}.Run(budget.With(t.Context(), 1000), tree, strings.NewReader("1 2"), io.Discard)
		}
		if fault := (*stage.Error)(nil); err != nil && (!errors.As(err, &fault) || fault.Pos.Line == 0) {
			t.Fatalf("an error without a position: %v", err)
		}
	})
}

// BenchmarkScaling lexes, parses and runs a program, and one ten times as long.
func BenchmarkScaling(b *testing.B) {
	for _, lines := range []int{5_000, 50_000} {
		var source strings.Builder
		for i := range lines {
			fmt.Fprintf(&source, "v%d %d = v%[1]d. 2 %% [ ( \"odd\" 1 ^ ) ] ; note\n", i, i)
		}
		source.WriteString("$$")
		b.Run(fmt.Sprint(lines, "-lines"), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := run(b.Context(), source.String(), ""); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
