package scala

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"text/template"
	"time"

	"github.com/mousegrade/mousegrade/internal/run/jvm"
)

const (
	jarsFolder = "jars"
	fetchTime  = 30 * time.Minute
)

// A fetcher is a program that downloads jars. get returns where they are.
type fetcher struct {
	name string
	get  func(ctx context.Context, dir string, wanted []artifact, log *fetchLog) ([]string, error)
}

var fetchers = []fetcher{{"mvn", withMaven}, {"cs", withCoursier}}

func usableFetchers() []fetcher {
	return slices.DeleteFunc(slices.Clone(fetchers), func(f fetcher) bool {
		_, err := exec.LookPath(f.name)
		return err != nil
	})
}

func installScala() string {
	const fetch = "mousegrade doctor --fetch"
	if len(usableFetchers()) > 0 {
		return fetch
	}
	return cmp.Or(map[string]string{
		"darwin":  "brew install maven",
		"windows": "scoop install maven",
	}[runtime.GOOS], "sudo apt-get install maven") + " && " + fetch
}

func errNoFetcher(d dialect) error {
	return fmt.Errorf("%v is not installed, and neither mvn nor cs is there to fetch it; run: %s", d, installScala())
}

// jars gives our own copies of a compiler's jars, in the order of pinned. With
// copies, confined code is shown no folder of the user's, and a class archive
// stays valid whatever happens to the originals.
func (c compiler) jars(ctx context.Context, d dialect, progress io.Writer) ([]string, error) {
	s, err := jvm.OpenStore(storeFolder, jarsFolder)
	if err != nil {
		return nil, err
	}
	var fetched map[artifact][]byte
	var paths []string
	for _, a := range pinned[d] {
		name, obtain := a.base(), func() (data []byte, err error) {
			if data = a.among(copies(a)); data == nil && fetched == nil {
				fetched, err = fetch(ctx, d, progress)
			}
			if data == nil {
				data = fetched[a]
			}
			return data, err
		}
		if c.installed != nil {
			name, obtain = a.Name+"-of-"+c.version, func() ([]byte, error) { return os.ReadFile(c.installed[a.Name]) }
		}
		path, err := s.File(name, ".jar", obtain)
		if err != nil {
			return nil, err
		}
		paths = append(paths, path)
	}
	return paths, nil
}

// among returns the content of the first file that is this very jar.
func (a artifact) among(paths []string) []byte {
	for _, path := range paths {
		if strings.HasPrefix(filepath.Base(path), a.base()) {
			data, _ := os.ReadFile(path)
			if sum := sha256.Sum256(data); hex.EncodeToString(sum[:]) == a.digest {
				return data
			}
		}
	}
	return nil
}

// fetch downloads all the pinned jars of a dialect, with the user's own settings for mirrors and proxies.
func fetch(ctx context.Context, d dialect, progress io.Writer) (map[artifact][]byte, error) {
	usable := usableFetchers()
	if len(usable) == 0 {
		return nil, errNoFetcher(d)
	}
	var failures []error
	for _, f := range usable {
		log := startFetchLog(progress, fmt.Sprintf("Fetching Scala %s with %s (once)", pinned[d][0].Version, f.name))
		jars, err := f.fetch(ctx, pinned[d], log)
		log.finish()
		if err == nil {
			return jars, nil
		}
		failures = append(failures, fmt.Errorf("%s: %w", f.name, err))
	}
	return nil, fmt.Errorf("cannot fetch %v (%w); when that is fixed, run: %s", d, errors.Join(failures...), installScala())
}

func (f fetcher) fetch(ctx context.Context, wanted []artifact, log *fetchLog) (map[artifact][]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, fetchTime)
	defer cancel()
	dir, err := os.MkdirTemp("", "mousegrade-fetch-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	paths, err := f.get(ctx, dir, wanted, log)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), log.explain(err))
	}
	jars := map[artifact][]byte{}
	for _, a := range wanted {
		if jars[a] = a.among(paths); jars[a] == nil {
			return nil, fmt.Errorf("its %s.jar is missing or damaged; delete that file from its cache", a.base())
		}
	}
	return jars, nil
}

func fetchCommand(ctx context.Context, dir string, log *fetchLog, name string, arguments ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, name, arguments...)
	cmd.Dir, cmd.Stderr, cmd.WaitDelay = dir, log, time.Second
	return cmd
}

func withMaven(ctx context.Context, dir string, wanted []artifact, log *fetchLog) ([]string, error) {
	var pom bytes.Buffer
	if err := template.Must(template.ParseFS(embedded, "fetch.xml.tmpl")).Execute(&pom, wanted); err != nil {
		return nil, err
	}
	if err := os.WriteFile(filepath.Join(dir, "pom.xml"), pom.Bytes(), 0o600); err != nil {
		return nil, err
	}
	cmd := fetchCommand(ctx, dir, log, "mvn", "--batch-mode", "dependency:copy")
	cmd.Stdout = log
	err := cmd.Run()
	return jvm.Glob(dir, "*.jar"), err
}

func withCoursier(ctx context.Context, dir string, wanted []artifact, log *fetchLog) ([]string, error) {
	arguments := []string{"fetch"}
	for _, a := range wanted {
		arguments = append(arguments, "--intransitive", a.Group+":"+a.Name+":"+a.Version)
	}
	paths, err := fetchCommand(ctx, dir, log, "cs", arguments...).Output()
	return strings.FieldsFunc(string(paths), func(r rune) bool { return r == '\n' || r == '\r' }), err
}
