// Package textfile is the one place where bytes that people saved become text.
package textfile

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// Decode returns data as UTF-8 with "\n" line ends and no byte-order mark.
// UTF-16 is known by its mark; what is not UTF-8 is read as Windows-1252.
func Decode(data []byte) string {
	var enc encoding.Encoding
	switch {
	case bytes.HasPrefix(data, []byte{0xFF, 0xFE}), bytes.HasPrefix(data, []byte{0xFE, 0xFF}):
		enc = unicode.UTF16(unicode.LittleEndian, unicode.ExpectBOM)
	case utf8.Valid(data):
		enc = unicode.UTF8BOM
	default:
		enc = charmap.Windows1252
	}
	text, _ := enc.NewDecoder().Bytes(data) // these decoders replace what they cannot read
	return lineEnds.Replace(string(text))
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")
