package importer

import (
	"cmp"
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// The exit codes that go with expect: comments. They are those of sysexits.h.
const (
	compileErrorExit = "65"
	runTimeErrorExit = "70"
)

// readComments collects what the tests state in their comments.
func (j *job) readComments() error {
	marks, dialects, usesExpect := map[*test][]mark{}, map[string]bool{}, false
	for _, t := range j.tests {
		marks[t] = findMarks(t.program)
		for _, m := range marks[t] {
			// "Error: ..." alone is also what an ordinary comment might say.
			usesExpect = usesExpect || !t.statesResult() && m.isExpect() && !strings.HasPrefix(m.value, "Error:") || m.errorLine != ""
			if m.kind == compileErrorMark && m.word != "" {
				dialects[m.word] = true
			}
		}
	}
	j.report.Dialects = slices.Sorted(maps.Keys(dialects))
	if j.Dialect != "" && !dialects[j.Dialect] {
		return fmt.Errorf("no comment has the form [%s line N]; the tags in the tests are: %s", j.Dialect, cmp.Or(strings.Join(j.report.Dialects, ", "), "none"))
	}
	j.keepTests(func(t *test) string {
		return j.readMarks(t, slices.DeleteFunc(marks[t], func(m mark) bool {
			return m.statesResult() && t.stdout != nil || m.isExpect() && !usesExpect
		}))
	})
	return nil
}

// readMarks returns why the test cannot be used, if it cannot.
func (j *job) readMarks(t *test, marks []mark) string {
	byKind := map[markKind][]mark{}
	for _, m := range marks {
		byKind[m.kind] = append(byKind[m.kind], m)
	}
	if byKind[notATestMark] != nil {
		return "a comment marks it as nontest"
	}
	if why := j.readChecks(t, byKind[checkMark]); why != "" {
		return why
	}
	if len(marks) > len(byKind[checkMark]) {
		if why := j.readExpects(t, byKind); why != "" {
			return why
		}
	}
	if !j.KeepComments {
		t.program = withoutMarks(t.program, marks)
	}
	return ""
}

// readExpects follows the rules of Crafting Interpreters, in which a test states both streams and the exit code.
func (j *job) readExpects(t *test, marks map[markKind][]mark) string {
	t.follows(expectComments)
	var lines []string
	for _, m := range marks[outputMark] {
		lines = append(lines, m.value)
	}
	if t.stdout == nil || lines != nil {
		t.stdout = linesOf(lines)
	}
	stderr, exit := &text{}, "0"
	errorSets, failures := j.errorSets(marks[compileErrorMark]), marks[runTimeErrorMark]
	switch {
	case errorSets != nil && failures != nil:
		return "it expects both a compile error and a run-time error"
	case errorSets != nil:
		t.verdict, stderr, exit = refused, oneOf(errorSets), compileErrorExit
	case failures != nil:
		// The message comes first. The first line number in the trace after it is that of the comment.
		m := failures[len(failures)-1]
		pattern := fmt.Sprintf("\\A%s\n[^\\[]*\\[line %d\\]\n", regexp.QuoteMeta(strings.TrimSpace(m.value)), m.line)
		t.verdict, stderr, exit = failsAtRunTime, &text{text: pattern, match: "pattern"}, runTimeErrorExit
	}
	t.stderr, t.exit = cmp.Or(t.stderr, stderr), cmp.Or(t.exit, exit)
	return ""
}

// linesOf ignores blanks at the ends of lines if a comment has some, since nobody can see them there.
func linesOf(lines []string) *text {
	out := &text{}
	for _, line := range lines {
		out.text += line + "\n"
		if line != strings.TrimRight(line, " \t") {
			out.match = "lines"
		}
	}
	return out
}

// errorSets returns each list of compile errors that is right. There are several
// if some errors are tagged as those of one implementation, and no dialect is chosen.
func (j *job) errorSets(marks []mark) (sets [][]string) {
	dialects := j.report.Dialects
	if j.Dialect != "" {
		dialects = []string{j.Dialect}
	} else if len(dialects) < 2 {
		dialects = append([]string{""}, dialects...)
	}
	for _, dialect := range dialects {
		var set []string
		for _, m := range marks {
			line := fmt.Sprintf("[line %s] %s", cmp.Or(m.errorLine, strconv.Itoa(m.line)), strings.TrimSpace(m.value))
			if (m.word == "" || m.word == dialect) && !slices.Contains(set, line) {
				set = append(set, line)
			}
		}
		if set != nil && !slices.ContainsFunc(sets, func(other []string) bool { return slices.Equal(set, other) }) {
			sets = append(sets, set)
		}
	}
	slices.SortStableFunc(sets, func(a, b []string) int { return len(a) - len(b) })
	return sets
}

func oneOf(sets [][]string) *text {
	if len(sets) == 1 {
		return &text{text: strings.Join(sets[0], "\n") + "\n", match: "unordered"}
	}
	var choices []string
	for _, set := range sets {
		choices = append(choices, regexp.QuoteMeta(strings.Join(set, "\n")))
	}
	return &text{text: `\A(` + strings.Join(choices, "\n|") + "\n)\\s*\\z\n", match: "pattern"}
}

// readChecks takes CHECK comments as the lines of the output. In a test written
// for FileCheck, which RUN or CHECK-NEXT gives away, they are only pieces of it.
func (j *job) readChecks(t *test, marks []mark) string {
	var checks []mark
	isFileCheck := false
	for _, m := range marks {
		switch m.word {
		case "RUN":
			isFileCheck = isFileCheck || strings.Contains(strings.ToLower(m.value), "filecheck")
			continue
		case "CHECK", "CHECK-NEXT", "CHECK-LABEL":
			checks = append(checks, m)
			isFileCheck = isFileCheck || m.word != "CHECK"
		case "INPUT":
			if !slices.ContainsFunc(t.beside, func(f *file) bool { return roles[f.ext()] == standardInput }) {
				t.input += m.value + "\n"
			}
		case "CHECK_FILE", "INPUT_FILE":
			if why := j.readNamedFile(t, m); why != "" {
				return why
			}
		default:
			return "it uses " + m.word + ", and only literal CHECK, CHECK-NEXT and INPUT comments can be imported"
		}
		t.follows(checkComments)
	}
	return t.takeChecks(checks, isFileCheck)
}

func (j *job) readNamedFile(t *test, m mark) string {
	f := j.tree.find(path.Join(t.folder(), strings.TrimSpace(m.value)))
	switch {
	case f == nil || f.unreadable:
		return "the file that its " + m.word + " comment names is missing, or was not read"
	case m.word == "INPUT_FILE":
		t.input = f.text
	default:
		t.stdout = &text{text: f.text}
	}
	t.beside = append(t.beside, f)
	return ""
}

var fileCheckPattern = regexp.MustCompile(`\{\{.*\}\}|\[\[[#$@]?[A-Za-z_]\w*(:.*)?\]\]`)

func (t *test) takeChecks(checks []mark, isFileCheck bool) string {
	if checks == nil {
		return ""
	}
	var lines []string
	pieces := ""
	for i, m := range checks {
		if isFileCheck && fileCheckPattern.MatchString(m.value) {
			return "its CHECK comments hold patterns, and only literal text can be imported"
		}
		if i > 0 && m.word == "CHECK-NEXT" {
			pieces += ".*\n.*"
		} else if i > 0 {
			pieces += `(?s:.*)`
		}
		pieces += strings.Join(strings.Fields(regexp.QuoteMeta(m.value)), `[ \t]+`)
		lines = append(lines, m.value)
	}
	switch {
	case isFileCheck && strings.TrimSpace(strings.Join(lines, "")) == "":
		return "its CHECK comments are empty"
	case isFileCheck:
		t.stdout = &text{text: pieces + "\n", match: "pattern"}
	default:
		t.stdout = linesOf(lines)
		t.stdout.lines = lines
	}
	return ""
}

// amongOthers returns a pattern for an output that has the lines in this order, and others too.
func amongOthers(lines []string) *text {
	var quoted []string
	for _, line := range lines {
		quoted = append(quoted, "^"+regexp.QuoteMeta(strings.TrimRight(line, " \t"))+"$")
	}
	return &text{text: strings.Join(quoted, "\n(.*\\n)*") + "\n", match: "pattern"}
}
