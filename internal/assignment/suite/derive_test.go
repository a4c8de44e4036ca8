package suite

import (
	"strconv"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// echo takes a program as "OUTPUT|ERROR|EXIT", in which ; is a line end.
var echo = fake(func(req adapter.Request) (r adapter.Reply) {
	parts := strings.Split(strings.ReplaceAll(strings.TrimSpace(req.Source), ";", "\n")+"||", "|")
	// Capitals stand for words that the program does not have.
	r.Output, r.Stderr = strings.ToLower(parts[0]), strings.ToLower(parts[1])
	r.Output = strings.ReplaceAll(r.Output, "third", "0.333333")
	r.Exit, _ = strconv.Atoi(parts[2])
	if r.Output == "hang" {
		r.Fault = &adapter.Fault{Kind: adapter.Hang}
	}
	r.Files = map[string]string{"out": r.Output}
	return r
})

func TestADerivedCaseIsNoStricterThanItsOrigin(t *testing.T) {
	const (
		valid  = "command -match spacing a.x\n"
		wrong  = "! command -exit 70 -match-err pattern b.x\n! command -exit 70 -match-err pattern c.x\n"
		files  = "-- a.x --\n1 2\n-- a.want --\n1 2\n"
		errors = "-- b.x --\n|NO NAME 'p';[LINE 1]|70\n-- b.want --\n-- b.err --\n\\Ano name 'p'\n[^\\[]*\\[line 1\\]\n" +
			"-- c.x --\n|NO NUMBER|70\n-- c.want --\n-- c.err --\nno number\n"
		literal = "! command -exit 65 b.x\n-- b.x --\n|NO 'p'.;OR|65\n-- b.want --\n-- b.err --\nno 'p'.\nor\n"
		reports = "! command -match pattern -stream either -exit any b.x\n"
	)
	for name, c := range map[string]struct {
		script, program string
		want            string // the new case, with | between its line and its expected texts
	}{
		"flags stay":       {valid + files, "3 4", "command -match spacing|3 4"},
		"settings stay":    {"only digits '\\d'\nlimits cpu=9s\n" + valid + files, "a5", "only digits \\d;limits cpu=9s;command -match spacing|a5"},
		"nothing to judge": {"only digits '\\d'\n" + valid + files, "a", "unfit"},
		"files stay": {
			"command -arg 'a b' -with w -writes out a.x\n" + files + "-- w --\nW\n-- a/out.want --\n1 2\n", "7",
			"command -arg 'a b' -with w -writes out|7|W|7",
		},
		"a pattern is carried":     {"command -match pattern a.x\n-- a.x --\nx IS 1\n-- a.want --\nx\\W+is\\W{1,2}1\\b\n", "y IS 25", `command -match pattern|y\W+is\W{1,2}25\b`},
		"or else it is left out":   {"command -match pattern a.x\n-- a.x --\nIS 1\n-- a.want --\nis 1\n", "WAS 1", "command -match pattern -stream none"},
		"the same error":           {wrong + valid + files + errors, "5|NO NAME 'q';[LINE 3]|70", "! command -match-err pattern -exit 70|5|\\Ano name 'q'\n[^\\[]*\\[line 3\\]"},
		"only its first line":      {literal, "|NO 'q'. ;AND|65", "! command -match-err pattern -exit 65||no 'q'\\."},
		"further errors":           {literal, "|NO 'q'.;AND;MORE|65", "! command -exit 65|"},
		"a known error":            {valid + wrong + files + errors, "5|NO NUMBER|70", "! command -match spacing -exit 70|5"},
		"an unknown error":         {valid + wrong + files + errors, "5|TOO DEEP|70", "! command -stream none -exit 70"},
		"an unknown exit code":     {valid + wrong + files + errors, "|NO NUMBER|65", "unfit"},
		"no error case":            {valid + files, "|NO|1", "unfit"},
		"an error case made valid": {wrong + valid + files + errors, "5", "unfit"},
		"a general pattern":        {valid + reports + files + "-- b.x --\nERROR A||1\n-- b.want --\n^error\n", "ERROR B C||1", "! command -match pattern -stream either -exit any|^error"},
		"an exit code as a result": {"command -exit 3 a.x\n-- a.x --\n||3\n-- a.want --\n", "||4", "command -exit 4|"},
		"a computed fraction":      {valid + files, "THIRD", "command -match spacing -tolerance 1e-05|0.333333"},
		"infinity":                 {valid + files, "INF", "unfit"},
		"a huge number":            {valid + files, "4294967296", "unfit"},
		"a hang":                   {valid + files, "hang", "dropped"},
		"an uncaught exception":    {valid + wrong + files + errors, "|panic: index|70", "dropped"},
	} {
		s, err := load(c.script)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		d, err := s.Deriver(t.Context(), adapter.Command, Every, Subject{Reference: echo})
		if err != nil || len(d.Origins) != len(s.Cases) {
			t.Fatalf("%s: %d origins, %v", name, len(d.Origins), err)
		}
		p, err := d.Derive(t.Context(), echo, d.Origins[0], c.program+"\n", "")
		got := "dropped"
		if p != nil {
			got = "unfit"
		}
		if p != nil && p.Fit {
			got = listed(t, p)
		}
		if got != c.want || err != nil {
			t.Errorf("%s: got %q and %v, want %q", name, got, err, c.want)
		}
	}
}

// listed also checks that the listing loads, and that the reference passes it.
func listed(t *testing.T, p *Probe) string {
	t.Helper()
	l := p.Listing()
	line, files := l.Named("new")
	script := txtar.Format(&txtar.Archive{Comment: []byte(strings.Join(append(l.Settings, line), "\n")), Files: files})
	if r := results(t, string(script), echo, nil); r[0].Failure != nil {
		t.Errorf("the reference fails\n%s", script)
	}
	text := strings.Join(append(l.Settings, l.Command), ";")
	for _, f := range files[1:] {
		text += "|" + strings.TrimSuffix(string(f.Data), "\n")
	}
	return text
}

func TestADerivedCaseForgivesTheSlipsOfTheSuite(t *testing.T) {
	s, err := load("command a.x\ncommand b.x\n-- a.x --\n1\n-- a.want --\n1\n-- b.x --\n2\n-- b.want --\n2\n")
	if err != nil {
		t.Fatal(err)
	}
	student := fake(func(req adapter.Request) adapter.Reply { return adapter.Reply{Output: "Welcome\n" + echo(req).Output} })
	for _, slips := range [][]string{nil, {bannerSlip}} {
		d, err := s.Deriver(t.Context(), adapter.Command, Every, Subject{Student: student, Reference: echo, Slips: slips})
		if err != nil {
			t.Fatal(err)
		}
		p, _ := d.Derive(t.Context(), echo, d.Origins[0], "3\n", "")
		if v, err := d.Judge(t.Context(), student, echo, p); (v == nil) != (slips != nil) || err != nil {
			t.Errorf("with the slips %q: got %+v, %v", slips, v, err)
		}
	}
}
