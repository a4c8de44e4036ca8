package report

import (
	"encoding/xml"
	"io"
	"strings"
)

type junitCounts struct {
	Name     string `xml:"name,attr"`
	Tests    int    `xml:"tests,attr"`
	Failures int    `xml:"failures,attr"`
	Errors   int    `xml:"errors,attr"`
	Skipped  int    `xml:"skipped,attr,omitempty"`
}

type junitFile struct {
	XMLName xml.Name `xml:"testsuites"`
	junitCounts
	Suites []junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	junitCounts
	Properties []junitProperty `xml:"properties>property"`
	Cases      []junitCase     `xml:"testcase"`
	Output     string          `xml:"system-out"`
}

type junitProperty struct {
	Name  string `xml:"name,attr"`
	Value string `xml:"value,attr"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	Failure *junitProblem `xml:"failure"`
	Error   *junitProblem `xml:"error"`
	Skipped *junitProblem `xml:"skipped"`
}

type junitProblem struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

// writeJUnit makes a suite of each student and a test of each item.
func writeJUnit(w io.Writer, r *Results) error {
	file := junitFile{junitCounts: junitCounts{Name: oneLine(r.Assignment.heading())}}
	for i := range r.Submissions {
		suite := newJUnitSuite(&r.Submissions[i])
		file.Tests += suite.Tests
		file.Failures += suite.Failures
		file.Errors += suite.Errors
		file.Skipped += suite.Skipped
		file.Suites = append(file.Suites, suite)
	}
	data, err := xml.MarshalIndent(file, "", "  ")
	if err != nil {
		return err
	}
	_, err = io.WriteString(w, xml.Header+string(data)+"\n")
	return err
}

func newJUnitSuite(s *Submission) junitSuite {
	suite := junitSuite{
		junitCounts: junitCounts{Name: oneLine(s.Name)},
		Properties:  []junitProperty{{"status", string(s.Status)}, {"max", pointsText(s.Max)}},
		Output:      plainText(func(p *printer) { p.overview(s); p.closing(s) }),
	}
	standing := strings.Join(s.standing(), " ")
	if !s.scored() {
		suite.add("submission", nil, &junitProblem{standing, printable(s.Error)})
		return suite
	}
	suite.Properties = append(suite.Properties, junitProperty{"score", pointsText(*s.Score)})
	if s.Status != Graded {
		suite.add("submission", &junitProblem{Message: standing}, nil)
	}
	for _, it := range s.gradedItems() {
		suite.add(it.ID, junitFailure(s, it), nil)
		if it.Pending {
			suite.Cases[len(suite.Cases)-1].Skipped = &junitProblem{Message: pendingText(it)}
			suite.Skipped++
		}
	}
	for _, penalty := range s.Penalties {
		suite.add("penalty/"+penalty.ID, &junitProblem{
			Message: pointsText(penalty.Points) + " points off",
			Text:    printable(strings.Join(penalty.Reasons, "\n")),
		}, nil)
	}
	return suite
}

// junitFailure gives each item its own proof, as viewers show one test at a time.
func junitFailure(s *Submission, it Item) *junitProblem {
	if !it.lost() {
		return nil
	}
	f := &finding{items: []Item{it}, proof: s.proof(it)}
	problem := &junitProblem{Message: it.scoreText(), Text: plainText(func(p *printer) { p.finding(f, true) })}
	if f.proof != nil {
		problem.Message += ": " + f.proof.gist()
	}
	return problem
}

func (s *junitSuite) add(name string, failure, err *junitProblem) {
	s.Cases = append(s.Cases, junitCase{Name: oneLine(name), Class: s.Name, Failure: failure, Error: err})
	s.Tests++
	if failure != nil {
		s.Failures++
	}
	if err != nil {
		s.Errors++
	}
}
