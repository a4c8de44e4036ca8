package textfile

import (
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestEveryEncodingGivesTheSameText(t *testing.T) {
	encodings := map[string]encoding.Encoding{
		"UTF-8":         unicode.UTF8,
		"UTF-8 BOM":     unicode.UTF8BOM,
		"Windows-1252":  charmap.Windows1252,
		"UTF-16LE":      unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE":      unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-16LE, BOM": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE, BOM": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-32LE":      utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM),
		"UTF-32BE":      utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM),
		"UTF-32LE, BOM": utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"UTF-32BE, BOM": utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	}
	for name, enc := range encodings {
		for _, want := range []string{"// Zoë “Z” Müller\n\n\tval x = 1\n", "1", "$$", "名前,点\n一郎,10\n"} {
			for _, end := range []string{"\n", "\r\n", "\r", "\r\r\n"} {
				data, err := enc.NewEncoder().Bytes([]byte(strings.ReplaceAll(want, "\n", end)))
				if got := Decode(data); err == nil && got != want {
					t.Errorf("%s with %q: got %q, want %q", name, end, got, want)
				}
			}
		}
	}
}

func TestMess(t *testing.T) {
	for _, c := range []struct{ name, data, want string }{
		{"empty", "", ""},
		{"mark before Windows-1252", "\xEF\xBB\xBFZo\xEB\n", "Zoë\n"},
		{"two marks", "\xEF\xBB\xBF\xEF\xBB\xBFa", "a"},
		{"one pasted line", "Zoë\nRen\xE9e\n", "Zoë\nRenée\n"},
		{"one stray byte", "Zo\xEB Müller", "Zoë Müller"},
		{"more stray bytes than accents", "Zo\xEB M\xFCller-Piña \x96 ok", "Zoë Müller-Piña – ok"},
		{"Windows-1252 that is partly valid UTF-8", "Zo\xEB \x93JOS\xC9\x94", "Zoë “JOSÉ”"},
		{"Ctrl-Z", "a\r\n\x1a", "a\n"},
		{"Ctrl-Z on its own line", "a\r\n\x1a\r\n", "a\n"},
		{"Ctrl-Z inside", "a\x1ab", "a\x1ab"},
		{"byte after UTF-16", "\xFF\xFEa\x00\n\x00\x1a", "a\n"},
		{"binary", "\x7fELF\x02\x01\x00\x00\x00\x00", "\x7fELF\x02\x01\x00\x00\x00\x00"},
		{"one stray zero", "hello, world\x00 and more", "hello, world\x00 and more"},
	} {
		if got := Decode([]byte(c.data)); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte("\xFF\xFEa\x00\r\x00"))
	f.Add([]byte("a\xE9\r\n\x1a"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if got := Decode(data); !utf8.ValidString(got) || strings.Contains(got, "\r") || strings.HasPrefix(got, mark) {
			t.Errorf("not clean text: %q", got)
		}
	})
}
