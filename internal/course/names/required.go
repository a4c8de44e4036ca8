package names

import (
	"path"
	"strings"

	"github.com/mousegrade/mousegrade/internal/course/intake"
)

// Required reports whether a file has to name its author: an expected file, or
// source code beside those that the form allows. A manifest is no source code,
// and what lies in a subfolder may be a library.
func (finder Finder) Required(f intake.File) bool {
	if ext := strings.ToLower(path.Ext(f.Name)); ext == ".yaml" || ext == ".yml" {
		return false
	}
	isCode := finder.syntaxOf(f.Name) != other && !finder.IsCourseProgram(f.Name) // further programs are examples
	return f.Expected || f.Allowed && isCode && !strings.Contains(f.Name, "/") && strings.TrimSpace(f.Text) != ""
}
