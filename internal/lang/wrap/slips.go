package wrap

import "github.com/mousegrade/mousegrade/internal/lang"

// Printed changes all that a command prints on standard output.
func Printed(change func(output string) string) Fault {
	return func(l lang.Language) lang.Language {
		inner := l.Edit
		l.Edit = func(output string) string {
			if inner != nil {
				output = inner(output)
			}
			return change(output)
		}
		return l
	}
}

// Slips returns the faults that any assignment with commands has to bear: fixed text
// around every output, which may cost 2 points, and stubs, which may cost all there are.
func Slips(points float64) []lang.Variant {
	banner := Printed(func(output string) string { return "Squeaky Tools 1.0\nby A. Student\n\n" + output })
	closing := Printed(func(output string) string { return output + "\nFinished with 0 warnings.\n" })
	return []lang.Variant{
		Across(2, "a banner is printed", banner),
		Across(2, "a closing line is printed", closing),
		Across(2, "a banner and a closing line are printed", banner, closing),
		Across(points, "a stub prints one line", Printed(func(string) string { return "not written yet\n" }), Refuses(``)),
		Across(points, "a stub refuses every program", Refuses(``)),
	}
}
