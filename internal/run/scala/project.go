package scala

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/course/intake"
)

// A project is the Scala files of a submission.
type project struct {
	units     []*unit          // the course's files first
	providers map[string]*unit // the file that is taken to define each top-level name
	ambient   []*unit
}

func newProject(files []intake.File) *project {
	p := &project{providers: map[string]*unit{}}
	taken := map[string]bool{}
	for _, file := range slices.SortedStableFunc(slices.Values(files), func(a, b intake.File) int { return rank(a) - rank(b) }) {
		if !strings.EqualFold(path.Ext(file.Name), ".scala") {
			continue
		}
		stem := strings.TrimSuffix(plainName(file.Name), path.Ext(file.Name))
		name := stem
		if taken[strings.ToLower(name)] || rank(file) > 0 && isCourseClass(name) {
			name = fmt.Sprintf("%s-%d", stem, len(p.units))
		}
		taken[strings.ToLower(name)] = true
		p.units = append(p.units, &unit{
			name: name + ".scala", original: file.Text, text: file.Text, code: mask(file.Text), expected: rank(file) == 0,
		})
	}
	p.unpackage()
	p.findProviders()
	return p
}

func isCourseClass(name string) bool {
	return slices.ContainsFunc(courseClasses, func(c courseClass) bool { return c.name == name })
}

// rank puts the course's files first, and then those that lie nearest to them.
func rank(file intake.File) int {
	if name, ok := strings.CutSuffix(file.Name, ".scala"); ok && isCourseClass(name) {
		return 0
	}
	return 1 + strings.Count(file.Name, "/")
}

func (p *project) unpackage() {
	packages, defined := map[string]bool{}, map[string]bool{}
	for _, name := range suppliedClasses {
		defined[name] = true
	}
	for _, class := range courseClasses {
		defined[class.name] = true
	}
	for _, u := range p.units {
		for _, name := range u.leavePackage() {
			packages[name] = true
		}
		u.survey()
		for _, name := range u.defines {
			defined[name] = true
		}
	}
	if len(packages) > 0 {
		for _, u := range p.units {
			u.dropQualifiers(packages, defined)
		}
	}
}

// findProviders leaves out a file that defines again what one of the course's
// files does, such as an old copy. Otherwise a name goes to the file that is
// called after it, or else to the first.
func (p *project) findProviders() {
	for _, u := range p.units {
		rival := func(name string) bool { return p.providers[name] != nil && p.providers[name].expected }
		if !u.expected && slices.ContainsFunc(u.defines, rival) {
			continue
		}
		for _, name := range u.defines {
			if p.providers[name] == nil || u.name == name+".scala" {
				p.providers[name] = u
			}
		}
		if u.ambient {
			p.ambient = append(p.ambient, u)
		}
	}
}

func (p *project) file(class courseClass) *unit {
	if i := slices.IndexFunc(p.units, func(u *unit) bool { return u.name == class.file() }); i >= 0 {
		return p.units[i]
	}
	return nil
}

// A scope says what a stage may be compiled with, besides its helper files.
type scope struct {
	siblings bool // the files of the other stages, instead of stand-ins
	copies   bool // the student's Token, Lexeme and Node, instead of ours
}

// closure gives a file, followed by the files in scope that it uses, directly or not.
func (p *project) closure(first *unit, s scope) []*unit {
	wanted := map[*unit]bool{first: true}
	want := func(u *unit, queue []*unit) []*unit {
		if u == nil || wanted[u] || u.expected && !s.siblings {
			return queue
		}
		wanted[u] = true
		return append(queue, u)
	}
	queue := []*unit{first}
	for _, u := range p.ambient {
		queue = want(u, queue)
	}
	for i := 0; i < len(queue); i++ {
		for name := range queue[i].mentions {
			if !slices.Contains(first.defines, name) && (s.copies || !slices.Contains(suppliedClasses, name)) {
				queue = want(p.providers[name], queue)
			}
		}
	}
	others := slices.DeleteFunc(slices.Clone(p.units), func(u *unit) bool { return u == first || !wanted[u] })
	return append([]*unit{first}, others...)
}

// dialects orders the dialects for a stage, the likelier first. A student uses one
// dialect throughout, so the other files decide for a file that could be either.
func (p *project) dialects(own *unit) []dialect {
	others := slices.ContainsFunc(p.units, func(u *unit) bool { return u.expected && u.isNew() }) ||
		slices.ContainsFunc(p.closure(own, scope{}), (*unit).isNew)
	if own.isNew() || others && !oldSyntax.MatchString(own.code) {
		return []dialect{scala3, scala2}
	}
	return dialects
}
