package report_test

import (
	"fmt"
	"log"
	"os"

	"github.com/mousegrade/mousegrade/harness/report"
)

func oneStudent() *report.Results {
	return &report.Results{
		Format:     report.Format,
		Assignment: report.Assignment{Name: "tally", Title: "Tally", Max: 10, Items: []string{"add"}, Parts: []string{"run"}},
		Submissions: []report.Submission{{
			Name: "wren-ivy", Status: report.Graded, Score: new(10.0), Max: 10,
			Parts: []report.Part{{Name: "run", Score: 10, Max: 10}},
			Items: []report.Item{{ID: "add", Part: "run", Score: 10, Max: 10, Passed: 2, Cases: 2}},
		}},
	}
}

func ExampleWrite() {
	if err := report.Write(os.Stdout, oneStudent(), "text", false); err != nil {
		log.Fatal(err)
	}
	// Output:
	// wren-ivy: 10/10
	//   ✓ run  10/10
}

func ExampleOverview() {
	if err := report.Overview(os.Stdout, oneStudent(), false); err != nil {
		log.Fatal(err)
	}
	// Output:
	// Tally: 1 student
	//
	// student   status  score  run  penalties
	// wren-ivy  graded  10/10  10
}

func ExampleSummary() {
	if err := report.Summary(os.Stdout, oneStudent(), false); err != nil {
		log.Fatal(err)
	}
	// Output: 1 student: 1 graded. Median 10/10.
}

func ExampleExplain() {
	if err := report.Explain(os.Stdout, report.Failure{Program: "2 3 +", Expected: "5", Actual: "6", Hint: "+ adds"}, false); err != nil {
		log.Fatal(err)
	}
	// Output:
	// program  2 3 +
	// diff     - expected  + actual
	//          - 5
	//          + 6
	// hint     + adds
}

// Save writes a folder of reports, from which Load reads the results again.
func ExampleSave() {
	dir, err := os.MkdirTemp("", "results")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	if _, err := report.Save(dir, oneStudent()); err != nil {
		log.Fatal(err)
	}
	stored, err := report.Load(dir)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(stored.Submissions[0].Name, *stored.Submissions[0].Score)
	// Output: wren-ivy 10
}
