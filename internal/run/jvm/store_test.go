package jvm

import (
	"os"
	"testing"
)

func TestADamagedFileIsMadeAgain(t *testing.T) {
	s, made := Store(t.TempDir()), 0
	get := func() string {
		path, err := s.File("bridge", ".jar", func() ([]byte, error) {
			made++
			return []byte("sound"), nil
		})
		if data, _ := os.ReadFile(path); err != nil || string(data) != "sound" {
			t.Fatalf("the file holds %q (%v)", data, err)
		}
		return path
	}
	get()
	if err := os.WriteFile(get(), []byte("wound"), 0o644); err != nil || made != 1 {
		t.Fatalf("it was made %d times (%v)", made, err)
	}
	if get(); made != 2 {
		t.Errorf("it was made %d times", made)
	}
}
