package jvm

import (
	"errors"
	"fmt"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/harness/sandbox"
)

// A launch is a java command, taken apart as the launcher would.
type launch struct {
	options   []string
	classPath string
	main, jar string // one of the two is set
	arguments []string
}

var (
	// A warm JVM can be started with these options, and they mean the same there.
	plainOption = regexp.MustCompile(`^-(X(mx|ms|mn|ss)\w+|Xshare:auto|XX:\+UseSerialGC|XX:TieredStopAtLevel=1|XX:-UsePerfData|` +
		`server|(ea|da|enableassertions|disableassertions)(:.*)?|Djava\.(io\.tmpdir|awt\.headless)=.*)$`)
	// The JVM acts on the properties that start with these names.
	ownProperty = regexp.MustCompile(`^-D(java|jdk|sun|com\.sun)\.`)
	mainClass   = regexp.MustCompile(`^[\w$]+([./][\w$]+)*$`)
	// The launcher decodes an argument by the locale, and on Windows it expands wildcards.
	unportable = regexp.MustCompile(`[^ -~]|[*?]`)
)

// parseLaunch gives an error for a command that only a new JVM can be trusted with.
func parseLaunch(c sandbox.Command) (l launch, err error) {
	l.classPath = "."
	for _, entry := range c.Env {
		switch name, value, _ := strings.Cut(entry, "="); name {
		case "CLASSPATH":
			l.classPath = value
		case "JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS":
			return l, fmt.Errorf("has options in %s", name)
		}
	}
	words := c.Args
	for len(words) > 1 && l.jar == "" && strings.HasPrefix(words[0], "-") {
		word := words[0]
		words = words[1:]
		switch {
		case word == "-cp" || word == "-classpath" || word == "--class-path":
			l.classPath, words = words[0], words[1:]
		case word == "-jar":
			l.jar, l.classPath = words[0], words[0]
		case plainOption.MatchString(word) || strings.HasPrefix(word, "-D") && !ownProperty.MatchString(word):
			l.options = append(l.options, word)
		default:
			return l, fmt.Errorf("has the option %s", word)
		}
	}
	if l.jar == "" {
		if len(words) == 0 || !mainClass.MatchString(words[0]) || strings.HasSuffix(words[0], ".java") {
			return l, errors.New("names no main class")
		}
		l.main = strings.ReplaceAll(words[0], "/", ".")
	}
	l.arguments = words[1:]
	for _, word := range slices.Concat([]string{l.jar}, l.arguments) {
		if unportable.MatchString(word) || strings.HasPrefix(word, "/") && !strings.HasPrefix(word, c.Dir+"/") {
			return l, fmt.Errorf("has the argument %q", word)
		}
	}
	return l, nil
}

// checkFiles refuses names that could change the class path, or that Java would spell differently.
func checkFiles(names []string) error {
	for _, name := range names {
		extension := strings.ToLower(path.Ext(name))
		if !filepath.IsLocal(name) || unportable.MatchString(name) || extension == ".class" || extension == ".jar" {
			return fmt.Errorf("has the file %q", name)
		}
	}
	return nil
}

// hostCommand turns the command of a case into that of a JVM that can serve it.
// The submission's class path follows ours, so the JVM finds its classes by the usual rules.
func (l launch) hostCommand(c sandbox.Command, jar string, count bool) sandbox.Command {
	mode := "plain"
	if count {
		mode = "count"
	}
	return sandbox.Command{
		Path:   c.Path,
		Args:   slices.Concat(l.options, []string{"-cp", PathList([]string{jar, l.classPath}), "mousegrade.Host", mode}),
		Env:    c.Env,
		Dir:    c.Dir,
		Read:   slices.Concat(c.Read, []string{jar}),
		Limits: sandbox.Limits{Memory: c.Limits.Memory, FileSize: c.Limits.FileSize, Processes: c.Limits.Processes},
	}
}
