// Package bundle packs an assignment for those who cannot be given the instructor's folder.
//
// A bundle for Gradescope or Autolab holds all that grading needs, the grader too,
// with a script that installs the toolchains while the platform builds its image.
// There, the bundle's scripts call Grade for each upload. docs/platforms.md describes both.
//
// A bundle for students holds only what they may see. Its rubric is the instructor's
// with every mention of a hidden case taken out, and it is loaded once before it is
// written, so that a student is never the first to find that it does not work.
//
// Every bundle is put together in memory, as a tree, from the files that loading
// the assignment has read. No folder is copied blindly.
package bundle

import (
	"bytes"
	"cmp"
	"embed"
	"encoding/json"
	"fmt"
	"io"
	"math/big"
	"os"
	"path/filepath"
	"strings"

	"github.com/mousegrade/mousegrade/internal/assignment"
	"github.com/mousegrade/mousegrade/internal/files/atomicfile"
	"github.com/mousegrade/mousegrade/internal/files/shellword"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
	"github.com/mousegrade/mousegrade/internal/lang/builtin"
)

//go:embed files
var embedded embed.FS

// The platforms. Each is also the name of its report format.
const (
	Gradescope = "gradescope"
	Autolab    = "autolab"
)

// Options say what goes into a bundle.
type Options struct {
	Where    assignment.Where
	Out      string   // Gradescope's zip, or the folder for Autolab's two files
	Binary   string   // a mousegrade for Linux; empty means this one
	Packages []string // to install besides those that the rubric is known to need
	Setup    string   // the instructor's own script for setup.sh to run
	Policy
}

// A Policy is the instructor's choices that take effect on the platform.
type Policy struct {
	Tools      map[string]string `json:"tools,omitempty"`
	AcceptLate bool              `json:"accept_late,omitempty"`
	NoSandbox  bool              `json:"no_sandbox,omitempty"`
}

const (
	manifestName   = "bundle.json"
	manifestFormat = 1
)

// A manifest tells the grader in a bundle what lies beside it.
type manifest struct {
	Format int      `json:"format"`
	Hidden []string `json:"hidden,omitempty"` // folders
	Replay string   `json:"replay"`           // how students grade their own work at home
	Policy
}

// WriteGradescope writes the autograder zip, and tells out what to do with it.
func WriteGradescope(out io.Writer, o Options) error {
	files, a, err := gather(out, Gradescope, o)
	if err != nil {
		return err
	}
	files.embed("run_autograder", "fallback.json")
	path := cmp.Or(o.Out, ".")
	if info, err := os.Stat(path); err == nil && info.IsDir() || os.IsPathSeparator(path[len(path)-1]) {
		path = filepath.Join(path, "autograder.zip")
	}
	data, err := files.zip("")
	if err == nil {
		err = save(path, data)
	}
	if err != nil {
		return err
	}
	byHand := new(big.Rat)
	for _, item := range a.Rubric.Items {
		if item.ByHand && !item.Extra {
			byHand.Add(byHand, item.Max)
		}
	}
	fmt.Fprintf(out, "Wrote %s, with %s.\nUpload it under Configure Autograder, and give the autograder %s points.\n",
		path, countCases(a), pointsText(new(big.Rat).Sub(a.Rubric.Total, byHand)))
	for _, item := range a.Rubric.Items {
		if item.ByHand {
			fmt.Fprintf(out, "Enable manual grading, and add a question of %s points for %s.\n", pointsText(item.Max), item.ID)
		}
	}
	if a.Rubric.Late != nil && o.AcceptLate {
		fmt.Fprintln(out, "Warning: with --accept-late, the rubric's late policy is not applied.")
	}
	return nil
}

// WriteAutolab writes autograde.tar and autograde-Makefile, and tells out what the site needs.
func WriteAutolab(out io.Writer, o Options) error {
	files, a, err := gather(out, Autolab, o)
	if err != nil {
		return err
	}
	files.embed("driver.sh")
	tarPath, makePath := filepath.Join(o.Out, autolabTar), filepath.Join(o.Out, "autograde-Makefile")
	data, err := files.tar(autolabFolder)
	if err == nil {
		err = save(tarPath, data)
	}
	if err == nil {
		err = save(makePath, ourFile("autograde-Makefile"))
	}
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "Wrote %s and %s, with %s.\n", tarPath, makePath, countCases(a))
	fmt.Fprintf(out, "The image needs the toolchains: run %s/setup.sh from the tar when you build it.\n", autolabFolder)
	if a.Rubric.Late != nil {
		fmt.Fprintln(out, "Warning: Autolab gives a job no dates, so set the late policy on the site.")
	}
	return describeSite(out, a.Rubric)
}

// gather collects what both platforms get, and warns of what may go wrong there.
func gather(out io.Writer, platform string, o Options) (tree, *assignment.Assignment, error) {
	a, err := assignment.Load(o.Where)
	if err != nil {
		return nil, nil, err
	}
	solution, err := readSolution(a)
	if err != nil {
		return nil, nil, err
	}
	needed, err := toolchainsFor(a, solution, o)
	if err != nil {
		return nil, nil, err
	}
	binary, warnings, err := readBinary(o.Binary, platform)
	if err != nil {
		return nil, nil, err
	}
	files := tree{binaryName: {data: binary, executable: true}, "toolchains.sh": {data: needed.script()}}
	files.embed("setup.sh", "environment.sh", "warm-up.go.txt")
	if o.Setup != "" {
		script, err := os.ReadFile(o.Setup)
		if err != nil {
			return nil, nil, fmt.Errorf("cannot read the script for --setup: %w", err)
		}
		files["own-setup.sh"] = entry{data: []byte(textfile.Decode(script))}
	}
	m := manifest{Format: manifestFormat, Replay: replayCommand(o.Where), Policy: o.Policy}
	if m.Hidden, err = files.addAssignment(a, solution); err != nil {
		return nil, nil, err
	}
	text, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return nil, nil, err
	}
	files[manifestName] = entry{data: text}
	for _, warning := range append(warnings, needed.warnings...) {
		fmt.Fprintln(out, "Warning:", warning)
	}
	return files, a, nil
}

// replayCommand names no path of the instructor's machine or of the platform's.
func replayCommand(w assignment.Where) string {
	switch name := strings.ToLower(w.Name); {
	case w.Suites != "":
		return "mousegrade suites work" // as in the students' bundle
	case name != "" && name != builtin.Default().Language.Name:
		return shellword.Join("mousegrade", ".", "--assignment", name)
	}
	return "mousegrade ."
}

func countCases(a *assignment.Assignment) string {
	hidden := 0
	for _, c := range a.Suite.Cases {
		if c.Hidden {
			hidden++
		}
	}
	return fmt.Sprintf("%d cases, %d of them hidden", len(a.Suite.Cases), hidden)
}

func (t tree) embed(names ...string) {
	for _, name := range names {
		data := ourFile(name)
		t[name] = entry{data: data, executable: bytes.HasPrefix(data, []byte("#!"))}
	}
}

func ourFile(name string) []byte {
	data, err := embedded.ReadFile("files/" + name)
	if err != nil {
		panic(err) // the names are constants
	}
	return data
}

func save(path string, data []byte) error {
	err := os.MkdirAll(filepath.Dir(path), 0o755)
	if err == nil {
		err = atomicfile.Write(path, data)
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}
