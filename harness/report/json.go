package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// withoutFiles drops from r what only Save needs.
func withoutFiles(r *Results) *Results {
	r.Format = Format
	r.Roster = nil
	for i := range r.Submissions {
		r.Submissions[i].Sources = nil
	}
	return r
}

func writeJSON(w io.Writer, v any) error {
	var b bytes.Buffer
	enc := json.NewEncoder(&b)
	enc.SetEscapeHTML(false)
	enc.SetIndent("", "  ")
	if err := enc.Encode(v); err != nil {
		return err
	}
	_, err := w.Write(escapeJSONControls(b.Bytes()))
	return err
}

// escapeJSONControls escapes what encoding/json lets through and a terminal
// would obey: DEL, the C1 controls and the marks that reorder text.
func escapeJSONControls(data []byte) []byte {
	var out []byte
	for {
		i := bytes.IndexFunc(data, func(c rune) bool { return c > '~' && !unicode.IsPrint(c) })
		if i < 0 && out == nil {
			return data
		}
		if i < 0 {
			return append(out, data...)
		}
		c, size := utf8.DecodeRune(data[i:])
		out = append(out, data[:i]...)
		for _, unit := range utf16.AppendRune(nil, c) {
			out = fmt.Appendf(out, `\u%04x`, unit)
		}
		data = data[i+size:]
	}
}
