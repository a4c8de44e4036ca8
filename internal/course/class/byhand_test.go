package class

import (
	"fmt"
	"math/big"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/course/hand"
	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

func withSheets(t *testing.T, sheets lmstest.Files) Options {
	return Options{Sheets: []string{lmstest.Write(t, sheets)}, ByHand: []string{"style/tidy"}, Items: map[string]*big.Rat{"style/tidy": big.NewRat(5, 1)}}
}

func TestSheetsOfAFolderAreReadAsOne(t *testing.T) {
	l := check(t, classOf("", work("007"), work("b"), work("c"), work("d")), withSheets(t, lmstest.Files{
		"by-hand.csv":    []byte("name,style/tidy (max 5),comment,version\n007,,,\nb,,,\nc,,,\n"),
		"by-hand.xlsx":   lmstest.Workbook([][]string{{"name", "style/tidy (max 5)", "comment", "version"}, {"007", "4.1", "Neat.", hand.Version(nil)}}),
		"by-hand-2.csv":  []byte("Version;NAME;Style/Tidy\r\n;B;2,5E+00\r\nv1-00000000;d;0\r\n;gone;1\r\n"),
		"~$by-hand.xlsx": []byte("\x00"),
	}), "007 graded", "b graded", "c graded", "d graded !by hand")
	got := ""
	for _, e := range l.Entries {
		got += fmt.Sprint(e.Hand["style/tidy"], e.Row.Notes, " ")
	}
	if got != "41/10 [Comment: Neat.] 5/2 [] <nil> [] 0/1 [] " || !strings.Contains(fmt.Sprint(l.Notes), `by-hand-2.csv:4: "gone" is not one student`) {
		t.Errorf("got %s with the notes %q", got, l.Notes)
	}
}

func TestBadSheets(t *testing.T) {
	for text, want := range map[string]string{
		"name,style/tidy\na,5.5\n":            `by-hand.csv:2: style/tidy: the score "5.5" must be a decimal number from 0 to 5`,
		"name,style/tidy\na,good\n":           `by-hand.csv:2: style/tidy: the score "good"`,
		"name,style/tidy\na,1\na,2\n":         "by-hand.csv:3: a has 2 for style/tidy here, and 1 at",
		"name,style/tidy,style/tidy\na,1,2\n": "by-hand.csv:1: two columns are for style/tidy",
		"a,1\n":                               "by-hand.csv:1: found no header",
	} {
		if _, err := Enrol(classOf("", work("a")), withSheets(t, lmstest.Files{"by-hand.csv": []byte(text)})); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
