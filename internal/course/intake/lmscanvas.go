package intake

import (
	"math"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/mousegrade/mousegrade/internal/files/pattern"
)

// doejane[_LATE]_<user>_<attachment>_mouse.zip, [LATE_]anon_<id>_<attachment>_…, …_<user>_text.html
//
// A group's entry has the group's name, and the id of one of its members.
var (
	canvasFile  = pattern.Lazy(`^(?:(LATE)_)?(?:(anon)_([[:alnum:]]+)|([^ ]*?)(?:_(LATE|late))?_([1-9]\d*))_([1-9]\d*)_(.+)$`)
	canvasTyped = pattern.Lazy(`^(?:(LATE)_)?(?:(anon)_([[:alnum:]]+)|([^ ]*?)(?:_(LATE|late))?_([1-9]\d*))_()((?:text|link)\.html)$`)
	thirdNumber = pattern.Lazy(`^([1-9]\d*)_(.+)$`)
	// A date in a file's name has the look of two ids, as in notes_2024_09_12_1_final.txt.
	dateInName = pattern.Lazy(`(?:^|_)\d+_0\d+_`)
)

func parseCanvas(n *node) (upload, bool) {
	m := canvasFile().FindStringSubmatch(n.name)
	if m == nil {
		m = canvasTyped().FindStringSubmatch(n.name)
	}
	if m == nil || dateInName().MatchString(m[4]+"_") {
		return upload{}, false
	}
	late := m[1]+m[5] != ""
	if m[2] != "" {
		u := upload{owner: "anon-" + m[3], tag: m[3], label: "anon-" + m[3], late: late, serial: number(m[7]), file: m[8], typed: m[7] == ""}
		if strings.Trim(m[3], "0123456789") == "" {
			u.student.ID = m[3]
		}
		return u, true
	}
	named := func(label, user, attachment, file string) upload {
		return upload{
			owner: user, tag: user, label: label, student: Student{Name: label, ID: user},
			late: late, serial: number(attachment), file: file, typed: attachment == "",
		}
	}
	u := named(m[4], m[6], m[7], m[8])
	// In team_1_501_9001_mouse.zip, either the name ends in a number or the file starts with one.
	if third := thirdNumber().FindStringSubmatch(m[8]); third != nil && !late {
		u.other = new(named(m[4]+"_"+m[6], m[7], third[1], third[2]))
	} else if (m[8] == "text.html" || m[8] == "link.html") && !u.typed && !late {
		u.other = new(named(m[4]+"_"+m[6], m[7], "", m[8]))
	}
	return u, true
}

// amendCanvas chooses between the two readings of a name with three numbers.
// The ids of one download are of much the same size, so the clear names are the model.
func amendCanvas(uploads []upload) {
	var users, attachments []int
	owners := map[string][]string{} // of each name
	for _, u := range uploads {
		if u.other == nil && u.serial > 0 && u.student.ID != "" {
			users, attachments = append(users, number(u.student.ID)), append(attachments, u.serial)
		}
		if u.other != nil && !slices.Contains(owners[u.label], u.owner) {
			owners[u.label] = append(owners[u.label], u.owner)
		}
	}
	slices.Sort(users)
	slices.Sort(attachments)
	distance := func(u *upload) float64 {
		return logGap(number(u.owner), users[len(users)/2]) + logGap(u.serial, attachments[len(attachments)/2])
	}
	for i, u := range uploads {
		const longestGroupNumber = 2
		switch {
		case u.other == nil:
		case len(owners[u.label]) > 1, // team_1 and team_2
			len(users) > 0 && distance(u.other) < distance(&u),
			len(users) == 0 && len(u.owner) <= longestGroupNumber && (u.other.typed || u.other.serial > u.serial):
			uploads[i] = *u.other
			uploads[i].node = u.node
		}
	}
}

// logGap is 0 for an id that is not there.
func logGap(id, usual int) float64 {
	if id == 0 {
		return 0
	}
	return math.Abs(math.Log(float64(id) / float64(usual)))
}

// canvasAgrees keeps ada_2024_10_x.zip and bo_2024_10_x.zip from being joined as one user's files.
func canvasAgrees(uploads []upload) bool {
	type attachment struct {
		owner  string
		serial int
	}
	names, seen := map[string]string{}, map[attachment]bool{}
	for _, u := range uploads {
		if name, ok := names[u.owner]; ok && name != u.label {
			return false
		}
		names[u.owner] = u.label
		if a := (attachment{u.owner, u.serial}); u.isArchive() {
			if seen[a] {
				return false
			}
			seen[a] = true
		}
	}
	return true
}

// An Attachment is a file that was uploaded to Canvas.
type Attachment struct {
	ID, Name  string
	OtherUser string // whose it would be by the other reading of its entry's name, if there is one
}

// CanvasAttachment returns the first file of a submission from a Canvas download.
// It is the zero Attachment if the submission has none.
func (s *Submission) CanvasAttachment() Attachment {
	u, ok := parseCanvas(&node{name: path.Base(s.Origin)})
	if !ok || len(s.Students) == 0 {
		return Attachment{}
	}
	var other upload
	if u.other != nil {
		other = *u.other
	}
	if other.owner != "" && other.owner == s.Students[0].ID {
		u, other = other, u
	}
	if u.typed {
		return Attachment{OtherUser: other.owner}
	}
	return Attachment{strconv.Itoa(u.serial), u.file, other.owner}
}
