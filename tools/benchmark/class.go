package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/harness/report"
)

const sample = "submissions/quillfeather-ada"

var stageFiles = []string{"LexicalAnalyzer.scala", "SyntaxAnalyzer.scala", "MouseInterpreter.scala"}

// hangs are edits that make the sample loop or fill memory: on a missing $$,
// on an open [, and on an open string. Each is a file, old text and new text.
var hangs = [][3]string{
	{stageFiles[1], "Lexeme(\"mouse\"))\n    while (atLine)", "Lexeme(\"mouse\"))\n    while (peek.token != Token.EO_PRG)"},
	{stageFiles[1], "\"[\"))\n    while (atLine)", "\"[\"))\n    while (peek.token != Token.CLOSE_BRACKET)"},
	{stageFiles[0], `val text = readWhile(c => c != '"')`, `var text = ""; while (atEnd || peek != '"') if (atEnd) text += ' ' else { text += peek; advance() }`},
}

// sourceOf makes the code of each stage differ from student to student, so that
// no build and no reply can be shared. Each third student hangs.
func sourceOf(file string, student int) (string, error) {
	data, err := os.ReadFile(filepath.Join(sample, file))
	text := strings.ReplaceAll(string(data), " Error: ", fmt.Sprintf(" Error %d: ", student))
	if hang := hangs[student/3%len(hangs)]; student%3 == 0 && file == hang[0] {
		if !strings.Contains(text, hang[1]) {
			return "", fmt.Errorf("%s no longer holds %q", file, hang[1])
		}
		text = strings.Replace(text, hang[1], hang[2], 1)
	}
	if slices.Contains(stageFiles, file) && text == string(data) {
		err = errors.Join(err, fmt.Errorf("%s is the same for all students", file))
	}
	return text, err
}

func writeSubmission(dir string, student int) error {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	for _, file := range append([]string{"example9.mouse"}, stageFiles...) {
		text, err := sourceOf(file, student)
		if err = errors.Join(err, os.WriteFile(filepath.Join(dir, file), []byte(text), 0o644)); err != nil {
			return err
		}
	}
	return nil
}

func studentName(i int) string { return fmt.Sprintf("student%03d", i) }

func writeClass(dir string, size int) error {
	for i := range size {
		if err := writeSubmission(filepath.Join(dir, studentName(i)), i); err != nil {
			return err
		}
	}
	return nil
}

// checkScores makes sure that the timed run did its job: just the students who
// should hang did, and the others have full marks.
func checkScores(text string, size int) error {
	var results report.Results
	if err := json.Unmarshal([]byte(text), &results); err != nil || len(results.Submissions) != size {
		return fmt.Errorf("no results for %d students: %w", size, err)
	}
	for i, row := range results.Submissions {
		hung := strings.Contains(fmt.Sprint(row.Items, row.Advisory), "did not finish")
		if row.Score == nil || hung != (i%3 == 0) || !hung && *row.Score != 100 {
			return fmt.Errorf("%s has an unexpected result", row.Name)
		}
	}
	return nil
}
