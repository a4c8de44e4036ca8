package mypl_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/harness/stage"
	"github.com/mousegrade/mousegrade/reference/mypl"
)

// parse returns the printed tree, or else the error line.
func parse(t testing.TB, source string) (printed string, ok bool) {
	t.Helper()
	tree, err := mypl.Parser{}.Parse(mypl.Lexer{}.Lex(source))
	if err == nil {
		return mypl.FormatTree(tree), true
	}
	var fault *stage.Error
	if !errors.As(err, &fault) || fault.Pos.Line < 1 || fault.Pos.Column < 1 {
		t.Fatalf("%q: the error %v has no position", source, err)
	}
	return mypl.FormatError(fault), false
}

func TestLex(t *testing.T) {
	for source, want := range map[string]string{
		"print println readint readstr":    "PRINT PRINTLN READINT READSTR",
		"if then elseif else while do end": "IF THEN ELSEIF ELSE WHILE DO END",
		"and or not true false True":       "AND OR NOT BOOL BOOL ID",
		"ending a_1 Z9 007 12ab":           "ID ID ID INT INT ID",
		"+-*/%;,()[]":                      "PLUS MINUS MULTIPLY DIVIDE MODULUS SEMICOLON COMMA LPAREN RPAREN LBRACKET RBRACKET",
		"<=< >=>!====":                     "LESS_THAN_EQUAL LESS_THAN GREATER_THAN_EQUAL GREATER_THAN NOT_EQUAL EQUAL ASSIGN",
		`"" "# é" a # "b`:                  "STRING STRING ID",
		"#\n#\r\na#\rb#":                   "ID ID",
	} {
		var got []string
		for lexeme, err := range (mypl.Lexer{}).Lex(source) {
			if err != nil {
				t.Fatalf("%q: %v", source, err)
			}
			got = append(got, string(lexeme.Token))
		}
		if got := strings.Join(got, " "); got != want+" EOF" {
			t.Errorf("%q: got %s, want %s EOF", source, got, want)
		}
	}
}

var trees = map[string]string{
	"# nothing": "",
	`a[0] = b["k"] * 2 - readint("n? ");`: `
  AssignStmt:
    INDEXED ID: a
    SimpleExpr: INT (0)
    ComplexExpr:
      IndexExpr:
        INDEXED ID (b)
        SimpleExpr: STRING (k)
      MULTIPLY
      ComplexExpr:
        SimpleExpr: INT (2)
        MINUS
        ReadExpr: READINT (n? )`,
	"while not a < 1 or b do print([[], true]); end": `
  WhileStmt:
    CONDITION:
      ComplexBoolExpr:
        NOT
        SimpleExpr: ID (a)
        LESS_THAN
        SimpleExpr: INT (1)
        OR
        SimpleBoolExpr:
          SimpleExpr: ID (b)

    BODY:
      StmtList:
        PrintStmt: PRINT
          ListExpr:
            ListExpr:
            SimpleExpr: BOOL (true)`,
	"if a then elseif SimpleBoolExpr then else c = 1; end": `
  IfStmt:
    IF:
      SimpleBoolExpr:
        SimpleExpr: ID (a)

    THEN:
      StmtList:
    ELSEIF:
      SimpleBoolExpr:
        SimpleExpr: ID (SimpleBoolExpr)

    THEN:
      StmtList:
    ELSE:
      StmtList:
        AssignStmt:
          ID: c
          SimpleExpr: INT (1)`,
}

func TestTrees(t *testing.T) {
	for source, want := range trees {
		if got, _ := parse(t, source); got != "StmtList:"+want+"\n" {
			t.Errorf("%s: got\n%swant\nStmtList:%s", source, got, want)
		}
	}
}

var faults = map[string]string{
	"if a and b then end":      `expected then, found "and" at line 1 column 6`,
	"if not not a then end":    `expected a value, found "not" at line 1 column 8`,
	"x = (1);":                 `expected a value, found "(" at line 1 column 5`,
	"x = -1;":                  `expected a value, found "-" at line 1 column 5`,
	"x = a[1][2];":             `expected ;, found "[" at line 1 column 9`,
	"x = ;":                    `expected a value, found ";" at line 1 column 5`,
	"x = [1,];":                `expected a value, found "]" at line 1 column 8`,
	"\r\n5;":                   `expected a statement, found "5" at line 2 column 1`,
	`x = readint("a") 5;`:      `expected ;, found "5" at line 1 column 18`,
	"x = readstr(y);":          `expected a string, found "y" at line 1 column 13`,
	"_x = 1;":                  `unexpected character '_' at line 1 column 1`,
	"x = 1.5;":                 `unexpected character '.' at line 1 column 6`,
	"x = \x1b;":                `unexpected character '\x1b' at line 1 column 5`,
	"x = \"a\nb\";":            `the string is not closed on its line at line 1 column 5`,
	"while a do":               `expected end, found the end of the file at line 1 column 11`,
	"x = 1; end":               `expected the end of the file, found "end" at line 1 column 8`,
	"if a then else else end":  `expected end, found "else" at line 1 column 16`,
	"if a < b < c then end":    `expected then, found "<" at line 1 column 10`,
	"while a do elseif b then": `expected end, found "elseif" at line 1 column 12`,
}

func TestErrors(t *testing.T) {
	for source, want := range faults {
		if got, _ := parse(t, source); got != "error: "+want {
			t.Errorf("%q: got %s, want error: %s", source, got, want)
		}
	}
}

func TestNestingLimit(t *testing.T) {
	for _, form := range [][5]string{
		{"x = ", "1 + ", "1", "", ";"},
		{"x = ", "[", "1", "]", ";"},
		{"x = ", "a[", "1", "]", ";"},
		{"if ", "1 < 2 and ", "a", "", " then end"},
		{"", "while a do ", "", "end ", ""},
		{"", "if a then else ", "", "end ", ""},
	} {
		for depth, want := range map[int]string{990: "StmtList:", 1001: "error: the program is nested", 200_000: "error: the program is nested"} {
			source := form[0] + strings.Repeat(form[1], depth) + form[2] + strings.Repeat(form[3], depth) + form[4]
			if got, _ := parse(t, source); !strings.HasPrefix(got, want) {
				t.Errorf("%d times %q: got %.80q, want %q", depth, form[1], got, want)
			}
		}
	}
}

// FuzzParse checks that an error has a position, and that a printed tree says
// all there is to say: the source rebuilt from it has the same tree.
func FuzzParse(f *testing.F) {
	for _, seeds := range []map[string]string{trees, faults} {
		for source := range seeds {
			f.Add(source)
		}
	}
	f.Fuzz(func(t *testing.T, source string) {
		if printed, ok := parse(t, source); ok {
			checkRoundTrip(t, printed)
		}
	})
}

func BenchmarkParse(b *testing.B) {
	for _, lines := range []int{4_000, 40_000} {
		source := strings.Repeat("while i < 9 do a[i] = [i * 2, \"s\"]; end # note\n", lines)
		b.Run(fmt.Sprint(lines), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if got, ok := parse(b, source); !ok {
					b.Fatal(got)
				}
			}
		})
	}
}
