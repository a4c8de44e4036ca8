package suite

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"
)

// maxInputs bounds the inputs of a row, since every order of them is tried.
const maxInputs = 4

// A table is the rows of one file of an answers command.
type table []row

type row struct {
	id     string
	inputs []string
	answer int64
	inText bool // the answer may stand in a text
}

// readAnswers reads "[-text TABLE] NAME TABLE...".
func readAnswers(w *walker, c *check, args []string) error {
	var inText []string
	for ; len(args) > 1 && args[0] == "-text"; args = args[2:] {
		inText = append(inText, args[1])
	}
	if len(args) < 2 {
		return errors.New("give the name of the submitted program, and then the tables")
	}
	for _, name := range inText {
		if !slices.Contains(args[2:], name) {
			return fmt.Errorf("-text %s must name one of the tables after the first", name)
		}
	}
	c.name = args[0]
	width := 0
	for _, name := range args[1:] {
		text, ok := w.file(name)
		if !ok {
			return fmt.Errorf("the script has no file %s", name)
		}
		var rows table
		for i, line := range strings.Split(text, "\n") {
			if strings.TrimSpace(line) == "" {
				continue
			}
			r, ok := readRow(line)
			if !ok || width != 0 && len(r.inputs) != width {
				return fmt.Errorf("line %d should be like 5 2 = 10, with 1 to %d inputs and as many as in the other rows",
					c.script.files[name].line+1+i, maxInputs)
			}
			width, r.inText = len(r.inputs), slices.Contains(inText, name)
			r.id = c.id(strings.TrimSuffix(name, path.Ext(name)) + "/" + strings.Join(r.inputs, ","))
			rows = append(rows, r)
		}
		if rows == nil {
			return fmt.Errorf("the table %s is empty, so it asserts nothing", name)
		}
		c.tables = append(c.tables, rows)
	}
	return nil
}

func readRow(line string) (row, bool) {
	inputs, answer, _ := strings.Cut(line, "=")
	number, err := strconv.ParseInt(strings.TrimSpace(answer), 10, 64)
	r := row{inputs: strings.Fields(inputs), answer: number}
	return r, err == nil && 0 < len(r.inputs) && len(r.inputs) <= maxInputs
}
