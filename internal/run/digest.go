package run

import (
	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/run/cache"
)

// Digest identifies what a submission holds.
func Digest(work *intake.Submission) string {
	parts := []string{work.Form, work.Manifest}
	for _, f := range work.Files {
		parts = append(parts, f.Name, f.Text)
	}
	return cache.Key(parts...)
}
