package suite

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/tools/txtar"
)

// quotedEnding marks a file whose lines are quoted as in Go, for bytes that a txtar
// file cannot hold as they are.
const quotedEnding = ".quoted"

// File returns the file of a script that holds exactly text. It is quoted if it has
// to be: for a line like "-- name --", a missing last line end, or other bytes than plain UTF-8.
func File(name, text string) txtar.File {
	isPlain := (text == "" || strings.HasSuffix(text, "\n")) && utf8.ValidString(text) && !strings.ContainsAny(text, "\r\x00\x1a\uFEFF") &&
		!slices.ContainsFunc(strings.Split(text, "\n"), func(line string) bool { return markerIn(line) != nil })
	if isPlain && !strings.HasSuffix(name, quotedEnding) {
		return txtar.File{Name: name, Data: []byte(text)}
	}
	var data []byte
	for line := range strings.Lines(text) {
		data = append(strconv.AppendQuote(data, line), '\n')
	}
	return txtar.File{Name: name + quotedEnding, Data: data}
}

// ExpectedFile is File for an expected result, in which the kind of line end and
// the last one do not matter.
func ExpectedFile(name, text string) txtar.File {
	if text = strings.ReplaceAll(text, "\r\n", "\n"); text != "" && !strings.HasSuffix(text, "\n") {
		text += "\n"
	}
	return File(name, text)
}

func unquoteFile(f txtar.File) (name, text string, err error) {
	name, isQuoted := strings.CutSuffix(f.Name, quotedEnding)
	if !isQuoted {
		return name, string(f.Data), nil
	}
	var b strings.Builder
	for line := range strings.Lines(string(f.Data)) {
		if line = strings.TrimSpace(line); line == "" {
			continue
		}
		piece, err := strconv.Unquote(line)
		if err != nil {
			return "", "", fmt.Errorf("each line of %s must be a text in double quotes, and %.40s is not", f.Name, line)
		}
		b.WriteString(piece)
	}
	return name, b.String(), nil
}

var bareWord = regexp.MustCompile(`^[^\s'#$]+$`)

// Word quotes text, if it has to be, as one word of a script's command.
func Word(text string) string {
	if bareWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", "''") + "'"
}
