package sandbox

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
)

// systemPaths is what toolchains need of the system. It names parts of /usr and
// /etc and never the whole, since suites are also kept in places such as
// /usr/local/src and /usr/share.
var systemPaths = map[string][]string{
	"/":          {"bin", "lib", "lib64"},
	"/usr":       {"bin", "include", "lib", "lib64", "libexec"},
	"/usr/local": {"bin", "include", "lib", "lib64", "libexec"},
	"/usr/share": {"crypto-policies", "go-1.*", "icu", "java", "javazi-*", "nodejs", "perl", "perl5", "zoneinfo"},
	"/etc": {
		"alternatives", "crypto-policies", "java", "java-*", "java[0-9]*", "ld-musl-*", "ld.so.cache",
		"python[23]*", "ssl/openssl.cnf", "pki/tls/openssl.cnf",
	},
	"/nix": {"store"},
}

var devices = []string{"/dev/null", "/dev/zero", "/dev/random", "/dev/urandom"}

// A view is the part of the file system that a program may see.
type view struct {
	dir   string            // the scratch folder
	read  []string          // none lies within another
	links map[string]string // the links on the way to those; all other paths here are free of links
}

func (p *plan) view() (*view, error) {
	v := &view{links: map[string]string{}}
	if p.Dir != "" {
		dir, err := v.resolve(p.Dir)
		if err != nil {
			return nil, err
		}
		v.dir = dir
	}
	self, _ := os.Executable() // if it is unknown, nothing is left out
	for _, path := range slices.Concat(without(systemMatches(), self), devices) {
		_ = v.add(path) // no system has them all
	}
	for _, path := range slices.Concat(p.Read, when(isProgram(p.Path), p.Path)) {
		if err := v.add(path); err != nil {
			return nil, fmt.Errorf("cannot let the program read %s: %w", path, err)
		}
	}
	return v, nil
}

func systemMatches() (paths []string) {
	for dir, patterns := range systemPaths {
		names := sync.OnceValue(func() []string { return namesIn(dir) })
		for _, pattern := range patterns {
			if !strings.Contains(pattern, "*") {
				paths = append(paths, filepath.Join(dir, pattern))
				continue
			}
			for _, name := range names() {
				if ok, _ := filepath.Match(pattern, name); ok {
					paths = append(paths, filepath.Join(dir, name))
				}
			}
		}
	}
	return paths
}

// without keeps the grader, which holds the built-in suites and references, out
// of view where it is installed in a small folder such as /usr/local/bin. That
// folder is replaced by its other entries.
func without(paths []string, grader string) []string {
	const mostEntries = 500 // each costs a mount and a rule at every start
	dir := filepath.Dir(grader)
	i := slices.Index(paths, dir)
	if i < 0 {
		return paths
	}
	names := namesIn(dir)
	if len(names) > mostEntries {
		return paths
	}
	kept := slices.Delete(slices.Clone(paths), i, i+1)
	for _, name := range names {
		entry := filepath.Join(dir, name)
		target, err := filepath.EvalSymlinks(entry)
		// A link must not bring into view what was not.
		if err == nil && !within(grader, target) && slices.ContainsFunc(paths, func(p string) bool { return within(target, p) }) {
			kept = append(kept, entry)
		}
	}
	return kept
}

// namesIn lists a folder, or nothing if it is not there.
func namesIn(dir string) []string {
	f, err := os.Open(dir)
	if err != nil {
		return nil
	}
	defer closeAll(f)
	names, _ := f.Readdirnames(0)
	return names
}

func isProgram(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && info.Mode()&0o111 != 0
}

var errInScratch = errors.New("in the scratch folder")

func (v *view) add(path string) error {
	path, err := v.resolve(path)
	if errors.Is(err, errInScratch) {
		return nil // a link that student code has left there must not widen the view
	}
	if err != nil {
		return err
	}
	if path == "/" {
		return errors.New("that is the whole file system")
	}
	if !slices.ContainsFunc(v.read, func(dir string) bool { return within(path, dir) }) {
		v.read = append(slices.DeleteFunc(v.read, func(old string) bool { return within(old, path) }), path)
	}
	return nil
}

// resolve follows the links in path, and notes them.
func (v *view) resolve(path string) (string, error) {
	at, rest := "/", strings.Split(path, "/")
	for hops := 0; len(rest) > 0; {
		next := filepath.Join(at, rest[0])
		rest = rest[1:]
		if next == v.dir {
			return "", errInScratch
		}
		if next == at {
			continue
		}
		target, err := os.Readlink(next)
		if errors.Is(err, syscall.EINVAL) { // not a link
			at = next
			continue
		}
		if hops++; err == nil && hops > 40 {
			err = syscall.ELOOP
		}
		if err != nil {
			return "", &fs.PathError{Op: "find", Path: next, Err: cmp.Or(errors.Unwrap(err), err)}
		}
		v.links[next], rest = target, append(strings.Split(target, "/"), rest...)
		if filepath.IsAbs(target) {
			at = "/"
		}
	}
	return at, nil
}

// within reports whether path is dir or lies below it.
func within(path, dir string) bool {
	return path == dir || strings.HasPrefix(path, strings.TrimSuffix(dir, "/")+"/")
}
