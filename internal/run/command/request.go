package command

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// maxCollected bounds one file that is read back after a case. It is more than
// the limit on output, since a stage may write a whole executable.
const maxCollected = 16 << 20

// filePlace matches the argument FILE, and an end of one as in --input=FILE.
var filePlace = regexp.MustCompile(`(^|=)FILE$`)

// commands gives the words of each command of a case, with PROGRAM and FILE replaced.
func (p runner) commands(req adapter.Request) ([][]string, error) {
	lines := req.Commands
	if len(lines) == 0 {
		lines = [][]string{p.words}
	}
	commands := make([][]string, len(lines))
	for i, line := range lines {
		needsProgram := len(line) == 0 || slices.Contains(line, "PROGRAM")
		if req.Op != adapter.Command || needsProgram && len(p.words) == 0 {
			return nil, fmt.Errorf("this submission cannot be asked to %q", req.Op)
		}
		words := withProgram(line, p.words)
		if i == len(lines)-1 {
			words = withArgs(words, req.Args, req.Name)
		} else {
			words = withFile(words, req.Name)
		}
		if len(words) == 0 {
			return nil, errors.New("a command of the case is empty")
		}
		commands[i] = words
	}
	return commands, nil
}

// withProgram replaces the word PROGRAM by the submission's own command without its FILE.
func withProgram(line, own []string) (words []string) {
	for _, w := range line {
		if w == "PROGRAM" {
			words = append(words, withFile(own, "")...)
		} else {
			words = append(words, w)
		}
	}
	return words
}

// withArgs is withFile, with further arguments before the first FILE or else at the end.
func withArgs(words, args []string, name string) []string {
	at := len(words)
	if i := slices.IndexFunc(words[min(1, at):], filePlace.MatchString); i >= 0 {
		at = i + 1
	}
	named := withFile(words, name)
	return slices.Insert(named, len(withFile(words[:at], name)), args...)
}

// withFile puts name in each place for FILE, or leaves those words out if name is empty.
func withFile(words []string, name string) (named []string) {
	for i, w := range words {
		switch {
		case w != "FILE" && w != "./FILE" && (i == 0 || !filePlace.MatchString(w)):
			named = append(named, w)
		case name == "":
		case i == 0: // the file is itself the program
			named = append(named, "./"+name)
		default:
			named = append(named, strings.TrimSuffix(w, "FILE")+name)
		}
	}
	return named
}

// caseFiles gives the files that a case brings, by name.
func caseFiles(req adapter.Request) map[string]string {
	files := map[string]string{}
	maps.Copy(files, req.Files)
	if req.Name != "" {
		files[req.Name] = req.Source
	}
	return files
}

// placeFiles puts a case's files in a box. It first removes the files that are
// to be read back, so that none that was handed in counts.
func placeFiles(box *sandbox.Box, req adapter.Request) error {
	for _, name := range req.Collect {
		if err := box.Remove(name); err != nil {
			return err
		}
	}
	files := caseFiles(req)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if err := box.WriteFile(name, []byte(files[name]), modeOf(files[name])); err != nil {
			return err
		}
	}
	return nil
}

// modeOf lets a script or an executable that an earlier stage made be run.
func modeOf(text string) fs.FileMode {
	for _, magic := range []string{"#!", "\x7fELF", "\xcf\xfa\xed\xfe"} {
		if strings.HasPrefix(text, magic) {
			return 0o755
		}
	}
	return 0o644
}

// collectFiles adds to a reply the named files that the case left in dir.
func collectFiles(dir string, names []string, reply *adapter.Reply) {
	for _, name := range names {
		data, err := sandbox.ReadFile(dir, name, maxCollected)
		if errors.Is(err, sandbox.ErrTooLarge) && reply.Fault == nil {
			reply.Fault = &adapter.Fault{Kind: adapter.Flood, Message: fmt.Sprintf("wrote more than %d bytes to %s", maxCollected, name)}
		}
		if err == nil { // or else it is missing, or is no regular file
			addFile(reply, name, string(data), dir)
		}
	}
}

// addFile scrubs a file only if it is text.
func addFile(reply *adapter.Reply, name, text, dir string) {
	if reply.Files == nil {
		reply.Files = map[string]string{}
	}
	if utf8.ValidString(text) && !strings.Contains(text, "\x00") {
		text = scrub(text, dir)
	}
	reply.Files[name] = text
}
