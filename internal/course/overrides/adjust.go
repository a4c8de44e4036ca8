package overrides

import "math/big"

// Adjustments are the instructor's changes to one submission's points.
type Adjustments struct {
	Scores map[string]*big.Rat // by item id
	Waived []string            // penalty ids
}
