package overrides

import (
	"fmt"
	"math/big"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/mousegrade/mousegrade/internal/files/pattern"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

// Adjustments are the instructor's changes to one submission's points.
type Adjustments struct {
	Scores map[string]*big.Rat // by item id
	Waived []string            // penalty ids
}

// With three digits after it, a comma could separate thousands.
var decimal = pattern.Lazy(`^(\d{1,9}|\d{0,9}\.\d{1,17}|\d{1,9},(\d{1,2}|\d{4,17}))([eE][+-]0\d)?$`)

// ParsePoints reads an exact score from 0 to maximum, with a decimal point or comma.
func ParsePoints(text string, maximum *big.Rat) (*big.Rat, error) {
	if text = strings.TrimSpace(norm.NFKC.String(text)); decimal().MatchString(text) {
		if p, ok := new(big.Rat).SetString(strings.Replace(text, ",", ".", 1)); ok && p.Cmp(maximum) <= 0 {
			return p, nil
		}
	}
	return nil, fmt.Errorf("the score %q must be a decimal number from 0 to %s", text, Decimal(maximum))
}

// Decimal writes points without needless zeros.
func Decimal(points *big.Rat) string {
	return textfile.Decimal(points, 9)
}
