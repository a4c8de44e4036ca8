package report

import (
	"fmt"
	"path"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/mousegrade/mousegrade/internal/files/pattern"
)

const longestName = 120 // bytes; file systems allow 255

var windowsDevice = pattern.Lazy(`(?i)^(con|prn|aux|nul|com\d|lpt\d) *(\.|$)`)

// portableName turns any text into one file name that every system accepts.
func portableName(name string) string {
	name = strings.Map(func(c rune) rune {
		if unicode.In(c, unicode.L, unicode.M, unicode.N) || strings.ContainsRune(" .,'()+-=@_", c) {
			return c
		}
		return '_'
	}, name)
	if len(name) > longestName {
		name = strings.ToValidUTF8(name[:longestName], "")
	}
	name = strings.Trim(name, ". ")
	if name == "" || name[0] == '-' || windowsDevice().MatchString(name) {
		name = "_" + name
	}
	return name
}

// A namer hands out paths that differ even where letter case and Unicode form
// are ignored. It maps each path in use to whether it is a folder.
type namer map[string]bool

func foldedName(name string) string { return strings.ToLower(norm.NFC.String(name)) }

// unique returns stem+ext, with a number between them if that is taken.
func (n namer) unique(stem, ext string) string {
	name := stem + ext
	for i := 2; ; i++ {
		if _, taken := n[foldedName(name)]; !taken {
			n[foldedName(name)] = false
			return name
		}
		name = fmt.Sprintf("%s-%d%s", stem, i, ext)
	}
}

// file gives a student's file a portable path that stays within its folder.
func (n namer) file(name string) string {
	folders := strings.Split(path.Clean("/" + name)[1:], "/")
	base := portableName(folders[len(folders)-1])
	dir := ""
	for _, folder := range folders[:len(folders)-1] {
		dir = path.Join(dir, portableName(folder))
		for isFolder, taken := n[foldedName(dir)]; taken && !isFolder; isFolder, taken = n[foldedName(dir)] {
			dir += "_"
		}
		n[foldedName(dir)] = true
	}
	ext := path.Ext(base)
	return n.unique(path.Join(dir, strings.TrimSuffix(base, ext)), ext)
}

// fileStems names the page and source folder of each submission.
func fileStems(r *Results) []string {
	names := namer{}
	stems := make([]string, len(r.Submissions))
	for i, s := range r.Submissions {
		stems[i] = names.unique(portableName(s.Name), "")
	}
	return stems
}
