package assignments_test

import (
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/testkit"
	"github.com/mousegrade/mousegrade/internal/testkit/fixture"
)

func TestAClosingLineOrAPromptIsOneFault(t *testing.T) {
	t.Parallel()
	for cause, edit := range map[string][]string{
		`every output ends with "So long"`: {"case '$': exit(0);", `case '$': puts("\nSo long"); exit(0);`},
		`the prompt "Number: "`:            {`else if (scanf(`, `else if (printf("Number: "), scanf(`},
	} {
		row := mouse83.grade(t, "", "mouse.c", edit[0], edit[1])
		wantLost(t, row)
		if *row.Score != 118 || !strings.Contains(fixture.Text(t, row), cause) {
			t.Errorf("want %s, for 2 points:\n%s", cause, fixture.Text(t, row))
		}
	}
}

func TestNoMacroPointsWithoutMacros(t *testing.T) {
	t.Parallel()
	if row := mouse83.grade(t, "macros", "mouse.c", "call_macro(p + 1, call);", ""); *row.Score != 0 {
		t.Errorf("scored %v", *row.Score)
	}
}

func TestAnotherShapeOfLineCostsTheFormatAlone(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	row := scheme.grade(t, "", "Scanner.java", `.append(' ').append(place)`, `.append(" [").append(place).append(']')`)
	if out := fixture.Text(t, row); fixture.Losses(row) != "output/format" || strings.Contains(out, `\d`) || !strings.Contains(out, "1:1") {
		t.Errorf("want only the format to fail, with a right output:\n%s", out)
	}
}

func TestAWrongTreeIsExplainedTruly(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	wrongNode := []string{"mypl_parser.py", "SimpleExpr: %s (%s)", "Leaf: %s (%s)"}
	if out := fixture.Text(t, mypl.grade(t, "tokens/INT", wrongNode...)); strings.Contains(out, "debug print") || !strings.Contains(out, "Leaf") {
		t.Errorf("a wrong node is taken for a debug print:\n%s", out)
	}
	exits := append(wrongNode[:3:3], "hw4.py", "sys.exit(main(sys.argv))", "main(sys.argv); sys.exit(4)")
	out := fixture.Text(t, mypl.grade(t, "tokens/spacing", exits...))
	if strings.Contains(out, "as expected") || !strings.Contains(out, "judges only the kind of each statement, and that is right") {
		t.Errorf("the report does not say what was judged:\n%s", out)
	}
}
