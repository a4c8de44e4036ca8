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
	reading := textfile.Guess(data)
	if !reading.Sure {
		for i, line := range bytes.Split(data, []byte("\n")) {
			if inOtherCodePage(line) {
				return "", fmt.Errorf("%s:%d: this is neither Unicode nor Western European text, and its code page is not clear; save the file as UTF-8", name, i+1)
			}
		}
	}
	return strings.ReplaceAll(reading.Text, "\u00a0", " "), nil
}

// inOtherCodePage reports whether a line, outside its comment, is not in a Latin
// alphabet. Those do not have four accented letters in a row.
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
