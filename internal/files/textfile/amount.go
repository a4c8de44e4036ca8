package textfile

import (
	"fmt"
	"math/big"
	"strings"
)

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

// Decimal writes a number to at most so many digits after the point, which must be
// one or more, without needless zeros.
func Decimal(r *big.Rat, digits int) string {
	return strings.TrimSuffix(strings.TrimRight(r.FloatString(digits), "0"), ".")
}
