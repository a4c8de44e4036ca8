package importer

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"
)

// findTests reads the tree, and collects what each of its tests states.
func (j *job) findTests() (err error) {
	if j.tree, err = readTree(j.From); err != nil {
		return err
	}
	if err := j.tree.exclude(j.Only, j.Skip); err != nil {
		return err
	}
	table, err := j.readTable()
	if err != nil {
		return err
	}
	j.choosePrograms()
	j.attachFilesBeside()
	j.keepTests(table.apply)
	if err := j.readComments(); err != nil {
		return err
	}
	for _, t := range j.tests {
		j.readFolderName(t)
	}
	if err := j.attachHelpers(table); err != nil {
		return err
	}
	j.keepTests(j.unusable)
	if len(j.tests) == 0 {
		return j.noTests()
	}
	return nil
}

var (
	notProgramExts = strings.Fields(".md .rst .pdf .html .png .jpg .zip .log .txtar")
	documentNames  = strings.Fields("readme license licence copying makefile dockerfile cmakelists")
)

// couldBeProgram leaves out documents, and files that go beside a program.
func couldBeProgram(f *file) bool {
	_, isBeside := roles[f.ext()]
	return !isBeside && !slices.Contains(notProgramExts, f.ext()) && !isDocument(f)
}

func isDocument(f *file) bool {
	name := strings.ToLower(path.Base(f.path))
	return isTable(f) || name == "mousegrade.yaml" || slices.Contains(documentNames, strings.TrimSuffix(name, ".txt"))
}

// choosePrograms makes a test of each file that has the programs' extension.
func (j *job) choosePrograms() {
	files := slices.DeleteFunc(slices.Clone(j.tree.files), func(f *file) bool { return f.unreadable || f.excluded })
	var exts []string
	for _, ext := range j.Extensions {
		exts = append(exts, strings.TrimSuffix("."+strings.ToLower(strings.TrimLeft(ext, "*.")), "."))
	}
	if exts == nil {
		exts = j.guessExtensions(files)
	}
	j.report.Extensions = exts
	for _, f := range files {
		_, isBeside := roles[f.ext()]
		switch {
		case !slices.Contains(exts, f.ext()) && isBeside:
		case f.binary:
			f.why = "it is not text, and no test includes it"
		case !slices.Contains(exts, f.ext()) || isDocument(f) && !j.hasOutput(f):
			f.why = "it is not a program (--ext names their extensions), and no test includes it"
		default:
			j.tests = append(j.tests, &test{file: f, program: f.text})
		}
	}
}

// guessExtensions picks the extension with the most files that state a result, or
// else with the most files. Another one counts too if it has expected outputs of its own.
func (j *job) guessExtensions(files []*file) []string {
	stating, all := map[string]int{}, map[string]int{}
	for _, f := range files {
		if !couldBeProgram(f) || f.binary {
			continue
		}
		all[f.ext()]++
		if folderVerdict(f.path) != unstated || j.hasOutput(f) || len(findMarks(f.text)) > 0 {
			stating[f.ext()]++
		}
	}
	// Where nothing else has an expected output, a.in with a.out is a program with its output.
	for _, ext := range []string{".in", ".input"} {
		isProgram := func(f *file) bool { return f.ext() == ext && (len(all) == 0 || j.hasOutput(f)) }
		if len(stating) == 0 && slices.ContainsFunc(files, isProgram) {
			return []string{ext}
		}
	}
	if len(all) == 0 {
		return nil
	}
	best := slices.MaxFunc(slices.Sorted(maps.Keys(all)), func(a, b string) int {
		return cmp.Or(stating[a]-stating[b], all[a]-all[b])
	})
	exts := []string{best}
	for _, f := range files {
		if couldBeProgram(f) && !f.binary && !slices.Contains(exts, f.ext()) && j.hasOutput(f) && j.tree.find(f.stem()+best) == nil {
			exts = append(exts, f.ext())
		}
	}
	return exts
}

var (
	validFolder   = regexp.MustCompile(`(?i)^(good|valid|should[-_ ]?pass)([-_ .\d].*)?$`)
	invalidFolder = regexp.MustCompile(`(?i)^(bad|invalid|should[-_ ]?fail)([-_ .\d].*)?$`)
	runTime       = regexp.MustCompile(`(?i)run[-_ ]?time`)
	benchFolder   = regexp.MustCompile(`(?i)(^|/)bench(es|marks?)?/`)
)

// folderVerdict returns what the nearest folder with a telling name says of a file.
func folderVerdict(name string) verdict {
	for _, folder := range slices.Backward(strings.Split(path.Dir(name), "/")) {
		switch {
		case invalidFolder.MatchString(folder) && runTime.MatchString(folder):
			return failsAtRunTime
		case invalidFolder.MatchString(folder):
			return refused
		case validFolder.MatchString(folder):
			return valid
		}
	}
	return unstated
}

// readFolderName gives a verdict to a test that has none from its comments.
func (j *job) readFolderName(t *test) {
	v := folderVerdict(path.Join(path.Base(j.tree.root), t.file.path))
	if v != unstated && t.verdict == unstated && (v == valid || t.exit != "0") {
		t.verdict = v
		t.follows(folderNames)
	}
}

// unusable says why a program cannot be a test, if it cannot.
func (j *job) unusable(t *test) string {
	switch {
	case !t.statesResult() && t.verdict == unstated && benchFolder.MatchString(t.file.path):
		return "it is a benchmark, and states no result"
	case t.input != "" && !j.stage.passesInput():
		return "it has input, but --run does not name FILE, so the program takes up standard input"
	case !j.stage.links() && slices.ContainsFunc(t.helpers, func(h helper) bool { return h.linked }):
		return "it must be linked with another file, which needs --emits, or LINKED in a --then command"
	}
	return ""
}

// noTests explains why nothing could be imported.
func (j *job) noTests() error {
	message := fmt.Sprintf("found no test to import in %s", j.From)
	for _, group := range j.unused() {
		message += fmt.Sprintf("\n  %s%s: %s", printable(group.Files[0]), andMore(len(group.Files)-1), group.Why)
	}
	return errors.New(message)
}

func andMore(n int) string {
	if n == 0 {
		return ""
	}
	return fmt.Sprintf(" and %d more", n)
}
