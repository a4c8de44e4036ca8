package command

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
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

// placeFiles puts a case's files in dir, in place of whatever has their names.
// It removes the files that are to be read back, so that none that was handed in counts.
func placeFiles(dir string, req adapter.Request) error {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	defer func() { _ = root.Close() }()
	files := caseFiles(req)
	for _, name := range slices.Concat(req.Collect, slices.Collect(maps.Keys(files))) {
		if !filepath.IsLocal(name) {
			return fmt.Errorf("%q is not a file name within a folder", name)
		}
		if err := root.RemoveAll(name); err != nil {
			return err
		}
	}
	syscall.ForkLock.RLock() // see worker.WriteFile
	defer syscall.ForkLock.RUnlock()
	for name, text := range files {
		if err := errors.Join(root.MkdirAll(filepath.Dir(name), 0o755), root.WriteFile(name, []byte(text), modeOf(text))); err != nil {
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
		if err != nil {
			continue // it is missing, or is no regular file
		}
		if reply.Files == nil {
			reply.Files = map[string]string{}
		}
		text := string(data)
		if utf8.ValidString(text) && !strings.Contains(text, "\x00") {
			text = scrub(text, dir)
		}
		reply.Files[name] = text
	}
}
