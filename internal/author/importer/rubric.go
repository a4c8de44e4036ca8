package importer

import (
	"bytes"
	"cmp"
	_ "embed"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"text/template"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

const (
	rubricName     = "rubric.yaml"
	providedFolder = "support"
	maxTotal       = 10_000
	// mostOutput is the limit on output for a compiler, and for the solution while its results are not known.
	mostOutput = 4 << 20
)

//go:embed rubric.yaml.tmpl
var rubricText string

var rubricTemplate = template.Must(template.New("").Funcs(template.FuncMap{"word": yamlWord, "words": yamlWords}).Parse(rubricText))

var (
	plainWord   = regexp.MustCompile(`^(-?[A-Za-z_]|\./|\.\./)[\w./+=-]*$`)
	specialWord = regexp.MustCompile(`(?i)^(null|true|false|yes|no|on|off)$`)
)

func yamlWord(word string) string {
	if plainWord.MatchString(word) && !specialWord.MatchString(word) {
		return word
	}
	return strconv.Quote(word)
}

func yamlWords(words []string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = yamlWord(word)
	}
	return "[" + strings.Join(quoted, ", ") + "]"
}

type part struct {
	Name, Points string
	Items        []item
	tests        int
}

type item struct{ ID, Points, Cases string }

// writeRubric gives each folder points in proportion to its tests, so that a score follows the share of tests passed.
func (j *job) writeRubric(folders []*folder, output int) error {
	count := 0
	for _, f := range folders {
		count += len(f.tests)
	}
	j.report.Total = cmp.Or(j.Total, count, 1)
	points := func(tests int) string { return big.NewRat(int64(tests*j.report.Total), int64(count)).RatString() }
	provided := ""
	if j.Provided != "" {
		provided = providedFolder
	}
	var b bytes.Buffer
	err := rubricTemplate.Execute(&b, map[string]any{
		"Name": j.name, "Solution": j.solution, "Provided": provided, "Stage": j.stage,
		"Total": j.report.Total, "Parts": groupIntoParts(folders, points),
		"CPU": adapter.Limits{CPU: j.CPU}.WithDefaults().CPU, "OutputKiB": output >> 10,
	})
	return cmp.Or(err, j.write(rubricName, b.Bytes(), false))
}

// groupIntoParts makes a part of each top folder that has several items, and one more of all the rest.
func groupIntoParts(folders []*folder, points func(tests int) string) (parts []*part) {
	topOf := func(f *folder) string {
		top, _, _ := strings.Cut(f.id, "/")
		return top
	}
	items := map[string]int{}
	for _, f := range folders {
		items[topOf(f)]++
	}
	byName := map[string]*part{}
	for _, f := range folders {
		name := topOf(f)
		if items[name] == 1 && !strings.Contains(f.id, "/") {
			name = "tests"
		}
		if byName[name] == nil {
			byName[name] = &part{Name: name}
			parts = append(parts, byName[name])
		}
		p := byName[name]
		p.Items = append(p.Items, item{f.id, points(len(f.tests)), f.script})
		p.tests += len(f.tests)
		p.Points = points(p.tests)
	}
	return parts
}

// outputLimit leaves room for several times the longest expected output.
func (j *job) outputLimit() int {
	limit := int(adapter.Limits{}.WithDefaults().Output)
	if j.stage.compiles() {
		limit = mostOutput
	}
	for _, t := range j.tests {
		for limit < 4*(t.stdout.length()+t.stderr.length()) || limit < 2*t.printed {
			limit *= 2
		}
	}
	return limit
}
