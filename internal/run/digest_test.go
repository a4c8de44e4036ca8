package run

import (
	"testing"

	"github.com/mousegrade/mousegrade/internal/course/intake"
)

func TestTheDigestCoversAllThatABuildSees(t *testing.T) {
	seen := map[string]string{}
	for name, work := range map[string]intake.Submission{
		"plain":      {Files: []intake.File{{Name: "a"}}},
		"text":       {Files: []intake.File{{Name: "a", Text: "x"}}},
		"bytes":      {Files: []intake.File{{Name: "a", Raw: "x"}}},
		"executable": {Files: []intake.File{{Name: "a", Executable: true}}},
		"newer":      {Files: []intake.File{{Name: "a", Order: 1}}},
		"folder":     {Assets: []intake.File{{Name: "a", Folder: true}}},
		"library":    {Files: []intake.File{{Name: "a"}}, Assets: []intake.File{{Name: "b.jar", Raw: "x"}}},
		"manifest":   {Files: []intake.File{{Name: "a"}}, Manifest: "x"},
	} {
		if other, ok := seen[Digest(&work)]; ok {
			t.Errorf("%s and %s have the same digest", name, other)
		}
		seen[Digest(&work)] = name
	}
}
