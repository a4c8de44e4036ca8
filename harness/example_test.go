package harness_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/mousegrade/mousegrade/harness"
	"github.com/mousegrade/mousegrade/harness/report"
)

// This grades one part of a Go submission to the built-in Mouse assignment.
func ExampleGrade() {
	results, err := harness.Grade(context.Background(), "../submissions/okapi-eli", harness.Options{Only: []string{"nck"}})
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range results.Submissions {
		if row.Status == report.Error {
			log.Fatal(row.Error)
		}
		for _, item := range row.Items {
			fmt.Printf("%s %s %v/%v\n", row.Name, item.ID, item.Score, item.Max)
		}
	}
	// Output:
	// okapi-eli nck/general 11/11
	// okapi-eli nck/edges 2.08/4
}

func ExampleGrade_errors() {
	_, err := harness.Grade(context.Background(), ".", harness.Options{Assignment: "cobol"})
	switch {
	case errors.Is(err, harness.ErrWrongCall):
		fmt.Println("change the call:", err)
	case errors.Is(err, harness.ErrGrader):
		fmt.Println("look at the machine, and try again:", err)
	}
	// Output:
	// change the call: unknown assignment "cobol": choose one of mouse, mouse83, scheme, mypl, exce
}

// This stops after the first grade. An editor's plug-in would go on until it is closed.
func ExampleWatch() {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	err := harness.Watch(ctx, "../submissions/okapi-eli", harness.Options{Only: []string{"nck"}}, func(results *report.Results, err error) {
		if err == nil {
			fmt.Println(results.Submissions[0].Status)
		}
		stop()
	})
	fmt.Println(err)
	// Output:
	// graded
	// context canceled
}
