package importer

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

const maxName = 100 // bytes, before a number is added

var (
	notInName   = regexp.MustCompile(`[^\pL\pN_.+-]+`)
	windowsName = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d)$`)
)

// cleanName returns a name that a script can hold.
func cleanName(name string) string {
	name = notInName.ReplaceAllString(norm.NFC.String(textfile.Decode([]byte(name))), "_")
	name = strings.TrimRight(strings.ToValidUTF8(name[:min(len(name), maxName)], ""), ".")
	if name == "" || strings.ContainsAny(name[:1], ".+-") {
		name = "_" + name
	}
	return name
}

func cleanPath(name string) string {
	parts := strings.Split(name, "/")
	for i, part := range parts {
		parts[i] = cleanName(part)
	}
	return strings.Join(parts, "/")
}

// cleanFolderName is cleanName for a name on disk, which students on any system must be able to unpack.
func cleanFolderName(name string) string {
	if name = cleanName(name); windowsName.MatchString(name) || strings.HasSuffix(strings.ToLower(name), scriptExt) {
		return name + "_"
	}
	return name
}

// A nameSet hands out names that differ in more than letter case.
type nameSet map[string]bool

// claim returns stem+ext, with a number between the two if that name is taken.
func (s nameSet) claim(stem, ext string) string {
	name := stem + ext
	for n := 2; s[strings.ToLower(name)]; n++ {
		name = fmt.Sprintf("%s-%d%s", stem, n, ext)
	}
	s[strings.ToLower(name)] = true
	return name
}

// printable quotes a name that would disturb a terminal or a comment.
func printable(name string) string {
	if strings.ContainsFunc(name, func(r rune) bool { return r == unicode.ReplacementChar || !unicode.IsGraphic(r) }) {
		return strconv.Quote(name)
	}
	return name
}

var digits = regexp.MustCompile(`\d+`)

// compareNaturally puts chapter_2 before chapter_10, and a folder just before what it holds.
func compareNaturally(a, b string) int {
	key := func(name string) string {
		padded := digits.ReplaceAllStringFunc(name, func(n string) string { return fmt.Sprintf("%020s", n) })
		return strings.ReplaceAll(padded, "/", "\x00")
	}
	return cmp.Or(strings.Compare(key(a), key(b)), strings.Compare(a, b))
}
