package intake

import (
	"bytes"
	"path"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

var (
	// codingLine is a declaration in a comment on one of the first two lines, as Python and Ruby read it, or that of XML.
	codingLine = regexp.MustCompile(`\A(?:(?:.*\n)?[ \t]*(?:#|;|//|/\*).*?coding[:=][ \t]*|<\?xml[^>]*encoding=["'])([\w.-]+)`)
	// codingOption is how a build names the encoding of all its sources.
	codingOption = regexp.MustCompile(`(?:-encoding[\s,"']+|-finput-charset=|sourceEncoding>|<encoding>)([\w.-]+)`)
)

// declaresLegacy reports whether pattern finds the name of an encoding that is not UTF-8 or a part of it.
func declaresLegacy(pattern *regexp.Regexp, text string) bool {
	m := pattern.FindStringSubmatch(text)
	if m == nil {
		return false
	}
	name := strings.NewReplacer("-", "", "_", "").Replace(strings.ToLower(m[1]))
	return !strings.HasPrefix(name, "utf8") && !strings.HasSuffix(name, "ascii")
}

// isBinary also knows data that has no zero byte, by control characters in what is not UTF-8.
func isBinary(name string, data []byte, text string) bool {
	control := func(r rune) bool { return r < '\a' || r > '\r' && r < 0x1a }
	return hasBinaryName(name) || strings.ContainsRune(text, 0) || !isSource(name) && !utf8.Valid(data) && strings.ContainsFunc(text, control)
}

// A loaded file is a File with what is known of it only while its submission is read.
type loaded struct {
	File
	item   *item
	binary bool
	sent   string // its bytes, if they are not UTF-8
}

// newFile turns the bytes of an item into a file called name.
func newFile(it *item, name string, data []byte) loaded {
	f := loaded{File: File{Name: name}, item: it}
	if !hasBinaryName(name) {
		f.Text = textfile.Decode(data)
	}
	if f.binary = isBinary(name, data, f.Text); f.binary || !utf8.Valid(data) {
		f.sent = string(data)
	}
	return f
}

// inOwnEncoding returns the bytes to build from, if the file or its build names an encoding. Recoding it would make that name wrong.
func (f loaded) inOwnEncoding(byBuild bool) string {
	declared := declaresLegacy(codingLine, f.Text)
	switch wide := strings.ContainsRune(f.sent, 0); {
	case wide && declared && strings.HasPrefix(f.Text, "<?xml"):
		return f.sent
	case !wide && (declared || byBuild):
		return string(bytes.ReplaceAll([]byte(f.sent), []byte("\r\n"), []byte("\n"))) // a "#!" line must not end in "\r"
	}
	return ""
}

// deliver fills in Files and Assets.
func (r *reader) deliver() {
	if r.form.hasCommands() {
		r.keepAsSent()
	}
	for _, f := range r.files {
		if r.form.hasCommands() && (f.Folder || f.binary || thirdParty.inPath(path.Dir(f.Name))) {
			r.Assets = append(r.Assets, f.File)
		} else {
			r.Files = append(r.Files, f.File)
		}
	}
	slices.SortFunc(r.Files, byName)
	slices.SortFunc(r.Assets, byName)
}

// sameMoment is the longest pause between two files of one copy or checkout. The order
// of such files is an accident, which must not decide what make builds.
const sameMoment = 50 * time.Millisecond

// keepAsSent sets the fields that only a build needs.
func (r *reader) keepAsSent() {
	byBuild := slices.ContainsFunc(r.files, func(f loaded) bool {
		return (isBuildFile(f.Name) || f.Name == ManifestName) && declaresLegacy(codingOption, f.Text)
	})
	var dated []*loaded
	for i := range r.files {
		f := &r.files[i]
		if f.Folder {
			continue
		}
		f.Executable = f.item.executable
		if f.binary {
			f.Text, f.Raw = "", f.sent
		} else {
			f.Raw = f.inOwnEncoding(byBuild)
		}
		dated = append(dated, f)
	}
	slices.SortFunc(dated, func(a, b *loaded) int { return a.item.modified.Compare(b.item.modified) })
	for i := 1; i < len(dated); i++ {
		dated[i].Order = dated[i-1].Order
		if dated[i].item.modified.Sub(dated[i-1].item.modified) > sameMoment {
			dated[i].Order++
		}
	}
}
