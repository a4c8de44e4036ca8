// Package textfile is the one place where bytes that people saved become text.
//
// [Decode] suits source code, where a wrong guess costs only a comment. [Guess]
// suits files of names and messages, and also knows the legacy code pages.
package textfile

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	mark      = "\uFEFF"
	endOfFile = "\x1a" // Ctrl-Z, as DOS tools leave it
)

// Decode returns data as UTF-8 with "\n" line ends, no byte-order mark and no
// Ctrl-Z at the end. UTF-16 and UTF-32 are known by their mark or their zero
// bytes. What is not UTF-8 is read as Windows-1252. Binary data keeps
// its zero bytes, by which a caller can tell it.
func Decode(data []byte) string {
	var text string
	if enc := wideEncoding(data); enc != nil {
		if len(data)%2 == 1 && strings.Contains("\n"+endOfFile, string(data[len(data)-1:])) {
			data = data[:len(data)-1] // added by a tool that knows only bytes
		}
		decoded, _ := enc.NewDecoder().Bytes(data) // these decoders replace what they cannot read
		text = foldLineEnds(string(decoded))
	} else {
		text = narrow(foldLineEnds(strings.TrimPrefix(string(data), mark)))
	}
	return tidy(text)
}

// tidy removes byte-order marks from the start, and Ctrl-Z from the end.
func tidy(text string) string {
	text = strings.TrimLeft(text, mark)
	if body := strings.TrimRight(text, "\n"); strings.HasSuffix(body, endOfFile) {
		text = strings.TrimRight(body, endOfFile+"\n")
		if strings.HasPrefix(body[len(text):], "\n") {
			text += "\n"
		}
	}
	return text
}

// "\r\r\n" is what a second conversion to Windows line ends leaves.
var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

func foldLineEnds(text string) string {
	if !strings.Contains(text, "\r") {
		return text
	}
	return lineEnds.Replace(text)
}

// narrow keeps the UTF-8 of a line that has some, so that one pasted character does not garble the rest.
func narrow(text string) string {
	if utf8.ValidString(text) {
		return text
	}
	var out strings.Builder
	for line := range strings.Lines(text) {
		keep := mostlyUTF8(line)
		for line != "" {
			r, size := utf8.DecodeRuneInString(line)
			if size == 1 || !keep && !isUsual(r) {
				r, size = charmap.Windows1252.DecodeByte(line[0]), 1
			}
			out.WriteRune(r)
			line = line[size:]
		}
	}
	return out.String()
}

// isUsual reports whether the bytes of r are far more likely to be UTF-8 than
// several characters of Windows-1252, such as "Ã©".
func isUsual(r rune) bool {
	const lastEuropeanLetter, firstOfThreeBytes = 'ž', 0x800
	return r <= lastEuropeanLetter || r >= firstOfThreeBytes
}

// mostlyUTF8 tells UTF-8 with a stray byte from Windows-1252 in which two bytes happen to be valid UTF-8.
func mostlyUTF8(line string) bool {
	balance := 0
	for _, r := range line {
		if r == utf8.RuneError {
			balance--
		} else if r >= utf8.RuneSelf {
			balance++
		}
	}
	return balance >= 0
}

// UTF-32 comes first, as its little-endian mark starts with UTF-16's.
var wide = []struct {
	mark     string
	low      int // where in a unit an ASCII character stands
	encoding encoding.Encoding
}{
	{"\xFF\xFE\x00\x00", 0, utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xFE\xFF", 3, utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xFF\xFE", 0, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xFE\xFF", 1, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

func wideEncoding(data []byte) encoding.Encoding {
	for _, w := range wide {
		if bytes.HasPrefix(data, []byte(w.mark)) {
			return w.encoding
		}
	}
	sample := data[:min(len(data), 4096)]
	if bytes.IndexByte(sample, 0) < 0 {
		return nil
	}
	for _, w := range wide {
		if looksWide(sample, len(w.mark), w.low) {
			return w.encoding
		}
	}
	return nil
}

// looksWide reports whether a third or more of the units are ASCII text and none is a control character.
func looksWide(sample []byte, width, low int) bool {
	ascii := 0
	for i := 0; i+width <= len(sample); i += width {
		unit := sample[i : i+width]
		c, zeros := unit[low], bytes.Count(unit, []byte{0})
		switch {
		case zeros == width:
			return false
		case width == 4 && unit[3-low] != 0:
			return false // beyond Unicode
		case c == 0 || zeros < width-1:
		case c < ' ' && !strings.ContainsRune("\t\n\f\r"+endOfFile, rune(c)):
			return false
		case c < utf8.RuneSelf:
			ascii++
		}
	}
	return ascii > 0 && ascii*3 >= len(sample)/width
}

// Clip shortens text to about most bytes, and marks the cut.
func Clip(text string, most int) string {
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most], "") + "…"
}
