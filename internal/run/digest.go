package run

import (
	"fmt"

	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/run/cache"
)

// Digest identifies a submission by all that can change how it is built.
func Digest(work *intake.Submission) string {
	parts := []string{work.Form, work.Manifest}
	for _, f := range work.Tree() {
		parts = append(parts, f.Name, f.Text, f.Raw, fmt.Sprint(f.Expected, f.Folder, f.Executable, f.Order))
	}
	return cache.Key(parts...)
}
