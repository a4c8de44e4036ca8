package sandbox

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
)

// software lists where systems keep installed software and its settings.
var software = []string{
	"/bin", "/sbin", "/lib", "/lib32", "/lib64", "/usr", "/opt", "/etc", "/snap", "/nix/store", "/gnu/store",
	"/home/linuxbrew/.linuxbrew", "/var/lib/gems", "/sys/devices/system/cpu",
}

var devices = []string{"/dev/null", "/dev/zero", "/dev/random", "/dev/urandom"}

// notSoftware lists what lies among the software and is none: people's own
// work, the accounts, and settings that often hold a password or a token.
var notSoftware = []string{
	"/usr/src", "/usr/local/src", "/usr/home", "/etc/passwd", "/etc/passwd-", "/etc/environment", "/etc/profile.d",
	"/etc/default", "/etc/sysconfig", "/etc/systemd", "/etc/ssh", "/etc/apt", "/etc/yum.repos.d", "/etc/cloud",
	"/etc/docker", "/etc/kubernetes", "/etc/pip.conf", "/etc/npmrc", "/etc/gitconfig",
}

// credentials are closed in the home folder, even if a command may read that,
// and wherever the survey meets them.
var credentials = []string{
	".ssh", ".gnupg", ".aws", ".azure", ".config", ".docker", ".kube", ".env", ".netrc", ".npmrc", ".pypirc",
	".git-credentials", ".cargo/credentials", ".cargo/credentials.toml", ".m2/settings.xml",
	".m2/settings-security.xml", ".gradle/gradle.properties",
}

// A survey is what programs may read of this machine as a rule.
//
// File modes alone would not protect private files, because a program may share
// the grader's user, or may ignore modes in order to reach a toolchain below
// root's home folder. So the survey looks for private files and closes them.
type survey struct {
	open, closed []string
}

var systemSurvey = sync.OnceValue(func() survey {
	s := survey{open: slices.Concat(software, devices), closed: slices.Clone(notSoftware)}
	s.closePrivate("/etc", maxDepth)
	s.closePrivate("/usr/local/etc", maxDepth)
	s.closePrivate("/opt", 3) // it is too large to search to the bottom
	s.openPublic("/var/lib")
	return s
})

// choosePaths adds to a plan what is open and closed to every program.
func (p *plan) choosePaths(hidden []string) {
	s := systemSurvey()
	p.System, p.Closed, p.Hidden = toBytes(s.open), toBytes(slices.Concat(s.closed, ownPaths())), toBytes(hidden)
}

// ownPaths lists what belongs to the grader and its user. The grader's binary
// holds the built-in suites and references, and the temporary folder holds the
// scratch folders of other programs.
func ownPaths() []string {
	self, _ := os.Executable()
	temp, _ := filepath.Abs(os.TempDir())
	paths := []string{self, temp}
	if home, err := os.UserHomeDir(); err == nil {
		paths = append(paths, home)
		for _, name := range credentials {
			paths = append(paths, filepath.Join(home, name))
		}
	}
	return slices.DeleteFunc(paths, func(path string) bool { return !filepath.IsAbs(path) })
}

// closePrivate closes, down to the given depth below dir, what not every user
// may read, what is named like a credential, and the folder of any assignment.
func (s *survey) closePrivate(dir string, depth int) {
	entries, _ := os.ReadDir(dir)
	if slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return e.Name() == "rubric.yaml" }) {
		s.closed = append(s.closed, dir)
	}
	for _, e := range entries {
		switch path := filepath.Join(dir, e.Name()); {
		case !isPublic(e):
			s.closed = append(s.closed, path)
		case e.IsDir() && depth > 1 && !slices.Contains(notSoftware, path):
			s.closePrivate(path, depth-1)
		}
	}
}

// openPublic opens those folders in dir that hold settings and not the data of
// a service: they are small, belong to root, and have nothing private in them.
func (s *survey) openPublic(dir string) {
	const mostEntries = 400
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		room := mostEntries
		path := filepath.Join(dir, e.Name())
		if info, err := e.Info(); err == nil && e.IsDir() && owner(info) == 0 && isPublic(e) && allPublic(path, &room) {
			s.open = append(s.open, path)
		}
	}
}

// allPublic gives up when it has seen more entries than there is room for.
func allPublic(dir string, room *int) bool {
	f, err := os.Open(dir)
	if err != nil {
		return false
	}
	entries, _ := f.ReadDir(*room + 1)
	closeAll(f)
	*room -= len(entries)
	return *room >= 0 && !slices.ContainsFunc(entries, func(e fs.DirEntry) bool {
		return !isPublic(e) || e.IsDir() && !allPublic(filepath.Join(dir, e.Name()), room)
	})
}

// isPublic accepts any link, since what it leads to is judged in its own place.
func isPublic(e fs.DirEntry) bool {
	if e.Type() == fs.ModeSymlink {
		return true
	}
	info, err := e.Info()
	return err == nil && (e.IsDir() || e.Type().IsRegular()) && info.Mode()&0o004 != 0 && !slices.Contains(credentials, e.Name())
}
