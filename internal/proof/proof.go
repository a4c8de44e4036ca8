// Package proof carries a failed case over from the suites to the reports.
package proof

import (
	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/suite"
)

// Failure returns p in the form that reports take.
func Failure(p *suite.Proof) report.Failure {
	return report.Failure{
		Program: p.Program, Input: p.Input, Expected: p.Expected, Actual: p.Actual, Trees: p.Trees,
		Message: p.Message, File: p.File, Line: p.Line, Hint: p.Hint, Cause: p.Cause,
	}
}
