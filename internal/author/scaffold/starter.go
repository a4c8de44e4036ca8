package scaffold

import (
	"cmp"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/lang"
	"github.com/mousegrade/mousegrade/internal/run"
)

// OwnStarter reads the folder that the rubric names as its starter, if it names one.
func OwnStarter(a *assignment.Assignment) ([]intake.File, error) {
	if a.Rubric.Starter == "" {
		return nil, nil
	}
	files, err := run.ReadProvided(filepath.Join(a.Dir, a.Rubric.Starter))
	if err != nil {
		return nil, a.Rubric.Errorf([]any{"starter"}, "cannot read the folder %s: %v", a.Rubric.Starter, err)
	}
	return files, nil
}

// BuiltInStarters returns the starters of the built-in language for the forms that the rubric accepts.
func BuiltInStarters(a *assignment.Assignment) []lang.Starter {
	return slices.DeleteFunc(slices.Clone(a.Reference.Starters), func(s lang.Starter) bool {
		return a.Rubric.Forms[s.Name].Adapter == ""
	})
}

// Starter returns the files that a student starts from: the instructor's starter, or a
// built-in one, or else the expected files with a line for the name. The provided
// files come with each. form chooses among the rubric's forms, and may be empty.
func Starter(a *assignment.Assignment, form string) (Files, error) {
	forms := a.Rubric.Expect.Forms
	chosen := slices.IndexFunc(forms, func(f intake.Form) bool { return form == "" || strings.EqualFold(f.Name, form) })
	if chosen < 0 {
		var names []string
		for _, f := range forms {
			names = append(names, f.Name)
		}
		return nil, fmt.Errorf("--lang is %s", strings.Join(names, " or "))
	}
	own, err := OwnStarter(a)
	if err != nil {
		return nil, err
	}
	own = inForm(own, forms, forms[chosen])
	files := Files{}
	builtIn := BuiltInStarters(a)
	switch i := slices.IndexFunc(builtIn, func(s lang.Starter) bool { return s.Name == forms[chosen].Name }); {
	case len(own) > 0:
		files.addAll(own)
	case i >= 0:
		if files, err = Layers(builtIn[i].Layers...); err != nil {
			return nil, err
		}
		if self, err := os.Executable(); err == nil && builtIn[i].PathFile != "" {
			files[builtIn[i].PathFile] = []byte(self + "\n")
		}
	default:
		files = skeleton(a, forms[chosen])
	}
	files.addAll(a.Provided)
	return files, nil
}

// inForm picks one form's files from a starter that consists of folders named after forms. Any other starter is for all forms.
func inForm(starter []intake.File, forms []intake.Form, form intake.Form) (picked []intake.File) {
	for _, f := range starter {
		folder, rest, nested := strings.Cut(f.Name, "/")
		if !nested || !slices.ContainsFunc(forms, func(form intake.Form) bool { return form.Name == folder }) {
			return starter
		}
		if folder == form.Name {
			f.Name = rest
			picked = append(picked, f)
		}
	}
	return picked
}

func (f Files) addAll(files []intake.File) {
	for _, file := range files {
		f[file.Name] = file.Data()
	}
}

// commentStarts has, for a way to start a comment, the endings of the files that use it.
var commentStarts = map[string]string{
	"//": ".c .h .cc .cpp .java .js .ts .rs .go .scala .kt", "#": ".py .rb .sh .pl",
	";": ".ss .scm .rkt", "--": ".hs .lua", "~": ".mouse", "(*": ".ml",
}

// skeleton returns the files that form expects. A form that takes any project gets a page that says so.
func skeleton(a *assignment.Assignment, form intake.Form) Files {
	files := Files{}
	for _, name := range form.Files {
		if name == intake.ManifestName {
			files["README.md"], _ = templates.ReadFile("any-language.md") // it is embedded
			continue
		}
		files[name] = nil
		for start, endings := range commentStarts {
			if slices.Contains(strings.Fields(endings), path.Ext(name)) {
				end := map[string]string{"(*": " *)"}[start]
				files[name] = fmt.Appendf(nil, "%s %s%s\n", start, nameLabel(a), end)
			}
		}
	}
	return files
}

func nameLabel(a *assignment.Assignment) string { return cmp.Or(a.Reference.NameLabel, "Author:") }
