// Package names finds the names of students in the comments of a source file.
//
// It takes the comments out of the file, drops the lines that name the instructor, and
// looks for a name that the LMS knows, for names after a label such as "Author:", and for
// names with no label. A student loses points if none is found, so text that may be a
// name counts as one, and the result says why a person should check it.
package names

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// A Result is what one file says about who wrote it.
type Result struct {
	Names  []string // as written; empty if the file names nobody
	Unsure string   // why a person should look; empty if there is no doubt
}

const (
	gap        = `\s*(?:[:=：]|[-–—]\s)\s*`
	nameLabel  = `names?(?:\s?\(s\))?`
	roleLabel  = `(?:students?|authors?|programmers?|developers?|partners?|(?:team|group) ?members?|aut(?:or|ores|eurs?))(?:\s?\(s\)|['’]s?|__)?(?: ?#?\d)?`
	writtenBy  = `(?:written|created|made|coded|submitted|completed|done|modified|edited|implemented|developed|authored|finished|programmed) by\b`
	staffLabel = `instructors?|professors?|teachers?|lecturers?|tutors?|(?-i:TAs?)`
)

var (
	// A strong label can only mean a person. A weak one, such as "name:", also documents parameters.
	strongLabel = regexp.MustCompile(`(?i)(?:^|[^\pL])(?:@authors?\b:?|` + roleLabel + `(?:[ _]?` + nameLabel + `)?` + gap + `|` +
		roleLabel + `[ _]?` + nameLabel + `(?:\s|$))|^` + roleLabel + `$`)
	weakLabel = regexp.MustCompile(`(?i)(?:^|[,;|] ?| - )(?:(?:(?:my|our|your|full|first|last) )?` + nameLabel +
		`|by|team|group|members?|nombres?|noms?|姓名|作者|名前|이름)(?:` + gap + `|$)|^by |^my name is |` + writtenBy + `:?`)
	staffLine  = regexp.MustCompile(`(?i)(?:^|[^\pL])(?:` + staffLabel + `)(?:\(s\)|['’]s)?(?: name)?` + gap + `|^(?:` + staffLabel + `)(?:\(s\))?$`)
	otherLabel = regexp.MustCompile(`(?i)(?:^|\s)(?:description|date|course|class|section|assignment|e-?mail|(?:student )?id|` + staffLabel + `)\s*:.*`)
	anyLabel   = regexp.MustCompile(`^@|^[\pL() ]+:`)
	credit     = regexp.MustCompile(`(?i)\b(?:starter|skeleton|template|provided|adapted|based on|invented|designed|originally)\b`)
	// "CS 101 - Any Title - Fall 2024", without what stands before or after it
	courseLine = regexp.MustCompile(`\b[A-Z]{2,5} ?-?\d{3,4}\w?\b.*\b(?i:fall|spring|summer|winter|autumn),? \d{2,4}`)
	bareBreak  = regexp.MustCompile(`(?i)\bby\b|\bcopyright\b|©|:|\b[A-Z]{2,5} ?-?\d{3,4}\w?\b`)
	neverNames = regexp.MustCompile(`(?i)^(?:description|course|class|title|assignment|project|purpose|file(?: ?name)?|language|see|source|note|usage|todo|school|university|go|line)\s*:`)
)

// Find returns the students that a source file names in its comments. The
// file's ending tells the comment syntax. known are names from the LMS or the
// roster: one of them counts in any comment but the instructor's line.
func (finder Finder) Find(fileName, text string, known ...string) Result {
	// Nearly every file names its authors in the header, which is far quicker to read than the whole.
	f := readLabels(comments(finder.syntaxOf(fileName), text, true))
	if len(f.sure) == 0 {
		f = readLabels(comments(finder.syntaxOf(fileName), text, false))
	}
	if len(f.sure) == 0 {
		f.mentioned(known)
	}
	if len(f.sure) > 0 {
		return Result{Names: f.sure}
	}
	if len(f.doubtful) > 0 {
		return Result{Names: f.doubtful, Unsure: fmt.Sprintf("%q was taken as a name, but does not look like a full one", f.doubtful[0])}
	}
	if f.bare(); len(f.doubtful) > 0 {
		return Result{Names: f.doubtful, Unsure: fmt.Sprintf("%q was taken as a name, but has no label such as Author:", f.doubtful[0])}
	}
	return Result{}
}

type search struct {
	lines          []line
	staff          [][]string // the words of each instructor's name
	sure, doubtful []string
}

func readLabels(lines []line) *search {
	const searched = 5000
	f := &search{lines: lines[:min(len(lines), searched)]}
	f.dropStaff()
	f.labelled()
	return f
}

// dropStaff takes the instructors' names out of the lines, and remembers them.
func (f *search) dropStaff() {
	for i := range f.lines {
		text := f.lines[i].text
		at := staffLine.FindStringIndex(text)
		if at == nil {
			continue
		}
		name, rest := text[at[1]:], ""
		if next := strongLabel.FindStringIndex(name); next != nil {
			name, rest = name[:next[0]], name[next[0]:]
		} else if next := weakLabel.FindStringIndex(name); next != nil {
			name, rest = name[:next[0]], name[next[0]:]
		} else if name == "" && at[0] == 0 && i+1 < len(f.lines) && isFullName(f.lines[i+1].text) {
			name, f.lines[i+1].text = f.lines[i+1].text, ""
		}
		for _, person := range split(name) {
			if len(f.staff) < most {
				f.staff = append(f.staff, slices.DeleteFunc(plain(person), func(w string) bool { return titles[w] }))
			}
		}
		f.lines[i].text = strings.TrimSpace(text[:at[0]] + " " + rest)
		if f.lines[i].text == "" {
			f.lines[i].text = "Instructor:" // it still ends a list of students
		}
	}
}

func (f *search) isStaff(name string) bool {
	words := plain(name)
	return len(words) > 0 && titles[words[0]] || slices.ContainsFunc(f.staff, func(s []string) bool { return slices.Equal(s, words) })
}

// most bounds the lists, so that a file of nothing but names stays quick.
const most = 20

func (f *search) add(list *[]string, name string) {
	same := func(n string) bool { return strings.EqualFold(n, name) }
	if len(*list) < most && !f.isStaff(name) && !slices.ContainsFunc(*list, same) {
		*list = append(*list, name)
	}
}

// labelled reads the names after labels such as "Author:", and on the lines that follow them.
func (f *search) labelled() {
	for i, l := range f.lines {
		label, strong := strongLabel, true
		if !label.MatchString(l.text) {
			label, strong = weakLabel, false
		}
		values := label.Split(l.text, -1)[1:]
		if len(values) == 0 && !label.MatchString(l.text) || !strong && credit.MatchString(l.text) {
			continue
		}
		found := false
		for _, value := range values {
			found = f.value(otherLabel.ReplaceAllString(value, ""), strong, l.header) || found
		}
		if strong || l.header {
			f.following(f.lines[i+1:], found)
		}
	}
}

// value takes the people from the text after a label, and reports whether there were any.
func (f *search) value(text string, strong, header bool) (found bool) {
	if isPlaceholder(text) || strings.HasPrefix(strings.TrimSpace(text), "TODO") && all(plain(text), isCommon) {
		return false
	}
	people := split(text)
	if len(people) == 0 && strong && strings.ContainsAny(text, "0123456789@(") {
		people = split(strings.NewReplacer("(", " ", ")", " ").Replace(text))
		if len(people) == 0 {
			people = []string{strings.TrimSpace(text)} // only an id or an address
		}
	}
	for _, name := range people {
		name = strings.TrimSuffix(name, " on") // "Created by jdoe on 9/24/24"
		words := plain(name)
		everyday := len(words) > 0 && all(words, isCommon)
		switch {
		case isPlaceholder(name), everyday && (!strong || len(words) > 2 || found):
			continue
		case isFullName(name) && !everyday && (strong || isUnusual(name)):
			f.add(&f.sure, name)
		case strong && (header || len(words) <= 3), header && isWords(name), isUnusual(name) && name != strings.ToLower(name):
			f.add(&f.doubtful, name)
		default:
			continue
		}
		found = true
	}
	return found
}

// following reads a list of names that goes on below its label.
func (f *search) following(lines []line, found bool) {
	for _, l := range lines[:min(len(lines), most)] {
		if l.text == "" && l.joined && !found {
			continue
		}
		people := split(strings.TrimPrefix(l.text, "and "))
		if !l.joined || anyLabel.MatchString(l.text) || courseLine.MatchString(l.text) || len(people) == 0 {
			return
		}
		for _, name := range people {
			switch {
			case isFullName(name) && isUnusual(name):
				f.add(&f.sure, name)
			case !found && (isUnusual(name) || mayBeName(name)):
				f.add(&f.doubtful, name)
			default:
				return
			}
		}
		found = true
	}
}

func (f *search) mentioned(known []string) {
	for _, l := range f.lines {
		for _, name := range known {
			if written, ok := mention(l.text, name); ok {
				f.add(&f.sure, written)
			}
		}
	}
}

// bare looks for names with no label: anywhere in the header, and elsewhere only alone on a line.
func (f *search) bare() {
	for _, l := range f.lines {
		if neverNames.MatchString(l.text) || credit.MatchString(l.text) {
			continue
		}
		text, _, _ := strings.Cut(l.text, "Description:")
		for _, part := range bareBreak.Split(courseLine.ReplaceAllString(text, "|"), -1) {
			for _, name := range split(part) {
				alone := len(name) >= len(l.text)-1
				short := len(strings.Fields(name)) <= 3
				if isUnusual(name) && (isFullName(name) && (l.header || alone) || l.header && alone && short) ||
					l.header && short && mayBeName(name) {
					f.add(&f.doubtful, name)
				}
			}
		}
	}
}
