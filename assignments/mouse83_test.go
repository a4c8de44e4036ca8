package assignments_test

import "testing"

func TestMouse83Correct(t *testing.T) {
	t.Parallel()
	row := gradeSample(t, "mouse83", "tilly-topofstack", "cc")
	wantLost(t, row)
	if *row.Score != 120 || len(row.Advisory) != 0 {
		t.Errorf("got %v and the advisory failures %v, want 100, 20 extra and none", *row.Score, row.Advisory)
	}
}

func TestMouse83Flawed(t *testing.T) {
	t.Parallel()
	row := gradeSample(t, "mouse83", "otto-offbyone", "cc")
	wantLost(t, row,
		"output/string",    // the character after a string is lost
		"control/if",       // a negative value is true
		"control/loop",     // nested loops go astray
		"control/break",    // ^ leaves only on zero
		"control/skipping", // brackets in skipped strings are counted
		"macros/call", "macros/locals", "macros/arguments", "macros/recursion")
	if *row.Score != 89.5 {
		t.Errorf("got %v, want 89.5", *row.Score)
	}
}
