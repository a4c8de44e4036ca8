package rubric

import (
	"strings"
	"testing"
	"time"
)

func withLatePolicy(policy string) (*Rubric, error) {
	return Parse("r.yaml", []byte("format: 1\nname: n\nreference: {language: mouse}\ntotal: 40\n"+
		"submission: {forms: [{name: f, adapter: go, files: [a.go]}]}\nlate: "+policy+"\n"))
}

func TestLateCosts(t *testing.T) {
	for policy, want := range map[string]string{ // for 1 to 4 days; "-" earns nothing
		"":                                     "- - - -",
		"{grace: 15m}":                         "- - - -",
		"{grace: 15m, per-day: 10%, days: 3}":  "4 8 12 -",
		"{Per-Day: 2.5 %, grace: 0}":           "1 2 3 4",
		"{flat: 5}":                            "5 5 5 5",
		"{flat: 25%, per-day: 1/3, days: '2'}": "31/3 32/3 - -",
		"{days: 1}":                            "0 - - -",
	} {
		r, err := withLatePolicy(policy)
		if err != nil {
			t.Fatal(err)
		}
		got := []string{"-", "-", "-", "-"}
		for i := range got {
			if points, accepted := r.Late.Cost(i + 1); accepted {
				got[i] = points.RatString()
			}
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: got %q, want %s", policy, got, want)
		}
		if strings.Contains(policy, "15m") && r.Late.Grace != 15*time.Minute {
			t.Errorf("%s: the grace is %v", policy, r.Late.Grace)
		}
	}
}

func TestLateRefusals(t *testing.T) {
	for policy, want := range map[string]string{
		"{per-day: -10%}": "is not a deduction",
		"{per-day: 101%}": "more than the total",
		"{flat: 41}":      "more than the total",
		"{days: -1}":      "from 0 to 365",
		"{days: 1.5x}":    "a whole number",
		"{grace: 15}":     "is not a time",
		"{perday: 10%}":   "unknown key",
	} {
		if _, err := withLatePolicy(policy); err == nil || !strings.HasPrefix(err.Error(), "r.yaml:6: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", policy, err, want)
		}
	}
}
