package main

import "testing"

func TestFilesStoredInFormat1StillOpen(t *testing.T) {
	t.Chdir("testdata/format1")
	merged := mousegrade(t, "merge", "results.json", "--format=json").want(t, 0).rows(t)
	graded := grade(t, "suites", "class", "--overrides", "overrides.yaml")
	for name, want := range map[string]float64{"wren-ivy": 3, "tumble-jo": 0.25} {
		if *merged[name].Score != want || *graded[name].Score != want {
			t.Errorf("%s: stored %v, graded %v, want %v", name, *merged[name].Score, *graded[name].Score, want)
		}
	}
	if jo := merged["tumble-jo"]; len(jo.Overrides) != 3 || !jo.Items[0].Failures[0].Hidden {
		t.Errorf("the stored results did not open whole: %+v", jo)
	}
}
