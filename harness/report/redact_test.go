package report

import (
	"reflect"
	"strings"
	"testing"
	"unicode/utf8"
)

// everyOutput renders r, which holds one submission, in every way, by name.
func everyOutput(t *testing.T, r *Results, f Failure) map[string]string {
	dir := t.TempDir()
	mustSave(t, dir, r)
	outputs := filesIn(t, dir)
	for _, format := range Formats() {
		outputs[format] = rendered(t, r, format)
	}
	two := classOf(r.Submissions[0], r.Submissions[0])
	outputs["class text"] = rendered(t, two, "text")
	var summary, explained strings.Builder
	if Summary(&summary, two, false) != nil || Explain(&explained, f, false) != nil {
		t.Fatal("cannot write to a string")
	}
	outputs["summary"], outputs["explain"] = summary.String(), explained.String()
	return outputs
}

// filled sets every string of a Failure, so that a new field is tested too.
func filled(text string) Failure {
	var f Failure
	for _, field := range reflect.ValueOf(&f).Elem().Fields() {
		if field.Kind() == reflect.String {
			field.SetString(text)
		}
	}
	f.Actual += " and more"
	return f
}

func TestHiddenCasesReachOnlyTheInstructor(t *testing.T) {
	secret := filled("SECRET")
	secret.Hidden, secret.Hint, secret.Line = true, "think of zero", 98765
	s := losing(losing(flawed("ada"), 1, secret), 2, digitBug, secret)
	s.Advisory = append(s.Advisory, secret)
	s.Mixes[1].Failures = []Failure{secret}
	s.Review = []Flag{{Kind: "nothing earned", Detail: "most often: " + secret.Cause}}
	r := classOf(s)
	outputs := everyOutput(t, r, secret)
	for name, output := range outputs {
		t.Run(name, func(t *testing.T) {
			if name == resultsFile || name == classFile {
				mustHold(t, output, "SECRET")
			} else {
				mustLack(t, output, "SECRET", "98765")
			}
		})
	}
	for _, name := range append(Formats(), "explain", "students/ada.html", junitXML) {
		mustHold(t, outputs[name], "hidden", "think of zero")
	}
	if r.Submissions[0].Items[1].Failures[0] != secret || r.Submissions[0].Sources == nil {
		t.Error("the caller's results were changed")
	}
}

func TestStudentsLearnNothingOfOthers(t *testing.T) {
	r := classOf(flawed("ada"))
	r.Notes = []string{"zed-twin is not on the roster"}
	r.Roster = &Roster{Separator: ",", Rows: [][]string{{"name"}, {"zed-twin"}}}
	mustLack(t, rendered(t, r, "gradescope")+rendered(t, r, "autolab")+rendered(t, r, "junit"), "zed-twin")
	r.Submissions = append(r.Submissions, flawed("zed-twin"))
	dir := t.TempDir()
	mustSave(t, dir, r)
	mustLack(t, filesIn(t, dir)["students/ada.html"], "zed-twin", classFile)
}

// hostile has text in every field that a terminal, page or spreadsheet might obey.
func hostile(text string) (*Results, Failure) {
	f := filled(text)
	tree := f
	tree.Trees, tree.Cause = true, "tree"
	s := losing(losing(perfect(text), 0, f, tree), 1, tree)
	s.Sources = []Source{{Name: text, Text: text}}
	s.Student = Student{Name: text, ID: text, Login: text, Email: text}
	s.Notes, s.Advisory, s.Review = []string{text}, []Failure{f}, []Flag{{text, text}}
	s.Penalties = []Penalty{{ID: "names", Points: 1, Reasons: []string{text}}}
	s.Unbuilt, s.Overrides = []Unbuilt{{Message: text + "!"}}, []Override{{text, text, text}}
	s.Mixes = []Mix{{Cases: 1, Failures: []Failure{f}}}
	r := classOf(s)
	r.Notes, r.Assignment.Title = []string{text}, text
	return r, f
}

func TestControlCharactersAreEscapedEverywhere(t *testing.T) {
	r, f := hostile("a\x1b[2J\x00\r\x7f\xff\u009b\u202e\ufffe]]>z")
	for name, output := range everyOutput(t, r, f) {
		if strings.HasPrefix(name, sourcesDir) {
			continue // these are the student's files
		}
		t.Run(name, func(t *testing.T) {
			mustLack(t, output, "\x1b", "\x00", "\r", "\x7f", "\u009b", "\u202e", "\ufffe", "\ufffd")
			if !utf8.ValidString(output) {
				t.Error("not UTF-8")
			}
			if name != manifestFile {
				mustHold(t, output, `\xff`)
			}
		})
	}
}
