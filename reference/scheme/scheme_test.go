package scheme

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/internal/testkit"
)

// output gives what a scanner prints for source.
func output(t testing.TB, source string) string {
	t.Helper()
	var all []stage.Lexeme
	for lexeme, err := range (Lexer{}).Lex(source) {
		if err != nil {
			var fault *stage.Error
			if !errors.As(err, &fault) || fault.Pos.Line < 1 || fault.Pos.Column < 1 {
				t.Fatalf("%q: %v is no fault with a position", source, err)
			}
			return FormatError(fault) + "\n"
		}
		all = append(all, lexeme)
	}
	if all[len(all)-1].Token != stage.EOF {
		t.Fatalf("%q: no EOF", source)
	}
	return FormatLexemes(all)
}

func TestTokens(t *testing.T) {
	for token, texts := range map[string]string{
		"OPENRD": "(", "CLOSERD": ")", "OPENSQ": "[", "CLOSESQ": "]", "OPENCU": "{", "CLOSECU": "}", "QUOTEMK": "'",
		"LAMBDA": "lambda", "DEFINE": "define", "LET": "let", "COND": "cond", "IF": "if", "BEGIN": "begin", "QUOTE": "quote",
		"NUMBER":     "0 -5 +5 .5 -.5 1e5 007 0e0 1.5E-3 +2e+2 0x1F 0xe 0b10",
		"BOOL":       "#t #f",
		"CHAR":       `#\a #\( #\; #\" #\\ #\n #\s #\t #\0 #\7 #\newline #\space #\tab #\000 #\377 #\é`,
		"STRING":     `"" "a" ";" "\t\n" "\101" "\3777" "\\" "\"" "λ"`,
		"IDENTIFIER": `x + - . ... -1x -0x1 +5. .5e -e5 -1e+ -.e1 a1 lets IF a\b λ`,
	} {
		for text := range strings.FieldsSeq(texts) {
			if got, want := output(t, text), token+" 1:1\n"; got != want {
				t.Errorf("%s gives %q, want %q", text, got, want)
			}
		}
	}
}

func TestInvalidTokens(t *testing.T) {
	const texts = `5. 1.e3 1+ 1e 1e+ 0x 0X1F 0b102 00x1 0xg 1.2.3 # #true #t#f #T a#t a"b" "a""b" "a"b
		#\ #\ab #\400 #\12 #\1234 #\ne #\tabs #\(a #\λ "open "\q" "\12" "\400"`
	for text := range strings.FieldsSeq(texts) {
		if got, want := output(t, "a\n  "+text+" b"), "LEXICAL ERROR [2:3]: Invalid token `"+text+"'\n"; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestLayout(t *testing.T) {
	for source, want := range map[string]string{
		"":                  "",
		"; only":            "",
		"a;b\n\tc":          "IDENTIFIER 1:1\nIDENTIFIER 2:2\n",
		"1\r\n2\r3":         "NUMBER 1:1\nNUMBER 2:1\nNUMBER 3:1\n",
		"\"a\n é\" 1":       "STRING 1:1\nNUMBER 2:5\n",
		`(#\))'a'`:          "OPENRD 1:1\nCHAR 1:2\nCLOSERD 1:5\nQUOTEMK 1:6\nIDENTIFIER 1:7\nQUOTEMK 1:8\n",
		"(9z) #p":           "LEXICAL ERROR [1:2]: Invalid token `9z)'\n",
		`"a b\q"`:           "LEXICAL ERROR [1:1]: Invalid token `\"a'\n",
		"#\x1b[2J\u009b1m ": "LEXICAL ERROR [1:1]: Invalid token `#\ufffd[2J\ufffd1m'\n",
	} {
		if got := output(t, source); got != want {
			t.Errorf("%q gives %q, want %q", source, got, want)
		}
	}
}

func TestNestingIsBoundedByTheTokenLimit(t *testing.T) {
	for depth, want := range map[int]string{maxTokens: "<nil>", maxTokens + 1: "1:1000001: More than 1000000 tokens"} {
		var last error
		for _, err := range (Lexer{}).Lex(strings.Repeat("(", depth)) {
			last = err
		}
		if got := fmt.Sprint(last); got != want {
			t.Errorf("%d brackets: got %s, want %s", depth, got, want)
		}
	}
}

func TestHandout(t *testing.T) {
	data, err := os.ReadFile(filepath.Join(testkit.Handouts(t), "handouts", "scheme.md"))
	if err != nil {
		t.Fatal(err)
	}
	// The odd pieces are fenced. The last four of them are two inputs, each with its output.
	pieces := strings.Split(string(data), "```\n")
	if len(pieces) != 13 {
		t.Fatalf("the handout has %d pieces, want 13", len(pieces))
	}
	// Three lines of the first output slipped out of their fence.
	stray := regexp.MustCompile(`(?m)^CLOSERD .*\n`).FindAllString(pieces[8], -1)
	want := pieces[7] + strings.Join(stray, "")
	if got := output(t, pieces[5]); got != want || strings.Count(got, "\n") != 48 {
		t.Errorf("got\n%swant these 48 lines\n%s", got, want)
	}
	// The handout's column is one short of where its invalid token stands.
	if got, want := output(t, pieces[9]), strings.Replace(pieces[11], "2:8", "2:9", 1); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

// patterns state the tokens a second time, in a form that shares nothing with the DFA.
var patterns = []struct {
	token stage.Token
	*regexp.Regexp
}{
	{"NUMBER", regexp.MustCompile(`^(0x[[:xdigit:]]+|0b[01]+|[-+]?(\d*\.)?\d+([eE][-+]?\d+)?)$`)},
	{"BOOL", regexp.MustCompile(`^#[tf]$`)},
	{"CHAR", regexp.MustCompile(`^#\\([!-~¡-ÿ]|newline|space|tab|[0-3][0-7]{2})$`)},
	{"STRING", regexp.MustCompile(`^"([^\\"]|\\[tn\\"]|\\[0-3][0-7]{2})*"$`)},
	{"IDENTIFIER", regexp.MustCompile(`^[^][(){};'"#\s\v\d][^][(){};'"#\s\v]*$`)},
}

// checkWord compares the DFA and the patterns on whether text is one token, and which.
func checkWord(t *testing.T, text string) {
	var want stage.Token
	for _, p := range patterns {
		if want == "" && p.MatchString(text) {
			want = p.token
		}
	}
	s := start
	for _, r := range text {
		s = dfa.step(s, r)
	}
	if got := dfa.accepts[s]; got != want {
		t.Fatalf("the DFA takes %q for %q, the patterns for %q", text, got, want)
	}
}

func TestEveryShortWord(t *testing.T) {
	var extend func(text string)
	extend = func(text string) {
		if checkWord(t, text); len(text) < 5 {
			for _, r := range `018-.exbt#\"` {
				extend(text + string(r))
			}
		}
	}
	extend("")
}

func FuzzLex(f *testing.F) {
	for _, seed := range []string{"(let ([a -1.5e3]) 'a) ; b", `#\newline`, `"\101\n"`, "0x1F", "#\\\xff"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, source string) {
		checkWord(t, source)
		if got := output(t, source); strings.Contains(got, "ERROR") && strings.Count(got, "\n") != 1 {
			t.Errorf("an error is one line, got %q", got)
		}
	})
}

func BenchmarkLex(b *testing.B) {
	for _, lines := range []int{10_000, 100_000} {
		source := strings.Repeat("(define [x 1.5e3] \"text\" #\\a) ; note\n", lines)
		b.Run(fmt.Sprint(lines), func(b *testing.B) {
			for b.Loop() {
				output(b, source)
			}
		})
	}
}
