package class

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/course/names"
	"github.com/mousegrade/mousegrade/internal/course/review"
	"github.com/mousegrade/mousegrade/internal/course/roster"
)

// A header holds the authors that a submission's files name.
type header struct {
	sure, unsure []string
	members      []*member // those among sure who are one known student
}

// readHeader finds the authors without the help of the class list. With it, a
// comment that thanks a classmate would make them a partner.
func readHeader(finder names.Finder, m *member) header {
	var h header
	for _, f := range m.Work.Files {
		head := top(f.Text)
		found := finder.Find(f.Name, head)
		if len(found.Names) == 0 && head != f.Text {
			found = finder.Find(f.Name, f.Text)
		}
		list := &h.sure
		if found.Unsure != "" {
			list = &h.unsure
		}
		for _, name := range found.Names {
			if !slices.ContainsFunc(*list, func(other string) bool { return roster.SameWords(name, other) }) {
				*list = append(*list, name)
			}
		}
	}
	return h
}

// top returns the lines where a header usually is, which spares reading whole files.
func top(text string) string {
	const headerLines = 40
	if lines := strings.SplitN(text, "\n", headerLines+1); len(lines) > headerLines {
		return text[:len(text)-len(lines[headerLines])]
	}
	return text
}

// author finds whom a name in a header means.
func (d directory) author(name string) []*member {
	if found := d.ByKey(name); len(found) > 0 {
		return d.pick(found)
	}
	return d.pick(d.ByShortName(name))
}

// A mention is a header's naming of a student who has no work.
type mention struct {
	by   *member
	sure bool
}

func (e *enrolment) findPartners() {
	for _, m := range e.members {
		if m.handedIn {
			e.headers[m.Work] = readHeader(e.Names, m)
		}
	}
	if e.Pairs && e.roster == nil {
		e.addNamedPartners()
	}
	everyone, mentions := e.directory(), map[*member][]mention{}
	for _, m := range e.members {
		if m.handedIn {
			e.collectMentions(everyone, m, mentions)
		}
	}
	sharing := map[*member][]*member{}
	for _, m := range e.members {
		if by := e.pair(m, mentions[m]); by != nil {
			sharing[by] = append(sharing[by], m)
		}
	}
	for by, partners := range sharing {
		if len(partners) > 1 {
			by.flagf(review.Partner, "Its grade also goes to %s, which is more than a pair.", rowNames(partners))
			for _, m := range partners {
				m.flagf(review.Partner, "Shares the grade of %s with more than one partner.", by.Row.Name)
			}
		}
	}
}

func (e *enrolment) collectMentions(everyone directory, m *member, mentions map[*member][]mention) {
	h := e.headers[m.Work]
	var strangers []string
	for i, name := range slices.Concat(h.sure, h.unsure) {
		found, sure := everyone.author(name), i < len(h.sure)
		if slices.Contains(found, m) {
			found = []*member{m} // and not a namesake
		}
		if sure && len(found) == 1 {
			h.members = append(h.members, found[0])
		} else if sure && len(found) == 0 && (len(h.sure) > 1 || len(roster.Words(name)) >= 4) {
			// "Rick Roe" may be the Richard Roe who seems to be missing, and four words may be two names.
			found = slices.DeleteFunc(everyone.pick(everyone.Resembling(roster.Words(name))), func(o *member) bool { return o.Work != nil })
			strangers, sure = append(strangers, name), false
		}
		for _, named := range found {
			if !slices.ContainsFunc(mentions[named], func(earlier mention) bool { return earlier.by == m }) && named.Work == nil {
				mentions[named] = append(mentions[named], mention{m, sure && len(found) == 1})
			}
		}
	}
	e.headers[m.Work] = h
	// One unknown name can be the student's own, spelled in another way.
	if e.Pairs && (len(strangers) > 1 || len(strangers) == 1 && slices.Contains(h.members, m)) {
		m.flagf(review.Partner, "Its header names %s, whom no row matches.", some(len(strangers), func(i int) string { return fmt.Sprintf("%q", strangers[i]) }))
	}
}

// pair gives a missing student the work that names them, and returns who handed it in.
func (e *enrolment) pair(m *member, mentions []mention) *member {
	sure := slices.DeleteFunc(slices.Clone(mentions), func(n mention) bool { return !n.sure })
	where := some(len(mentions), func(i int) string { return mentions[i].by.Row.Name })
	switch {
	case len(mentions) == 0:
	case len(sure) == 0:
		m.flagf(review.Partner, "Handed in nothing, but may be the one named in the header of %s.", where)
	case len(sure) > 1:
		m.flagf(review.Partner, "Handed in nothing, and is named in the header of more than one submission: %s.", where)
	case !e.Pairs:
		m.flagf(review.Partner, "Handed in nothing, but is named in the header of %s. With --pairs, both get its grade.", sure[0].by.Row.Name)
	default:
		m.Work = sure[0].by.Work
		m.notef("This submission names you as an author, so its grade is also yours.")
		return sure[0].by
	}
	return nil
}

// addNamedPartners makes rows for partners when there is no roster. A name counts if
// only one header has it, and that header also names the student who handed the work in.
func (e *enrolment) addNamedPartners() {
	everyone := e.directory()
	var all []roster.Person
	for _, m := range everyone.members {
		for i := 0; m.handedIn && i < len(e.headers[m.Work].sure); i++ {
			all = append(all, roster.Person{Name: e.headers[m.Work].sure[i]})
		}
	}
	named := roster.NewIndex(all)
	for _, m := range everyone.members {
		sure := e.headers[m.Work].sure
		if !m.handedIn || !slices.ContainsFunc(sure, func(name string) bool { return slices.Contains(everyone.author(name), m) }) {
			continue
		}
		for _, name := range sure {
			if len(everyone.author(name)) == 0 && len(named.ByName(name)) == 1 && len(roster.Words(name)) > 1 {
				partner := e.add(roster.Person{Name: name}, false)
				partner.claim.Name = name
				partner.flagf(review.Partner, "Is known only from the header of %s. Give --roster to check such names.", m.Row.Name)
			}
		}
	}
}

// fingerprint is the same for work that differs only in white space and its authors' names.
func (e *enrolment) fingerprint(work *intake.Submission) (sum [sha256.Size]byte, ok bool) {
	var blanks []string
	for _, name := range slices.Concat(e.headers[work].sure, e.headers[work].unsure) {
		blanks = append(blanks, name, "")
	}
	anonymous, h := strings.NewReplacer(blanks...), sha256.New()
	for _, f := range substance(work) {
		if text := strings.Join(strings.Fields(anonymous.Replace(f.Text)), ""); text != "" {
			fmt.Fprintf(h, "%q %d %s", f.Name, len(text), text)
			ok = true
		}
	}
	return [sha256.Size]byte(h.Sum(nil)), ok
}

// substance returns the files to compare: the expected ones, or all if most of the
// text is in others. That is so when only a manifest is expected.
func substance(work *intake.Submission) []intake.File {
	size := map[bool]int{}
	for _, f := range work.Files {
		size[f.Expected] += len(f.Text)
	}
	if size[true] < size[false] {
		return work.Files
	}
	return slices.DeleteFunc(slices.Clone(work.Files), func(f intake.File) bool { return !f.Expected })
}

func (e *enrolment) flagIdentical() {
	groups := map[[sha256.Size]byte][]*member{}
	for _, m := range e.members {
		if !m.handedIn {
			continue
		}
		if sum, ok := e.fingerprint(m.Work); ok {
			groups[sum] = append(groups[sum], m)
		}
	}
	for _, group := range groups {
		if len(group) == 1 || e.arePartners(group) {
			continue
		}
		for _, m := range group {
			m.flagf(review.Identical, "The same files, apart from names and white space, as %s.", othersIn(group, m))
		}
	}
}

// arePartners reports whether the members are one group on the roster, or each member's header names them all.
func (e *enrolment) arePartners(group []*member) bool {
	inOtherTeam := func(m *member) bool { return m.person == nil || m.person.Group != group[0].person.Group }
	if (e.Groups != "" || e.hasMoodleTeams()) && !slices.ContainsFunc(group, inOtherTeam) && group[0].person.Group != "" {
		return true
	}
	for _, m := range group {
		for _, named := range group {
			if !slices.Contains(e.headers[m.Work].members, named) {
				return false
			}
		}
	}
	return true
}
