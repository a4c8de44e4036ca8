package class

import (
	"cmp"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/course/review"
	"github.com/mousegrade/mousegrade/internal/course/roster"
)

// Evidence for a match, strongest first.
const (
	byInstructor = iota
	byID
	byLogin
	byEmail
	byName
	byPart
	doubtful // never enough
)

// A finding holds the people whom a submission may belong to.
type finding struct {
	people   []int
	evidence int
}

func (f finding) sure() bool { return len(f.people) == 1 && f.evidence != doubtful }

type matcher struct {
	*roster.Index
	people []roster.Person
	closed bool // the roster and the download use the same ids, so only the id counts
	// Without trustIDs an id can be equal by chance, as another system's or a Moodle group's.
	trustIDs bool
	common   map[string]bool // words in most submissions' names, such as the assignment's

	groups      map[string][][]int // see indexGroups
	moodle      bool               // the download and the roster are both Moodle's
	moodleTeams bool               // and groups hand in
}

func (e *enrolment) newMatcher() *matcher {
	x := &matcher{Index: roster.NewIndex(e.roster.People), people: e.roster.People, common: map[string]bool{}}
	lms := e.download.LMS
	x.closed = lms == e.roster.System() && (lms == roster.Canvas || lms == roster.Moodle)
	x.moodle, x.moodleTeams = x.closed && lms == roster.Moodle, e.hasMoodleTeams()
	if e.download.Class {
		x.groups = indexGroups(x.people)
	}
	x.trustIDs = x.closed && lms == roster.Canvas || lms == roster.Gradescope
	count := map[string]int{}
	for _, work := range e.download.Submissions {
		for _, w := range slices.Compact(slices.Sorted(slices.Values(roster.Words(work.Name)))) {
			count[w]++
			x.common[w] = count[w] > 1 && 2*count[w] > len(e.download.Submissions)
		}
	}
	return x
}

func (x *matcher) find(m *member) finding {
	s := m.claim
	ids := slices.DeleteFunc(slices.Clone(x.ByID(s.ID)), func(i int) bool {
		return x.closed && !sameNumber(x.people[i].ID(), s.ID) || !x.trustIDs && x.contradicts(s.Name, i)
	})
	logins := x.ByLogin(s.Login)
	if logins == nil {
		logins = roster.Union(x.ByEmail(s.Login), x.ByID(s.Login))
	}
	found := finding{evidence: doubtful}
	mailbox, _, _ := strings.Cut(s.Email, "@")
	for _, f := range []finding{{ids, byID}, {logins, byLogin}, {x.ByEmail(s.Email), byEmail}, {x.ByName(s.Name), byName}} {
		// Weaker evidence may only choose among those that stronger evidence found.
		both := slices.DeleteFunc(slices.Clone(f.people), func(i int) bool { return !slices.Contains(found.people, i) })
		if len(found.people) == 0 && len(f.people) > 0 {
			found = f
		} else if len(both) > 0 {
			found.people = both
		}
	}
	if s.ID == "" && s.Login == "" && s.Email == "" {
		found = x.findByFolder(cmp.Or(s.Name, m.Row.Name))
	} else if len(found.people) == 0 {
		found = finding{roster.Union(x.ByShortName(s.Name), x.ByLogin(mailbox)), byPart}
	}
	if x.closed && s.ID != "" && found.evidence != byID || len(found.people) == 0 {
		found.evidence = doubtful
	}
	if len(found.people) == 0 {
		found.people = x.resembling(s.Name+" "+s.Login+" "+mailbox+" "+m.Row.Name, x.ByID(s.ID))
	}
	return found
}

func sameNumber(a, b string) bool { return strings.TrimLeft(a, "0") == strings.TrimLeft(b, "0") }

// contradicts reports whether an entry with this name cannot be that of person i.
// Blind marking calls everyone by one word, such as "Participant", which says nothing.
func (x *matcher) contradicts(name string, i int) bool {
	p, words := x.people[i], roster.Words(name)
	switch {
	case x.moodleTeams && p.Name == "": // old versions have an entry for each member, as "Team Red-Participant"
		return !roster.HasWords(name, p.Group)
	case len(words) == 0, len(words) == 1 && x.common[words[0]], p.Name == "":
		return false
	case x.moodle: // a group can be named after a student whose number it has by chance
		return !roster.HasWords(name, p.Name) && !slices.Contains(roster.Union(x.ByName(name), x.ByShortName(name)), i)
	}
	return !slices.Contains(x.Resembling(words), i)
}

// findByFolder reads a name such as "doe-jane", "jdoe" or "mouse-jdoe".
func (x *matcher) findByFolder(name string) finding {
	if people := x.ByKey(name); len(people) > 0 {
		return finding{people, byName}
	}
	if people := x.ByShortName(name); len(people) > 0 {
		return finding{people, byPart}
	}
	// The longest parts that name someone: "jane-doe" must hide the login "jane".
	var sure, unsure []int
	words := roster.Words(name)
	reached := 0
	for from := range words {
		for to := len(words); to > max(from, reached); to-- {
			for _, i := range x.byPart(words[from:to]) {
				reached = to
				if x.stands(i, words[from:to], slices.Concat(words[:from], words[to:])) {
					sure = append(sure, i)
				} else {
					unsure = append(unsure, i)
				}
			}
		}
	}
	if len(unsure) > 0 {
		return finding{x.resembling(name, slices.Concat(sure, unsure)), doubtful}
	}
	return finding{roster.Union(sure), byPart}
}

func (x *matcher) byPart(words []string) []int {
	const shortestID = 4 // a smaller number is more likely the assignment's
	if len(words) == 1 && (x.common[words[0]] || isNumber(words[0]) && len(words[0]) < shortestID) {
		return nil
	}
	return roster.Union(x.ByKey(strings.Join(words, "-")), x.ByLogin(strings.Join(words, ".")), x.ByLogin(strings.Join(words, "_")))
}

// stands reports whether a part that names person i is enough. It is not if the
// rest could be more of a name: "roe-jane" is not the student whose login is "jane".
func (x *matcher) stands(i int, part, rest []string) bool {
	if len(part) == 1 && !roster.HasWords(x.people[i].Name, part[0]) {
		return true
	}
	return !slices.ContainsFunc(rest, func(w string) bool { return !x.common[w] && !strings.ContainsAny(w, "0123456789") })
}

func isNumber(s string) bool { return strings.Trim(s, "0123456789") == "" }

// resembling adds to people those who share a word of their name with text.
func (x *matcher) resembling(text string, people []int) []int {
	words := slices.DeleteFunc(roster.Words(text), func(w string) bool { return x.common[w] })
	return roster.Union(people, x.Resembling(words))
}

// matchRoster gives each submission its person, and adds a row for everyone left.
func (e *enrolment) matchRoster() error {
	if e.roster == nil {
		return nil
	}
	x := e.newMatcher()
	findings, err := e.matchesByInstructor(x)
	if err != nil {
		return err
	}
	claims := make([][]*member, len(x.people)) // for each person, the submissions with the strongest evidence
	for _, m := range e.members {
		if _, settled := findings[m]; !settled {
			findings[m] = x.findOwner(m)
		}
		if f := findings[m]; f.sure() {
			if rivals := &claims[f.people[0]]; len(*rivals) == 0 || f.evidence < findings[(*rivals)[0]].evidence {
				*rivals = []*member{m}
			} else if f.evidence == findings[(*rivals)[0]].evidence {
				*rivals = append(*rivals, m)
			}
		}
	}
	doubts := make([][]*member, len(x.people))
	for _, m := range e.members {
		f := findings[m]
		if f.sure() && slices.Equal(claims[f.people[0]], []*member{m}) {
			m.person = &x.people[f.people[0]]
		} else if f.evidence != byInstructor {
			x.flagUnmatched(m, f, claims)
			for _, i := range f.people {
				doubts[i] = append(doubts[i], m)
			}
		}
	}
	if e.download.Class {
		e.addMissing(x, claims, doubts)
		e.shareWithinGroups(x)
		e.flagNamedByStrays(x)
	}
	return nil
}

const settle = "Settle it with `match:` in the overrides file."

func (x *matcher) flagUnmatched(m *member, f finding, claims [][]*member) {
	people := f.people
	if f.evidence == doubtful {
		people = slices.DeleteFunc(slices.Clone(people), func(i int) bool { return len(claims[i]) == 1 })
	}
	who := some(len(people), func(i int) string { return x.people[people[i]].String() })
	switch {
	case len(people) == 0:
		m.flagf(review.Match, "Matches nobody on the roster. %s", settle)
	case f.sure():
		rivals := slices.DeleteFunc(slices.Clone(claims[people[0]]), func(r *member) bool { return r == m })
		m.flagf(review.Match, "Fits %s on the roster, and so does %s. %s", who, rowNames(rivals), settle)
	case f.evidence == doubtful:
		m.flagf(review.Match, "Matches nobody on the roster for certain; it may be %s. %s", who, settle)
	default:
		m.flagf(review.Match, "Is ambiguous: it fits %s on the roster. %s", who, settle)
	}
}

func (e *enrolment) addMissing(x *matcher, claims, doubts [][]*member) {
	absent := 0
	for i := range x.people {
		p := &x.people[i]
		if len(claims[i]) == 1 {
			continue
		}
		absent++
		m := e.add(*p, len(x.ByName(p.Name)) > 1)
		m.person = p
		if len(doubts[i]) > 0 {
			m.flagf(review.Match, "May have handed in %s. %s", rowNames(doubts[i]), settle)
		}
	}
	if absent == len(x.people) && len(e.download.Submissions) > 0 {
		e.notef("No submission matches anyone on the roster. Is it the export of this course and assignment?")
		for _, m := range e.members {
			if m.Work == nil && len(m.Row.Review) == 0 {
				m.flagf(review.Match, "No submission matches the roster, so this student may well have one.")
			}
		}
	}
}
