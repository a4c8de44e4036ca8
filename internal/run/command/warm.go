package command

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/course/intake"
	"github.com/mousegrade/mousegrade/internal/run/cache"
)

// warmFiles gives the files with which a build's private caches start.
func (j *job) warmFiles(ctx context.Context) ([]file, error) {
	files, err := j.goPackages(ctx)
	return slices.Concat(files, j.npmIndex()), err
}

// goPackages gives Go's compiled standard packages, which would take each build many
// seconds. They come from the proof, so no student's build can affect another's.
func (j *job) goPackages(ctx context.Context) ([]file, error) {
	i := slices.IndexFunc(j.tools.names(), func(name string) bool { return j.tools.byName[name].family == "go" })
	if i < 0 {
		return nil, nil
	}
	p, err := j.proof(j.tools.names()[i])
	if err != nil {
		return nil, err
	}
	key := cache.Key("go packages", p.tools.id(), fmt.Sprint(j.src.Toolchain))
	err = j.once(key, func() error {
		var files []file
		if !j.cache.Get(key, &files) {
			built, err := p.tools.build(ctx, p.recipe.build, sources(p.src.Files, nil), p.limits, nil, nil)
			if err != nil {
				return fmt.Errorf("go fails in confinement on a program that is known to be good: %w", err)
			}
			files = slices.DeleteFunc(built, func(f file) bool { return !strings.HasPrefix(f.Name, goCache+"/") })
			j.cache.Put(key, files)
		}
		j.warm.Store(key, files)
		return nil
	})
	if err != nil {
		return nil, err
	}
	files, _ := j.warm.Load(key)
	return files.([]file), nil
}

// npmIndex gives a copy of the index of the machine's npm cache, since npm writes
// to an entry even to read it. The packages themselves are not copied.
func (j *job) npmIndex() (files []file) {
	if j.tools.npmIndex == "" || !slices.ContainsFunc(j.src.Files, func(f intake.File) bool {
		return path.Base(f.Name) == "package.json" && strings.Contains(f.Text, "ependencies")
	}) {
		return nil
	}
	names, _ := fs.Glob(os.DirFS(j.tools.npmIndex), "*/*/*") // the pattern is well formed
	for _, name := range names {
		files = append(files, file{Name: path.Join(supportFolder, "npm", npmIndex, name), Data: []byte(readText(j.tools.npmIndex, name))})
	}
	return files
}
