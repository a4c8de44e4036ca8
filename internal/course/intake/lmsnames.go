package intake

import (
	"cmp"
	"strings"
	"time"

	"github.com/mousegrade/mousegrade/internal/files/pattern"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

// Jane Doe_<participant>_assignsubmission_file[_][mouse.zip]
//
// A group's entry has the group's name and id, and that of the default group has no id.
var moodleEntry = pattern.Lazy(`^(.*?)(?:_(\d+))?_assignsubmission_([[:alnum:]]+)(?:_(.*))?$`)

func parseMoodle(n *node) (upload, bool) {
	m := moodleEntry().FindStringSubmatch(n.name)
	if m == nil {
		return upload{}, false
	}
	u := upload{owner: cmp.Or(m[2], m[1]), tag: m[2], student: Student{Name: m[1], ID: m[2]}, file: m[4], typed: m[3] != "file"}
	if m[1] == "Participant" { // blind marking
		u.label, u.student.Name = "participant-"+m[2], ""
	}
	return u, true
}

// <assignment>_<username>_attempt_YYYY-MM-DD-HH-MM-SS_mouse.zip, where "attempt" is translated
var blackboardEntry = pattern.Lazy(`^(.+_[^_]+)_[^_]+_(\d{4}(?:-\d\d){5})(?:_(.+)|\.txt)$`)

// parseBlackboard leaves "<assignment>_<username>" in owner, for amendBlackboard to split.
func parseBlackboard(n *node) (upload, bool) {
	m := blackboardEntry().FindStringSubmatch(n.name)
	if m == nil {
		return upload{}, false
	}
	at, err := time.Parse("2006-01-02-15-04-05", m[2])
	return upload{owner: m[1], at: at, file: m[3], receipt: m[3] == ""}, err == nil
}

// Name: Jane Doe (jdoe)
var receiptHead = pattern.Lazy(`^[^:：\n]+[:：]\s*([^\n]*?) *\(([^()\n]+)\) *(?:\n|$)`)

// amendBlackboard finds the username, which can hold a "_" just as the assignment's title can.
// A receipt settles it; without one, the title is what all entries start with.
func amendBlackboard(uploads []upload) {
	known := map[string]Student{}
	title := uploads[0].owner
	for _, u := range uploads {
		for title != "" && (!strings.HasPrefix(u.owner, title) || !strings.HasSuffix(title, "_")) {
			title = title[:strings.LastIndexByte(title[:len(title)-1], '_')+1]
		}
		if !u.receipt || u.kind != regular {
			continue
		}
		data, _ := u.read(maxFile) // a receipt that cannot be read tells nothing
		if m := receiptHead().FindStringSubmatch(textfile.Decode(data)); m != nil && strings.HasSuffix(u.owner, "_"+m[2]) {
			known[u.owner] = Student{Name: cleanName(m[1]), Login: m[2]}
		}
	}
	for i := range uploads {
		u := &uploads[i]
		student, ok := known[u.owner]
		if !ok {
			student.Login = u.owner[len(title):]
		}
		u.student, u.tag = student, student.Login
	}
}

// <n>-<n> - Jane Doe - Sep 24, 2024 926 PM[ - mouse.zip]
// <n>-<n> - <id>_Jane_Doe_Sep 24, 2024 926 PM[_mouse.zip]
var (
	brightspaceWithID = pattern.Lazy(`^(\d+)-(\d+) - ([^_ ]+)_(.+?)_([^_]*\d{4}(?:-\d\d-\d\d)?,? \d\d?[_:.h]?\d\d[^_]{0,6})(?:_(.+))?$`)
	brightspaceEntry  = pattern.Lazy(`^(\d+)-(\d+) - (.+?) ?- ([^-]*\d{4}(?:-\d\d-\d\d)?[^-]*?)(?: - (.+))?$`)
	brightspaceClock  = pattern.Lazy(`^(.*\d{4}(?:-\d\d-\d\d)?),? (\d{1,2})[_:.h]?(\d\d) ?(?i:([ap])\.?m\.?)?$`)
)

func parseBrightspace(n *node) (upload, bool) {
	var u upload
	// Sources disagree on whether the second number changes with each attempt, so it is not used.
	if m := brightspaceWithID().FindStringSubmatch(n.name); m != nil {
		student := Student{Name: strings.ReplaceAll(m[4], "_", " "), ID: m[3]}
		u = upload{owner: m[3], tag: m[3], student: student, file: m[6], at: brightspaceTime(m[5])}
	} else if m := brightspaceEntry().FindStringSubmatch(n.name); m != nil {
		u = upload{owner: m[1] + " " + m[3], tag: m[1], student: Student{Name: m[3]}, file: m[5], at: brightspaceTime(m[4])}
	} else {
		return upload{}, false
	}
	if u.at.IsZero() {
		u.doubt = "The date in " + n.name + " was not understood, so lateness and the order of attempts are unknown."
	}
	return u, true
}

// brightspaceTime returns the zero time for a date in a form that it does not know.
func brightspaceTime(text string) time.Time {
	m := brightspaceClock().FindStringSubmatch(strings.Join(strings.Fields(text), " "))
	if m == nil {
		return time.Time{}
	}
	date := strings.NewReplacer(",", "", ".", "", "Sept ", "Sep ", "Sept. ", "Sep ", "Sept, ", "Sep ").Replace(m[1])
	clock, layout := " "+m[2]+":"+m[3], " 15:04"
	if m[4] != "" {
		clock, layout = clock+strings.ToUpper(m[4])+"M", " 3:04PM"
	}
	for _, day := range []string{"Jan 2 2006", "January 2 2006", "2 Jan 2006", "2 January 2006", "2006-01-02"} {
		if at, err := time.Parse(day+layout, date+clock); err == nil {
			return at
		}
	}
	return time.Time{}
}
