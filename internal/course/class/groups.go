package class

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/course/review"
	"github.com/mousegrade/mousegrade/internal/course/roster"
)

// A download has one entry for a group. On Canvas it has the group's name and one
// member's id. On Moodle it has the group's name and the group's id, which looks
// just like a participant's. Neither says who the members are: the roster does.

// loadGroups gives the people on the roster their groups. A list of groups can also stand in for the roster.
func (e *enrolment) loadGroups() error {
	if e.Groups == "" {
		if e.roster != nil {
			e.roster.FindGroupColumn(e.entryNames())
		}
		return nil
	}
	list, err := e.readList("groups", e.Groups)
	if err != nil {
		return err
	}
	if !list.HasGroups() {
		return fmt.Errorf(`%s:%d: there is no column "Group", "Team" or "group_name"`, e.Groups, list.Lines[0])
	}
	if e.roster == nil {
		e.roster = list
		return nil
	}
	people := e.roster.People
	index, groups := roster.NewIndex(people), make([]string, len(people))
	for _, p := range list.People {
		if found := findListed(index, people, p, list.System() != "" && list.System() == e.roster.System()); len(found) == 1 {
			groups[found[0]] = p.Group
		} else if e.download.Class {
			e.notef("Line %d of the groups file, %s, fits no one student on the roster, and was left out.", p.Line, p)
		}
	}
	for i := range people {
		people[i].Group = groups[i]
	}
	return nil
}

// findListed finds on the roster a person from another list.
func findListed(index *roster.Index, people []roster.Person, p roster.Person, sameIDs bool) []int {
	if sameIDs {
		return slices.DeleteFunc(slices.Clone(index.ByID(p.ID())), func(i int) bool { return !sameNumber(people[i].ID(), p.ID()) })
	}
	candidates := [][]int{index.ByLogin(p.Login()), index.ByEmail(p.Email)}
	for _, id := range p.IDs {
		// Two systems can give one number to different people.
		candidates = append(candidates, slices.DeleteFunc(slices.Clone(index.ByID(id)), func(i int) bool {
			return p.Name != "" && people[i].Name != "" && !slices.Contains(index.Resembling(roster.Words(p.Name)), i)
		}))
	}
	for _, found := range candidates {
		if len(found) == 1 {
			return found
		}
	}
	return index.ByName(p.Name)
}

func (e *enrolment) entryNames() (names []string) {
	for _, work := range e.download.Submissions {
		names = append(names, work.Name)
		for _, s := range work.Students {
			names = append(names, s.Name)
		}
	}
	return names
}

// entryName is the name of the student or group as the download has it.
func (m *member) entryName() string {
	if len(m.Work.Students) > 0 {
		return cmp.Or(m.Work.Students[0].Name, m.Work.Name)
	}
	return m.Work.Name
}

// groupsNamed returns the members of each group that an entry can be named after, as "mouse-team-red" is.
func (x *matcher) groupsNamed(name string) [][]int {
	words := roster.Words(name)
	for cut, word := range words {
		if groups := x.groups[strings.Join(words[cut:], "")]; groups != nil || !x.common[word] {
			return groups
		}
	}
	return nil
}

// indexGroups lists the members of each group, under its name without spaces and punctuation.
func indexGroups(people []roster.Person) map[string][][]int {
	index := map[string][][]int{}
	for i, p := range people {
		key := strings.Join(roster.Words(p.Group), "")
		at := slices.IndexFunc(index[key], func(group []int) bool { return people[group[0]].Group == p.Group })
		if at >= 0 {
			index[key][at] = append(index[key][at], i)
		} else if p.Group != "" {
			index[key] = append(index[key], []int{i})
		}
	}
	return index
}

// findOwner is find for an entry that can also be a group's. The group's first member stands for it.
func (x *matcher) findOwner(m *member) finding {
	f := x.find(m)
	if !m.handedIn || f.sure() && !x.moodleTeams {
		return f
	}
	switch groups := x.groupsNamed(m.entryName()); {
	case len(groups) == 1:
		return finding{groups[0][:1], byName}
	case len(groups) > 1:
		return finding{roster.Union(groups...), doubtful}
	}
	return f
}

// isNamedAfterGroup reports whether a matched submission has the name of its student's group.
func (x *matcher) isNamedAfterGroup(m *member) bool {
	return slices.ContainsFunc(x.groupsNamed(m.entryName()), func(group []int) bool {
		return x.people[group[0]].Group == m.person.Group
	})
}

// isNamedAfterStudent reports whether a Canvas entry has its student's name. Old versions drop the letters beyond ASCII.
func isNamedAfterStudent(m *member) bool {
	ascii := strings.Map(func(c rune) rune {
		if c > '~' {
			return -1
		}
		return c
	}, m.person.Name)
	names := roster.NewIndex([]roster.Person{*m.person, {Name: ascii}})
	return m.claim.Name == "" || m.person.Name == "" || len(names.ByName(m.claim.Name))+len(names.ByShortName(m.claim.Name)) > 0
}

// A team is the rows of one group on the roster.
type team struct {
	name              string
	submitters, other []*member
}

func (e *enrolment) teams() (teams []*team) {
	byName := map[string]*team{}
	for _, m := range e.members {
		if m.person == nil || m.person.Group == "" {
			continue
		}
		key := m.person.Group
		if byName[key] == nil {
			byName[key] = &team{name: m.person.Group}
			teams = append(teams, byName[key])
		}
		if t := byName[key]; m.Work != nil {
			t.submitters = append(t.submitters, m)
		} else {
			t.other = append(t.other, m)
		}
	}
	return teams
}

// shareWithinGroups gives the work of each group to all its members.
func (e *enrolment) shareWithinGroups(x *matcher) {
	const largestTeam = 5
	teams := e.teams()
	single, several, named := 0, 0, false
	for _, t := range teams {
		if len(t.submitters) == 1 {
			single++
		} else if len(t.submitters) > 1 {
			several++
		}
		named = named || slices.ContainsFunc(t.submitters, x.isNamedAfterGroup)
	}
	// A column "Group" on a plain list can also mean lab sections.
	declared := named || e.Groups != "" || x.moodleTeams || e.roster.System() != e.roster.LMS
	if !declared && several > single {
		e.notef("The roster's groups were not used, as most of them have several submissions. To share work within them, give the file as --groups.")
		return
	}
	strangers := e.findStrangeNames(x)
	for _, t := range teams {
		doubt := ""
		switch {
		case len(t.submitters) == 0:
			for i := 0; named && i < len(t.other); i++ {
				t.other[i].Row.Group = t.name // Canvas would copy one member's 0 to the others
			}
			continue
		case len(t.submitters) > 1:
			for _, m := range t.other {
				m.flagf(review.Group, "Handed in nothing, and the group %q has several submissions: %s.", t.name, rowNames(t.submitters))
			}
			continue
		case slices.Contains(strangers, t.submitters[0]):
			doubt = fmt.Sprintf("Is in the group %q, but its work came under the name %q. Are the groups those of this assignment?", t.name, t.submitters[0].entryName())
		case e.download.LMS == roster.Moodle && t.submitters[0].claim.ID == "":
			doubt = fmt.Sprintf("Is in %q, where Moodle puts everyone without a group, so the work may be another student's.", t.name)
		case !declared && len(t.other) > 0 && (several > 0 || len(t.other) >= largestTeam):
			doubt = fmt.Sprintf("Shares work within the roster's group %q, which may be a section and not a team. If it is a team, give the file as --groups.", t.name)
		}
		e.share(t, x.isNamedAfterGroup(t.submitters[0]), doubt)
	}
	e.flagUnknownMembers(x, strangers, named)
}

func (e *enrolment) share(t *team, named bool, doubt string) {
	first := t.submitters[0]
	if named {
		if e.download.LMS == roster.Moodle {
			first.Row.Upload, first.claim.ID = report.Upload{Owner: first.claim.ID}, ""
		}
		first.claim.Name = ""
		delete(e.taken, strings.ToLower(first.Row.Name))
		first.Row.Name = e.freeName(*first.person, false)
	}
	for _, m := range append(t.other, first) {
		m.Work, m.Row.Group, m.Row.Upload = first.Work, t.name, first.Row.Upload
		if len(t.other) > 0 {
			m.notef("This is the submission of your group.")
		}
		if doubt != "" {
			m.flagf(review.Group, "%s", doubt)
		}
	}
}

// findStrangeNames returns those whose Canvas entry has neither their name nor
// their group's. Such an entry is the work of a group that the roster lacks.
func (e *enrolment) findStrangeNames(x *matcher) (strangers []*member) {
	for _, m := range e.members {
		if e.download.LMS != roster.Canvas || !m.handedIn || m.person == nil || isNamedAfterStudent(m) || x.isNamedAfterGroup(m) {
			continue
		}
		strangers, m.Row.Group = append(strangers, m), m.entryName()
		if other := m.Work.CanvasAttachment().OtherUser; len(x.ByID(other)) > 0 {
			m.flagf(review.Match, "The entry's name can also be read as that of user %s. %s", other, settle)
		}
	}
	return strangers
}

// flagUnknownMembers keeps a 0 from anyone who may be in a group that handed in.
func (e *enrolment) flagUnknownMembers(x *matcher, strangers []*member, named bool) {
	for _, m := range e.members {
		switch {
		case m.Work != nil:
		case len(strangers) > 0:
			names := some(len(strangers), func(i int) string { return fmt.Sprintf("%q", strangers[i].entryName()) })
			m.flagf(review.Group, "May be in a group whose members are not known: %s. Give Canvas's export of the group set as --groups.", names)
		case len(x.groups[strings.Join(roster.Words(m.person.Group), "")]) > 1:
			m.flagf(review.Group, "Is in the group %q, and another has nearly that name. Are they one?", m.person.Group)
		case named && m.person.Group == "":
			m.flagf(review.Group, "Groups handed in this assignment, and this student's group is not known.")
		}
	}
}

// noteUploads records by which entry the LMS takes each submitter's feedback.
func (e *enrolment) noteUploads() {
	for _, m := range e.members {
		switch {
		case !m.handedIn || m.claim.ID == "":
		case e.download.LMS == roster.Canvas:
			if file := m.Work.CanvasAttachment(); file.ID != "" {
				m.Row.Upload = report.Upload{Owner: m.claim.ID, ID: file.ID, Name: file.Name}
			}
		case e.hasMoodleTeams():
			m.Row.Upload = report.Upload{Owner: m.claim.ID}
		}
	}
}

// hasMoodleTeams relies on a worksheet having a group column only if groups hand in.
func (e *enrolment) hasMoodleTeams() bool {
	return e.download.LMS == roster.Moodle && e.roster != nil && e.roster.LMS == roster.Moodle && e.roster.HasGroups()
}

// flagPossibleMoodleGroups is for a Moodle download without its worksheet. Its ids
// count as participants' only if most entries are known to have a person's name.
func (e *enrolment) flagPossibleMoodleGroups() {
	if e.download.LMS != roster.Moodle || e.roster != nil && e.roster.LMS == roster.Moodle {
		return
	}
	withID := slices.DeleteFunc(slices.Clone(e.members), func(m *member) bool { return !m.handedIn || m.claim.ID == "" })
	people := 0
	for _, m := range withID {
		// With blind marking, every entry has the same word for a name.
		blind := m.claim.Name == "" || len(withID) > 1 && !slices.ContainsFunc(withID, func(o *member) bool { return o.claim.Name != m.claim.Name })
		if blind || m.person != nil || slices.Contains(e.headers[m.Work].members, m) {
			people++
		}
	}
	for i := 0; i < len(withID) && 2*people <= len(withID); i++ {
		withID[i].flagf(review.Group, "The id in the entry's name may be a group's and not a participant's. Give the grading worksheet as --roster.")
	}
}
