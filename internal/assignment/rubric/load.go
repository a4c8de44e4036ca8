package rubric

import (
	"cmp"
	"io/fs"
	"maps"
	"math/big"
	"path"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/mousegrade/mousegrade/internal/assignment/suite"
	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/files/yamlfile"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

const format = 1

// Parse reads a rubric file and checks all that does not depend on the suites.
// Errors start with name and the line.
func Parse(name string, data []byte) (*Rubric, error) {
	r := &Rubric{Penalties: map[string]*big.Rat{}, Forms: map[string]adapter.Form{}}
	var err error
	if r.file, err = yamlfile.Decode(name, data, &r.doc); err != nil {
		return nil, err
	}
	for _, read := range []func() error{r.readHead, r.readReference, r.readStages, r.readSubmission, r.readSlips, r.readToolchain, r.readLate} {
		if err := read(); err != nil {
			return nil, err
		}
	}
	return r, nil
}

// at is a path to a value of the file.
type at []any

func (a at) then(steps ...any) at { return slices.Concat(a, steps) }

// Errorf returns an error at the line of the value that the keys lead to.
func (r *Rubric) Errorf(keys []any, format string, args ...any) error {
	return r.file.Errorf(keys, format, args...)
}

func (r *Rubric) readHead() error {
	doc := &r.doc
	switch {
	case doc.Format != format:
		return r.Errorf(at{"format"}, "this mousegrade reads rubrics with the line \"format: %d\"", format)
	case doc.Name == "":
		return r.Errorf(at{"name"}, "the rubric has no name")
	case doc.Total == nil || doc.Total.Sign() == 0:
		return r.Errorf(at{"total"}, "the rubric needs a total above 0")
	}
	r.Name, r.Title, r.Total, r.ByHand = doc.Name, cmp.Or(doc.Title, doc.Name), &doc.Total.Rat, doc.ByHand
	for id, p := range map[string]*points{"names": doc.Penalties.Names, "packaging": doc.Penalties.Packaging, "slips": doc.Penalties.Slips} {
		if p != nil && p.Sign() > 0 {
			r.Penalties[id] = &p.Rat
		}
	}
	r.Note = strings.TrimSpace(doc.Note)
	l := doc.Limits
	r.Limits = adapter.Limits{
		Steps: int64(l.Steps), JavaSteps: int64(l.JavaSteps),
		Allocation: int64(l.Allocation), Output: int64(l.Output), Memory: int64(l.Memory),
		CPU: time.Duration(l.CPU), BuildCPU: time.Duration(l.BuildCPU),
	}.WithDefaults()
	return nil
}

// choice folds the letter case of a value, which must be empty or one of options.
func (r *Rubric) choice(where at, value *string, options ...string) error {
	if *value = strings.ToLower(strings.TrimSpace(*value)); *value == "" || slices.Contains(options, *value) {
		return nil
	}
	return r.Errorf(where, "%s is %s, not %q", where[len(where)-1], strings.Join(options, " or "), *value)
}

func (r *Rubric) readReference() error {
	r.Provided, r.Starter = r.doc.Provided, r.doc.Starter
	r.Reference = *cmp.Or(r.doc.Reference, &Reference{Solution: "solution"})
	ref := &r.Reference
	if (ref.Language == "") == (ref.Solution == "") {
		return r.Errorf(at{"reference"}, "the reference needs either a language or a solution")
	}
	for _, file := range ref.Programs {
		if !fs.ValidPath(file) {
			return r.Errorf(at{"reference", "programs"}, "%q is not a path below the rubric's folder", file)
		}
	}
	return r.choice(at{"reference", "verb"}, &ref.Verb, "lex", "parse", "run")
}

func (r *Rubric) readSlips() error {
	switch {
	case r.doc.Penalties.Slips == nil && r.doc.Slips != nil:
		return r.Errorf(at{"slips"}, "say what slips cost, as in penalties: {slips: 2}")
	case r.doc.Penalties.Slips == nil:
		return nil
	case r.doc.Slips == nil:
		r.Slips = suite.SlipKinds()
	}
	for _, kind := range r.doc.Slips {
		if err := r.choice(at{"slips"}, &kind, suite.SlipKinds()...); err != nil {
			return err
		}
		r.Slips = append(r.Slips, kind)
	}
	return nil
}

var variableName = regexp.MustCompile(`^[A-Za-z_]\w*$`)

func (r *Rubric) readToolchain() error {
	r.Toolchain = adapter.Toolchain(r.doc.Toolchain)
	if i := slices.Index(r.Toolchain.Read, ""); i >= 0 {
		return r.Errorf(at{"toolchain", "read", i}, "this path is empty")
	}
	for _, name := range slices.Sorted(maps.Keys(r.Toolchain.Env)) {
		if !variableName.MatchString(name) {
			return r.Errorf(at{"toolchain", "env", name}, "%q cannot name an environment variable", name)
		}
	}
	return nil
}

func (r *Rubric) readSubmission() error {
	doc := &r.doc.Submission
	if err := r.choice(at{"submission", "wrapping-folder"}, &doc.WrappingFolder, "note", "penalty"); err != nil {
		return err
	}
	if doc.Forms == nil && r.doc.Stages != nil {
		doc.Forms = []formDoc{{Name: "any", Adapter: "command", Files: []string{"mousegrade.yaml"}, Also: []string{"*"}}}
	}
	if len(doc.Forms) == 0 {
		return r.Errorf(at{"submission", "forms"}, "the rubric lists no forms of submission")
	}
	r.Expect = intake.Expect{Archive: doc.Archive, WrapperCosts: doc.WrappingFolder == "penalty"}
	for i, form := range doc.Forms {
		if err := r.checkForm(at{"submission", "forms", i}, &form); err != nil {
			return err
		}
		r.Forms[form.Name] = adapter.Form{Adapter: form.Adapter, Build: form.Build, Run: form.Run}
		r.Expect.Forms = append(r.Expect.Forms, intake.Form{Name: form.Name, Files: form.Files, Also: form.Also, Commands: form.Adapter == "command"})
	}
	return nil
}

func (r *Rubric) checkForm(where at, form *formDoc) error {
	if err := r.choice(where.then("adapter"), &form.Adapter, "scala", "go", "command"); err != nil {
		return err
	}
	_, taken := r.Forms[form.Name]
	switch {
	case form.Name == "" || taken:
		return r.Errorf(where, "each form needs a name of its own")
	case form.Adapter == "" || len(form.Files) == 0:
		return r.Errorf(where, "the form %s needs an adapter and files", form.Name)
	case form.Adapter != "command" && r.doc.Stages != nil:
		return r.Errorf(where, "the rubric's stages are commands, so the form %s needs the adapter command", form.Name)
	case form.Adapter != "command" && (form.Build != nil || form.Run != nil):
		return r.Errorf(where, "only the command adapter takes build and run")
	case slices.ContainsFunc(form.Build, func(words []string) bool { return len(words) == 0 }):
		return r.Errorf(where.then("build"), "a build command is empty")
	}
	for _, file := range form.Files {
		if !fs.ValidPath(file) {
			return r.Errorf(where.then("files"), "%q is not a path inside a submission", file)
		}
	}
	for _, pattern := range form.Also {
		if _, err := path.Match(pattern, ""); err != nil {
			return r.Errorf(where.then("also"), "%q: %v", pattern, err)
		}
	}
	return nil
}
