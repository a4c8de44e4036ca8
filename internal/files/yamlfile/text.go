package yamlfile

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

// MaxSize is the size in bytes of the largest file that is read.
const MaxSize = 4 << 20

// readText decodes a file. A no-break space, as pasted from a web page, is a space.
func readText(name string, data []byte) (string, error) {
	if len(data) > MaxSize {
		return "", fmt.Errorf("%s: larger than %d MiB", name, MaxSize>>20)
	}
	if bytes.IndexByte(data, 0) < 0 { // UTF-16 and UTF-32 have zero bytes
		for i, line := range bytes.Split(data, []byte("\n")) {
			if inOtherCodePage(line) {
				return "", fmt.Errorf("%s:%d: this is neither Unicode nor Western European text; save the file as UTF-8", name, i+1)
			}
		}
	}
	return strings.ReplaceAll(textfile.Decode(data), "\u00a0", " "), nil
}

// inOtherCodePage knows a line outside comments that Windows-1252 would garble:
// its languages do not have four accented letters in a row.
func inOtherCodePage(line []byte) bool {
	if line, _, _ = bytes.Cut(line, []byte("#")); utf8.Valid(line) {
		return false
	}
	run := 0
	for _, b := range line {
		if run++; b < utf8.RuneSelf {
			run = 0
		}
		if run == 4 {
			return true
		}
	}
	return false
}

// commonSlip explains a syntax error for which the library's words are cryptic.
func commonSlip(name, text string) error {
	for i, line := range strings.Split(text, "\n") {
		switch {
		case strings.HasPrefix(strings.TrimLeft(line, " "), "\t") && strings.TrimSpace(line) != "":
			return fmt.Errorf("%s:%d: this line is indented with a tab, and YAML takes spaces only", name, i+1)
		case strings.HasPrefix(line, "```"):
			return fmt.Errorf("%s:%d: remove this Markdown fence", name, i+1)
		}
	}
	return nil
}
