package lmstest

import (
	"bytes"
	"maps"
	"path"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// A Mess is a set of things that students do to their work.
type Mess uint

// Only Loose breaks a packaging rule.
const (
	Resubmitted Mess = 1 << iota // an earlier, broken attempt, or the renaming that one causes
	Wrapped                      // the enclosing folder was zipped
	Junk                         // __MACOSX and .DS_Store
	Backslashes                  // a wrapping folder, with Windows separators in the zip
	LowerCase                    // of the file names
	CRLF
	BOM
	UTF16
	Windows1252
	Loose // the files were uploaded one by one
)

// Harmless is a spread of messes that must not change a score.
var Harmless = []Mess{
	0, Resubmitted, Wrapped | Junk, CRLF | BOM, UTF16 | CRLF, Windows1252, Backslashes | CRLF,
	LowerCase, Junk, Resubmitted | Wrapped | UTF16, Wrapped,
}

func (m Mess) encode(data []byte) []byte {
	if m&CRLF != 0 {
		data = bytes.ReplaceAll(data, []byte("\n"), []byte("\r\n"))
	}
	var enc encoding.Encoding
	switch {
	case m&UTF16 != 0:
		enc = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case m&Windows1252 != 0:
		enc = charmap.Windows1252
	case m&BOM != 0:
		enc = unicode.UTF8BOM
	default:
		return data
	}
	if encoded, err := enc.NewEncoder().Bytes(data); err == nil {
		return encoded
	}
	return data // an editor would not save it in a code page that lacks its characters
}

// saved returns the student's files as they lie on the student's disk.
func (s Student) saved() Files {
	files := Files{}
	for name, data := range s.Files {
		if s.Mess&LowerCase != 0 {
			name = strings.ToLower(name)
		}
		files[name] = s.Mess.encode(data)
	}
	if s.Mess&Loose != 0 {
		return files
	}
	if s.Mess&(Wrapped|Backslashes) != 0 {
		files = Under("my project/", files)
	}
	if s.Mess&Junk != 0 {
		for name := range maps.Clone(files) {
			dir, base := path.Split(name)
			files["__MACOSX/"+dir+"._"+base] = []byte("\x00\x05\x16\x07")
		}
		files[".DS_Store"] = []byte("\x00\x00\x00\x01Bud1")
	}
	return files
}

func (s Student) zipped() []byte {
	files := Files{}
	for name, data := range s.saved() {
		if s.Mess&Backslashes != 0 {
			name = strings.ReplaceAll(name, "/", `\`)
		}
		files[name] = data
	}
	return Zip(files)
}

// uploads returns what the student gave the LMS.
func (s Student) uploads(archive string) Files {
	if s.Mess&Loose != 0 {
		return s.saved()
	}
	return Files{archive: s.zipped()}
}
