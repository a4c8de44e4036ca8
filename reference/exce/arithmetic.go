package exce

import (
	"math"
	"strconv"

	"github.com/mousegrade/mousegrade/harness/stage"
)

// maxLiteral bounds a literal's length, so that leading zeros cannot make one step slow.
const maxLiteral = 20

func literal(l stage.Lexeme) (int64, error) {
	if len(l.Label) > maxLiteral {
		return 0, stage.Errorf(l.Pos, "a number has at most %d characters", maxLiteral)
	}
	value, err := strconv.ParseInt(l.Label, 10, 64)
	if err != nil {
		return 0, stage.Errorf(l.Pos, "%q is not a 64-bit integer", l.Label)
	}
	return value, nil
}

// apply gives a op b. A result beyond 64 bits is an error, not a wrong number.
func apply(a int64, op stage.Lexeme, b int64) (int64, error) {
	if b == 0 && (op.Token == div || op.Token == modulus) {
		return 0, stage.Errorf(op.Pos, "division by zero")
	}
	result, fits := int64(0), true
	switch op.Token {
	case add:
		result = a + b
		fits = (result > a) == (b > 0)
	case sub:
		result = a - b
		fits = (result < a) == (b > 0)
	case mul:
		result = a * b
		fits = b == 0 || result/b == a && (a != math.MinInt64 || b != -1)
	case div:
		result = a / b
		fits = a != math.MinInt64 || b != -1
	case modulus:
		result = a % b
	default:
		if compare(a, op.Token, b) {
			result = 1
		}
	}
	if !fits {
		return 0, stage.Errorf(op.Pos, "%d %s %d does not fit in 64 bits", a, op.Label, b)
	}
	return result, nil
}

func compare(a int64, relation stage.Token, b int64) bool {
	switch {
	case a < b:
		return relation == lt || relation == lte || relation == ne
	case a > b:
		return relation == gt || relation == gte || relation == ne
	}
	return relation == eq || relation == lte || relation == gte
}
