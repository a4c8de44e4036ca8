package testkit

import (
	"flag"
	"testing"
)

// SeedProperties gives rapid a fixed seed, unless -rapid.seed names one.
func SeedProperties(t testing.TB) {
	t.Helper()
	if seed := flag.Lookup("rapid.seed"); seed.Value.String() == "0" {
		if err := seed.Value.Set("1"); err != nil {
			t.Fatal(err)
		}
	}
}
