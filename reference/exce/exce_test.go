package exce_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/run/budget"
	"github.com/mousegrade/mousegrade/reference/exce"
)

func parse(source string) (*stage.Node, error) {
	return exce.Parser{}.Parse(exce.Lexer{}.Lex(source))
}

// run returns the line that a program prints, which may report an error.
func run(ctx context.Context, t testing.TB, source string) string {
	t.Helper()
	var out strings.Builder
	tree, err := parse(source)
	if err == nil {
		err = exce.Interpreter{}.Run(ctx, tree, nil, &out)
	}
	if err == nil {
		return strings.TrimSuffix(out.String(), "\n")
	}
	var fault *stage.Error
	if !errors.As(err, &fault) || fault.Pos.Line < 1 || out.Len() > 0 {
		t.Fatalf("%q: the error %v has no position, or came after the output %q", source, err, &out)
	}
	return exce.FormatError(fault)
}

// evaluate returns the value of an expression, or the error line.
func evaluate(t *testing.T, expression string) string {
	t.Helper()
	got := run(t.Context(), t, "begin VENTI result; result = "+expression+"; end")
	return strings.TrimSuffix(strings.TrimPrefix(got, "{ result: [ 'VENTI', "), " ] }")
}

func TestExpressions(t *testing.T) {
	for expression, want := range map[string]string{
		"2 + 3 * 4": "20", "3 * 4 - 2": "6", "24 / 2 + 4": "4", "17 % 3 + 2": "2", "3 * 5 % 4": "3", "17 % 3 * 2": "5",
		"9 - 4 + 2": "7", "24 / 4 * 3": "18", "29 % 12 % 3": "2", "2 + (3 * 4)": "14", "((7))": "7",
		"+4 - -6": "10", "007": "7", "-7 / 2": "-3", "-7 % 2": "-1",
		strings.Repeat("1 + ", 50_000) + "1":                                    "50001",
		strings.Repeat("(9 % 1 * 9 + ", 1000) + "0" + strings.Repeat(")", 1000): "0",
	} {
		if got := evaluate(t, expression); got != want {
			t.Errorf("%.40s: got %s, want %s", expression, got, want)
		}
	}
}

func TestArithmeticAgreesWithBigIntegers(t *testing.T) {
	values := []int64{math.MinInt64, math.MinInt64 + 1, -1 << 32, -7, -1, 0, 1, 2, 1 << 31, 1 << 32, math.MaxInt64}
	for op, exact := range map[string]func(z, a, b *big.Int) *big.Int{
		"+": (*big.Int).Add, "-": (*big.Int).Sub, "*": (*big.Int).Mul, "/": (*big.Int).Quo, "%": (*big.Int).Rem,
	} {
		for _, a := range values {
			for _, b := range values {
				got := evaluate(t, fmt.Sprintf("%d %s %d", a, op, b))
				var ok bool
				if b == 0 && strings.Contains("/%", op) {
					ok = strings.HasSuffix(got, "division by zero")
				} else if want := exact(new(big.Int), big.NewInt(a), big.NewInt(b)); want.IsInt64() {
					ok = got == want.String()
				} else {
					ok = strings.HasSuffix(got, "does not fit in 64 bits")
				}
				if !ok {
					t.Errorf("%d %s %d: got %s", a, op, b, got)
				}
			}
		}
	}
}

func TestComparisons(t *testing.T) {
	// The digits say whether it holds for 1, 2 and 3 against 2.
	for relation, want := range map[string]string{"<": "100", "<=": "110", "==": "010", "!=": "101", ">=": "011", ">": "001"} {
		for i := range 3 {
			source := fmt.Sprintf("begin cond (%d %s 2) { TALL marker; } end", i+1, relation)
			if held := strings.Contains(run(t.Context(), t, source), "marker"); held != (want[i] == '1') {
				t.Errorf("%d %s 2: got %v", i+1, relation, held)
			}
		}
	}
}

var programs = map[string]string{
	"begin end": "{}",
	"begin\r\nTALL zebras;SHORT ant_hill ;ant_hill = 999;end":                            "{ zebras: [ 'TALL', undefined ], ant_hill: [ 'SHORT', 999 ] }",
	"begin GRANDE repeats; repeats = 1; repeat (repeats < 9){repeats = repeats * 2;}end": "{ repeats: [ 'GRANDE', 16 ] }",

	"":                                        "Error: line 1, column 1: expected begin, found the end of the file",
	"begin":                                   "Error: line 1, column 6: expected end, found the end of the file",
	"begin end end":                           `Error: line 1, column 11: expected the end of the file, found "end"`,
	"begin\nTALL number = 1; end":             `Error: line 2, column 13: expected ;, found "="`,
	"begin TALL number;; end":                 `Error: line 1, column 19: expected a statement, found ";"`,
	"begin cond (1 < 2) {}; end":              `Error: line 1, column 22: expected a statement, found ";"`,
	"begin cond (1) {} end":                   `Error: line 1, column 14: expected a comparison, found ")"`,
	"begin cond (1 < 2 < 3) {} end":           `Error: line 1, column 19: expected ), found "<"`,
	"begin cond(1 < 2) {} end":                "Error: line 1, column 7: cond needs a space after it",
	"begin number = (1)* 2; end":              "Error: line 1, column 19: * needs a space on each side",
	"begin number = 1 *(2); end":              "Error: line 1, column 18: * needs a space on each side",
	"begin number = - 1; end":                 `Error: line 1, column 16: expected a number, a name or (, found "-"`,
	"begin number = 1; end":                   "Error: line 1, column 7: number is not declared",
	"begin TALL number; TALL number; end":     "Error: line 1, column 25: number is already declared",
	"begin TALL number; number = number; end": "Error: line 1, column 29: number has no value yet",
	"begin repeat (1 < 2) {} } end":           `Error: line 1, column 25: expected end, found "}"`,
	"begin repeat (1 < 2) {} end":             "Error: line 1, column 19: the program did not finish in 999 steps",

	"begin cond (9223372036854775808 > 0) {} end":   `Error: line 1, column 13: "9223372036854775808" is not a 64-bit integer`,
	"begin cond (000000000000000000001 > 0) {} end": "Error: line 1, column 13: a number has at most 20 characters",
}

func TestPrograms(t *testing.T) {
	for source, want := range programs {
		if got := run(budget.With(t.Context(), 999), t, source); got != want {
			t.Errorf("%q: got %s, want %s", source, got, want)
		}
	}
}

func TestWordsThatAreNoTokens(t *testing.T) {
	for _, word := range strings.Fields(`five_ ninechars digit5 1+2 number=1 -number --1 1.5 \ =< naïves short`) {
		if got := evaluate(t, word); !strings.Contains(got, fmt.Sprintf("column 30: %q is not a keyword", word)) {
			t.Errorf("%s: got %s", word, got)
		}
	}
}

func TestNestingLimit(t *testing.T) {
	for _, source := range []string{"begin number = " + strings.Repeat("(", 1001), "begin " + strings.Repeat("cond (1 < 2) {", 1001)} {
		if got := run(t.Context(), t, source); !strings.HasSuffix(got, "nested more than 1000 deep") {
			t.Errorf("%.30s: got %s", source, got)
		}
	}
}

func TestEndlessLoopStops(t *testing.T) {
	const source = "begin repeat (1 < 2) {} end"
	if got := run(t.Context(), t, source); !strings.HasSuffix(got, "did not finish in 20000000 steps") {
		t.Errorf("got %s", got)
	}
	tree, _ := parse(source)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := (exce.Interpreter{}).Run(ctx, tree, nil, io.Discard); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling, got %v", err)
	}
}

// Another parser's tree may be wrong anywhere.
func TestDamagedTreesAreRefused(t *testing.T) {
	tree, err := parse("begin TALL number; cond (1 < 2) { number = 1 + 2 * 3 % 4; } end")
	if err != nil {
		t.Fatal(err)
	}
	for _, node := range tree.All() {
		sound := *node
		for name, damaged := range map[string]stage.Node{
			"renamed":      {Lexeme: stage.Lexeme{Label: "other"}, Children: sound.Children},
			"nil child":    {Lexeme: sound.Lexeme, Children: []*stage.Node{nil}},
			"holds itself": {Lexeme: sound.Lexeme, Children: []*stage.Node{node}},
		} {
			*node = damaged
			var fault *stage.Error
			if err := (exce.Interpreter{}).Run(t.Context(), tree, nil, io.Discard); !errors.As(err, &fault) {
				t.Errorf("%v %s: got %v", sound.Lexeme, name, err)
			}
		}
		*node = sound
	}
}

// FuzzRun checks that an error has a position, that the interpreter accepts
// every tree from the parser, and that layout does not change a result.
func FuzzRun(f *testing.F) {
	for source := range programs {
		f.Add(source)
	}
	f.Fuzz(func(t *testing.T, source string) {
		ctx := budget.With(t.Context(), 10_000)
		got := run(ctx, t, source)
		if strings.HasSuffix(got, "has the wrong children") {
			t.Fatal(got)
		}
		if strings.HasPrefix(got, "Error") {
			return
		}
		var respaced strings.Builder
		for lexeme, err := range (exce.Lexer{}).Lex(source) {
			if err != nil {
				t.Fatalf("the program ran, yet %v", err)
			}
			if lexeme.Token != stage.EOF {
				respaced.WriteString(lexeme.Label + "\n")
			}
		}
		if again := run(ctx, t, respaced.String()); again != got {
			t.Errorf("got %s, but %s with one token a line", got, again)
		}
	})
}

func BenchmarkRun(b *testing.B) {
	for _, lines := range []int{4_000, 40_000} {
		source := "begin TALL number; number = 0;\n" + strings.Repeat("cond (number >= 0) { number = number + 3 * 2 % 7; }\n", lines) + "end"
		b.Run(fmt.Sprint(lines), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if got := run(b.Context(), b, source); got[0] != '{' {
					b.Fatal(got)
				}
			}
		})
	}
}
