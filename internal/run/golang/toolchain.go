package golang

import (
	"context"
	"fmt"
	"go/build"
	goversion "go/version"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
)

// oldestGo is the first release with package iter, which stage needs.
const oldestGo = "go1.23"

// A toolchain is an installation of Go.
type toolchain struct {
	root, version string
	id            string   // changes whenever the compiler does
	public        sync.Map // the paths that isStandard has accepted
}

// Doctor reports on the Go toolchain.
func Doctor(ctx context.Context) []adapter.Tool {
	tool := adapter.Tool{Name: "go", Fix: fix()}
	if t, err := findToolchain(ctx); err == nil {
		tool.Found = t.version + " in " + t.root
	}
	return []adapter.Tool{tool}
}

func fix() string {
	switch runtime.GOOS {
	case "darwin":
		return "brew install go"
	case "windows":
		return "winget install GoLang.Go"
	}
	return "sudo snap install go --classic" // many distributions' own package is too old
}

func findToolchain(ctx context.Context) (*toolchain, error) {
	t, err := locate(ctx)
	if err != nil {
		return nil, fmt.Errorf("need %s or later for Go submissions: %w; install it from https://go.dev/dl or with `%s`", oldestGo, err, fix())
	}
	return t, nil
}

// locate starts no process, unless the go on PATH is a version manager's shim.
func locate(ctx context.Context) (*toolchain, error) {
	path, err := exec.LookPath("go")
	if err != nil {
		return nil, err
	}
	if real, err := filepath.EvalSymlinks(path); err == nil {
		if root := filepath.Dir(filepath.Dir(real)); exists(filepath.Join(root, "pkg", "tool")) {
			return inspect(root)
		}
	}
	out, err := goCommand(ctx, path, "env", "GOROOT").Output()
	if err != nil {
		return nil, fmt.Errorf("%s env GOROOT: %w", path, err)
	}
	return inspect(strings.TrimSpace(string(out)))
}

func inspect(root string) (*toolchain, error) {
	t := &toolchain{root: root}
	text, err := os.ReadFile(filepath.Join(root, "VERSION"))
	if err != nil {
		return nil, err
	}
	t.version, _, _ = strings.Cut(string(text), "\n")
	if t.version = strings.TrimSpace(t.version); goversion.Compare(t.version, oldestGo) < 0 {
		return nil, fmt.Errorf("%s has %s", root, t.version)
	}
	info, err := os.Stat(t.tool("compile"))
	if err != nil {
		return nil, err
	}
	t.id = fmt.Sprintf("%s %s/%s %d", t.version, runtime.GOOS, runtime.GOARCH, info.Size())
	return t, nil
}

func (t *toolchain) tool(name string) string {
	return filepath.Join(t.root, "pkg", "tool", runtime.GOOS+"_"+runtime.GOARCH, name+exeSuffix())
}

func exeSuffix() string {
	if runtime.GOOS == "windows" {
		return ".exe"
	}
	return ""
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// goCommand runs the go command, which never sees student code. It works in
// the root folder, away from any module, and with none of the user's settings
// but the build cache.
func goCommand(ctx context.Context, path string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, path, args...)
	cmd.Dir = string(filepath.Separator)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool {
		return strings.HasPrefix(entry, "GO") && !strings.HasPrefix(entry, "GOCACHE=") && !strings.HasPrefix(entry, "GOENV_")
	})
	cmd.Env = append(cmd.Env, "GOENV=off", "GOTOOLCHAIN=local", "GO111MODULE=off", "GOPROXY=off", "CGO_ENABLED=0")
	return cmd
}

// isStandard reports whether path is a standard package that anyone may import.
func (t *toolchain) isStandard(path string) bool {
	if _, known := t.public.Load(path); known {
		return true
	}
	private := func(element string) bool {
		return slices.Contains([]string{"internal", "vendor", "testdata", "cmd", "builtin", "cgo"}, element) ||
			strings.ContainsAny(element, `._\`) || element != strings.ToLower(element)
	}
	if !fs.ValidPath(path) || slices.ContainsFunc(strings.Split(path, "/"), private) {
		return false
	}
	system := build.Default
	system.GOOS, system.GOARCH, system.CgoEnabled = runtime.GOOS, runtime.GOARCH, false
	pkg, err := system.ImportDir(filepath.Join(t.root, "src", filepath.FromSlash(path)), 0)
	if err != nil || len(pkg.GoFiles) == 0 || pkg.IsCommand() {
		return false
	}
	t.public.Store(path, nil)
	return true
}
