package mouse83

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/run/budget"
	"github.com/mousegrade/mousegrade/internal/testkit"
)

func runWith(ctx context.Context, source string, in io.Reader, out io.Writer) error {
	tree, err := Parser{}.Parse(Lexer{}.Lex(source))
	if err != nil {
		return err
	}
	return Interpreter{}.Run(ctx, tree, in, out)
}

func run(ctx context.Context, source, input string) (string, error) {
	var out strings.Builder
	err := runWith(ctx, source, strings.NewReader(input), &out)
	return out.String(), err
}

func TestPrograms(t *testing.T) {
	for _, test := range []struct{ source, input, want string }{
		{``, "", ""},
		{`9 4 - ! 9 4 + ! 9 4 * ! 9 4 / ! 9 4 \ !`, "", "5133621"},
		{`0 9 - 4 / ! 0 9 - 4 \ !`, "", "-2-1"},
		{`2147483647 1 + ! " " 2147483647 1 + 0 1 - / !`, "", "-2147483648 -2147483648"},
		{`1 2 < ! 2 2 < ! 2 2 = ! 1 2 = ! 2 1 > ! 2 2 > !`, "", "101010"},
		{`a ! Z ! '  ! '" !' '~!'`, "", `02532"~`},
		{`"a!b~c""" "d"1!`, "", "a\nb~cd1"},
		{"1 ! ~ \" [\r2 ! ~", "", "12"},
		{`7 K: K P: P.. ! 8 500 : 500 . ! 900 . !`, "", "780"},
		{`? ? - ! ?' !' ?' !`, " +7\r\n-2\nx", "9x-1"},
		{`200 !'`, "", "\xc8"},
		{`0 1 - [ "no" ] 2 [ "yes" ] 0 [ "]" '] [ ] ]`, "", "yes"},
		{`2 I: ( I. ^ 3 J: ( J. 0 = [ 0 1 - ^ ] J. ! J. 1 - J: ) I. 1 - I: )`, "", "321321"},
		{`1 [ ( "a" $ ) ] "b"`, "", "a"},
		{`1 ! $ ] never run ( $$`, "", "1"},
		{`{ 1 ! }`, "", "1"},
		{`#a; ! $A 1 @ $a 2 @`, "", "2"},
		{`#A; "b" $ $A "a" $B "c" @`, "", "a"},
		{`#A; "b" $A ( 1 [ "a" @ ] ) @`, "", "ab"},
		{`#A; #A; $A z ! Z . ! 5 z : @`, "", "510515"},
		{`#A,"x"; $A 1% 0% 2% 1% @`, "", "xx"},
		{`4 N: #A,N; N. ! $A 1 N: #B,1%; @ $B 1% . 1 + 1% : @`, "", "5"},
		{`#A,#B;; $A 1% @ $B A ! @`, "", "52"},
		{`#F,10; ! $F 1% N: N. 2 < [ N. @ ] #F,N. 1 -; #F,N. 2 -; + @`, "", "55"},
	} {
		if got, err := run(t.Context(), test.source, test.input); got != test.want || err != nil {
			t.Errorf("%s\ngot %q, %v; want %q", test.source, got, err, test.want)
		}
	}
}

func TestFaults(t *testing.T) {
	for _, test := range []struct{ source, input, want string }{
		{"1\n &", "", "2:2: unknown character '&'"},
		{`1 "a`, "", "1:3: this string has no closing"},
		{`'`, "", "1:1: ' needs a character"},
		{`#1`, "", "1:1: # needs the letter"},
		{`2147483648`, "", "1:1: a number has at most"},
		{`00000000001`, "", "1:1: a number has at most"},
		{`1 [ ( ] )`, "", "1:5: ( has no matching )"},
		{`1 [ $A ]`, "", "1:3: [ has no matching ]"},
		{`#A 1;`, "", "1:1: #A has no matching ;"},
		{`1 ]`, "", "1:3: unexpected ]"},
		{`1 +`, "", "1:3: too few values on the stack for +"},
		{`A :`, "", "1:3: too few values"},
		{`1 0 /`, "", "1:5: division by zero"},
		{`1 0 \`, "", "1:5: division by zero"},
		{`0 1 - .`, "", "1:7: address -1 is not"},
		{`#Q;`, "", "1:1: #Q calls a macro that is not defined"},
		{`( #A; ) $A 0 ^ @`, "", "1:14: ^ is not in a loop"},
		{`#A,@; $A 1% @`, "", "1:4: @ is not in the text of a macro"},
		{`?`, " \n", "1:1: the input has no number left"},
		{`?`, "1x", `1:1: "1x" is not a number`},
		{`?`, strings.Repeat("1", 99), "is too long for a number"},
		// The limits.
		{`( )`, "", "1:1: did not finish in 20000000 steps"},
		{`( 1 )`, "", "1:3: more than 65536 values"},
		{`1 1048576 :`, "", "1:11: address 1048576 is not"},
		{`#A; $A #A;`, "", "more than 30000 calls and brackets"},
		{`( "` + strings.Repeat("x", 1<<16) + `" )`, "", "1:3: printed more than"},
		{strings.Repeat("(", maxNesting+1), "", "1:1001: nested more than 1000 deep"},
		{strings.Repeat("#A,", maxNesting+1), "", "1:3003: nested more than 1000 deep"},
		{strings.Repeat("{", maxLexemes), "", "1:1000000: the program has 1000000 lexemes or more"},
	} {
		_, err := run(t.Context(), test.source, test.input)
		if fault := (*stage.Error)(nil); !errors.As(err, &fault) || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%.40s\ngot %v, want %s", test.source, err, test.want)
		}
	}
}

func TestDeepestNestingRuns(t *testing.T) {
	source := strings.Repeat("1[", maxNesting) + "7!" + strings.Repeat("]", maxNesting)
	if got, err := run(t.Context(), source, ""); got != "7" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestOutputBeforeAFaultIsKept(t *testing.T) {
	if got, err := run(t.Context(), `"so far" +`, ""); got != "so far" || err == nil {
		t.Errorf("got %q, %v", got, err)
	}
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

func TestPromptIsSeenAndContextIsPolled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var out strings.Builder
	in := readerFunc(func(p []byte) (int, error) {
		if out.String() != "n?" {
			t.Errorf("before the read, the output is %q", out.String())
		}
		cancel()
		return copy(p, "1\n"), nil
	})
	if err := runWith(ctx, `"n?" ? ( )`, in, &out); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestBrokenInputIsNotTheProgramsFault(t *testing.T) {
	if err := runWith(t.Context(), "?", iotest.ErrReader(os.ErrClosed), io.Discard); !errors.Is(err, os.ErrClosed) {
		t.Errorf("got %v", err)
	}
}

func TestHandout(t *testing.T) {
	data, err := os.ReadFile(filepath.Join(testkit.Handouts(t), "handouts", "mouse83.md"))
	if err != nil {
		t.Fatal(err)
	}
	check := func(source, want string) {
		t.Helper()
		if got, err := run(t.Context(), source, ""); got != want || err != nil {
			t.Errorf("%s\ngot %q, %v; want %q", source, got, err, want)
		}
	}
	// Each expression has a table that shows the stack, top first, after each of its words.
	examples := regexp.MustCompile("(?m)^``(.+)``\\s+.*\n.*\n((?:\\|.*\n)+)").FindAllStringSubmatch(string(data), -1)
	if len(examples) != 2 {
		t.Fatalf("found %d worked expressions, want 2", len(examples))
	}
	for _, example := range examples {
		words := strings.Fields(example[1])
		for i, row := range strings.Split(strings.TrimSpace(example[2]), "\n") {
			cells := strings.Split(row, "|")
			stack := strings.Fields(strings.Join(cells[2:len(cells)-2], " "))
			check(strings.Join(words[:i+1], " ")+strings.Repeat(` ! " "`, len(stack)), strings.Join(stack, " ")+" ")
		}
	}
	// The closing lines store 12, fetch it and add 1. The fetch pushes and does
	// not print, whatever the handout's table says.
	check(string(data[strings.LastIndex(string(data), "``")+2:])+"\n! X. !", "1213")
}

func FuzzRun(f *testing.F) {
	for _, seed := range []string{`3 N: ( N. ^ N. ! N. 1 - N: ) $`, `#A,?,'x; $A 1% [ 2% !' @ ] "a!" @`, `?' 0 \ ~ c`} {
		f.Add(seed, "4\n")
	}
	f.Fuzz(func(t *testing.T, source, input string) {
		ctx := budget.With(t.Context(), 2000)
		got, err := run(ctx, source, input)
		if fault := (*stage.Error)(nil); err != nil && (!errors.As(err, &fault) || fault.Pos.Line < 1) {
			t.Fatalf("%v is no fault with a position", err)
		}
		if again, err2 := run(ctx, "~ \"[(\n"+source, input); again != got || (err == nil) != (err2 == nil) {
			t.Errorf("a comment in front changes %q, %v to %q, %v", got, err, again, err2)
		}
	})
}

func BenchmarkRun(b *testing.B) {
	for _, lines := range []int{1_000, 10_000} {
		source := strings.Repeat("3 N: ( N. ^ #A,N.; N. 1 - N: ) ~ note\n", lines) + "$A 1% [ 1% ! ] @"
		b.Run(fmt.Sprint(lines), func(b *testing.B) {
			for b.Loop() {
				if _, err := run(b.Context(), source, ""); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
