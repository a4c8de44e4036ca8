package class

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/course/roster"
	"github.com/mousegrade/mousegrade/internal/files/pattern"
)

// add makes a row for someone who has no submission to take a name from.
func (e *enrolment) add(p roster.Person, hasNamesake bool) *member {
	m := new(member)
	m.Row.Name = e.freeName(p, hasNamesake)
	e.members = append(e.members, m)
	return m
}

const maxNameRunes = 60

// device matches the names that Windows keeps for itself.
var device = pattern.Lazy(`^(con|prn|aux|nul|(com|lpt)\d)$`)

// freeName returns a name like "doe-jane" that is safe as a file name.
func (e *enrolment) freeName(p roster.Person, hasNamesake bool) string {
	words := roster.Words(p.Name)
	if len(words) > 1 {
		cut := max(0, len(words)-max(1, len(roster.Words(p.Family))))
		words = slices.Concat(words[cut:], words[:cut])
	}
	mailbox, _, _ := strings.Cut(p.Email, "@")
	if len(words) < 2 || hasNamesake || e.taken[strings.Join(words, "-")] {
		words = append(words, roster.Words(cmp.Or(p.Login(), p.ID(), mailbox))...)
	}
	if len(words) == 0 || len(words) == 1 && device().MatchString(words[0]) {
		words = append(words, "student")
	}
	runes := []rune(strings.Join(words, "-"))
	base := string(runes[:min(len(runes), maxNameRunes)])
	name := base
	for n := 2; e.taken[name]; n++ {
		name = fmt.Sprintf("%s-%d", base, n)
	}
	e.taken[name] = true
	return name
}

// some lists a few of n things, so that a flag stays short in a class of any size.
func some(n int, name func(i int) string) string {
	const most = 4
	var names []string
	for i := range min(n, most) {
		names = append(names, name(i))
	}
	if n > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names, ", "), n-most)
	}
	return strings.Join(names, ", ")
}

func rowNames(members []*member) string {
	return some(len(members), func(i int) string { return members[i].Row.Name })
}

// othersIn lists a group without its member m.
func othersIn(group []*member, m *member) string {
	self := slices.Index(group, m)
	return some(len(group)-1, func(i int) string {
		if i >= self {
			i++
		}
		return group[i].Row.Name
	})
}
