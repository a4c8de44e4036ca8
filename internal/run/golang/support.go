package golang

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/run/cache"
	"github.com/mousegrade/mousegrade/internal/run/worker"
)

const (
	module     = "github.com/mousegrade/mousegrade"
	stagePath  = module + "/harness/stage"
	wirePath   = module + "/internal/run/worker/wire"
	framePath  = module + "/internal/run/golang/internal/frame"
	guestPath  = module + "/internal/run/golang/internal/guest"
	attachPath = module + "/internal/run/golang/internal/attach"
)

//go:embed internal/frame/*.go internal/guest/*.go internal/attach/*.go internal/supervisor/*.go
var embedded embed.FS

// support is our own code, as it is compiled for workers.
type support struct {
	units   []unit   // each after those that it imports, and the supervisor last
	imports []string // what they need of the standard library
	digest  string
}

func loadSupport(stageSource fs.FS) (*support, error) {
	stage, err1 := readUnit(stagePath, stageSource, ".")
	frame, err2 := readUnit(framePath, embedded, "internal/frame")
	guest, err3 := readUnit(guestPath, embedded, "internal/guest")
	attach, err4 := readUnit(attachPath, embedded, "internal/attach")
	supervisor, err5 := readUnit("main", embedded, "internal/supervisor")
	if err := errors.Join(err1, err2, err3, err4, err5); err != nil {
		return nil, err
	}
	wire := unit{wirePath, map[string]string{"wire.go": worker.WireSource}}
	s := &support{units: []unit{stage, wire, frame, guest, attach, supervisor}}
	s.imports = standardImports(s.units...)
	for _, u := range s.units {
		s.digest = cache.Key(s.digest, u.digest())
	}
	return s, nil
}

func readUnit(path string, fsys fs.FS, dir string) (unit, error) {
	u := unit{path, map[string]string{}}
	entries, err := fs.ReadDir(fsys, dir)
	if err != nil {
		return u, err
	}
	for _, e := range entries {
		if name := e.Name(); strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go") {
			text, err := fs.ReadFile(fsys, strings.TrimPrefix(dir+"/"+name, "./"))
			if err != nil {
				return u, err
			}
			u.files[name] = string(text)
		}
	}
	if len(u.files) == 0 {
		return u, fmt.Errorf("the source of %s is missing", path)
	}
	return u, nil
}

// standardImports lists what units import from the standard library.
func standardImports(units ...unit) []string {
	paths := []string{"runtime"}
	for _, u := range units {
		for _, text := range u.files {
			paths = append(paths, importsOf(text)...)
		}
	}
	slices.Sort(paths)
	return slices.DeleteFunc(slices.Compact(paths), func(path string) bool { return strings.HasPrefix(path, module+"/") })
}

// prepare gives the archives that the further units need, ours included, and
// the supervisor's path under the name "main".
func (s *support) prepare(ctx context.Context, l *library, further ...unit) (map[string]string, error) {
	archives, err := l.standard(ctx, slices.Concat(s.imports, standardImports(further...)))
	if err != nil {
		return nil, err
	}
	// No student's source has been in this workshop, since its products serve all submissions.
	w := workshop{library: l, cpu: adapter.Limits{}.WithDefaults().BuildCPU, cores: 1}
	defer w.close()
	for _, u := range s.units {
		path, err := l.own(cache.Key(s.digest, u.path), func() ([]byte, error) {
			p, err := w.compile(ctx, u, archives)
			if p.Message != "" {
				err = fmt.Errorf("%s cannot compile the grader's own code: %s", l.version, p.Message)
			}
			if err == nil && u.path == "main" {
				p, err = w.link(ctx, p.Data, archives)
			}
			return p.Data, err
		})
		if err != nil {
			return nil, err
		}
		archives[u.path] = path
	}
	return archives, nil
}
