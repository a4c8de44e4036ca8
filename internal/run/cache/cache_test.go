package cache

import (
	"os"
	"path/filepath"
	"testing"
	"time"
)

func open(t *testing.T, dir string) *Cache {
	t.Helper()
	c, err := Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestDamagedEntriesReadAsAbsent(t *testing.T) {
	c := open(t, t.TempDir())
	c.Put("other", "a value of another key")
	misplaced, _ := os.ReadFile(c.path("other"))
	for name, damage := range map[string]func([]byte) []byte{
		"emptied":   func([]byte) []byte { return nil },
		"cut short": func(b []byte) []byte { return b[:len(b)-1] },
		"one bit":   func(b []byte) []byte { b[len(b)-1] ^= 1; return b },
		"misplaced": func([]byte) []byte { return misplaced },
	} {
		var got string
		if c.Put("key", "value"); !c.Get("key", &got) || got != "value" {
			t.Fatalf("a sound entry gave %q", got)
		}
		data, _ := os.ReadFile(c.path("key"))
		if err := os.WriteFile(c.path("key"), damage(data), 0o600); err != nil {
			t.Fatal(err)
		}
		if c.Get("key", &got) {
			t.Errorf("%s: read as %q", name, got)
		}
	}
}

func TestAnotherGraderSeesNothing(t *testing.T) {
	dir := t.TempDir()
	open(t, dir).Put("key", 1)
	other := open(t, dir)
	other.version += "+1"
	if other.Get("key", new(int)) {
		t.Error("an entry crossed versions")
	}
}

func TestKeyKeepsPartsApart(t *testing.T) {
	if Key("ab", "c") == Key("a", "bc") || Key("") == Key() {
		t.Error("two lists have one key")
	}
}

func TestUnusedEntriesAreRemoved(t *testing.T) {
	dir := t.TempDir()
	c := open(t, dir)
	c.Put("old", 1)
	c.Put("new", 2)
	for _, path := range []string{c.path("old"), filepath.Join(dir, "trimmed")} {
		if err := os.Chtimes(path, time.Time{}, time.Now().Add(-keepUntil-day)); err != nil {
			t.Fatal(err)
		}
	}
	if c = open(t, dir); c.Get("old", new(int)) || !c.Get("new", new(int)) {
		t.Error("want just the new entry to be left")
	}
}
