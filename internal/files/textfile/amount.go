package textfile

import "fmt"

// Counted words a count, as in "0 cases", "1 case" and "2 cases".
func Counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// Amount is Counted, but says "no case" for none.
func Amount(n int, noun string) string {
	if n == 0 {
		return "no " + noun
	}
	return Counted(n, noun)
}
