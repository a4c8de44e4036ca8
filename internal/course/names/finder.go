package names

import (
	"path"
	"regexp"
	"strings"
)

// A Finder knows the comments of common programming languages, and of the
// course languages that were added to it. The zero value is ready to use.
type Finder struct {
	courseLanguages map[string]*regexp.Regexp // by file extension
}

// Add describes a course language. Each of comments is a regular expression
// that finds a comment in a group or, without a group, text to skip.
func (finder *Finder) Add(extensions, comments []string) {
	if finder.courseLanguages == nil {
		finder.courseLanguages = map[string]*regexp.Regexp{}
	}
	for _, extension := range extensions {
		finder.courseLanguages[extension] = syntax(comments...)
	}
}

// IsCourseProgram reports whether a file is written in a course language.
func (finder Finder) IsCourseProgram(fileName string) bool {
	return finder.courseLanguages[strings.ToLower(path.Ext(fileName))] != nil
}
