package dates

import (
	"errors"
	"testing"
	"time"
)

func TestSpellingsOfOneMoment(t *testing.T) {
	want := time.Date(2026, 10, 23, 21, 26, 0, 0, time.UTC)
	for _, text := range []string{
		"2026-10-23 21:26", "2026-10-23T21:26:00.000", "2026/10/23 9:26 pm", "23.10.2026 21:26", "23/10/26 21:26", "10/23/2026 9:26:00 PM",
		"Friday, 23 October 2026, 9:26\u202fPM", "Friday, October 23, 2026, 9:26 PM", "Oct 23rd, 2026 at 9:26 p.m.", "23-Oct-26 21:26",
		"Freitag, 23. Oktober 2026, 21:26", "vendredi 23 octobre 2026, 21h26", "sexta-feira, 23 de outubro de 2026, 21:26",
		"2026年10月23日 21:26", "46318.8930555556",
	} {
		if got, err := Parse(text, Unknown); err != nil || !got.Wall.Equal(want) || got.Rest != "" {
			t.Errorf("%q: got %+v, %v", text, got, err)
		}
	}
}

func TestUnitAndRest(t *testing.T) {
	day := time.Date(2026, 10, 23, 0, 0, 0, 0, time.UTC)
	for text, want := range map[string]Stamp{
		"23 Oct 2026 America/Denver": {day, Day, "America/Denver"},
		"2026-10-23 12 am Z":         {day, time.Minute, "Z"},
		"2026-10-23T00:00:07-06:00":  {day.Add(7 * time.Second), time.Second, "-06:00"},
	} {
		if got, err := Parse(text, Unknown); err != nil || got != want {
			t.Errorf("%q: got %+v, %v", text, got, err)
		}
	}
}

func TestNothingIsGuessed(t *testing.T) {
	for text, want := range map[string]error{
		"03/04/2026": ErrAmbiguous, "2026-02-30": ErrImpossible, "2026-10-23 13:00 pm": ErrImpossible, "13/13/2026": ErrImpossible,
		"3 jui 2026": ErrSyntax, "-": ErrSyntax, "": ErrSyntax,
	} {
		if _, err := Parse(text, Unknown); !errors.Is(err, want) {
			t.Errorf("%q: got %v, want %v", text, err, want)
		}
	}
	for other, want := range map[string]time.Month{"13/04/2026": time.April, "3/14/2026 9:00": time.March} {
		if got, err := Parse("03/04/2026", OrderOf([]string{"-", "2026-10-23", other})); err != nil || got.Wall.Month() != want {
			t.Errorf("beside %s: got %+v, %v", other, got, err)
		}
	}
	if OrderOf([]string{"13/04/2026", "04/13/2026"}) != Unknown {
		t.Error("dates that disagree gave an order")
	}
}
