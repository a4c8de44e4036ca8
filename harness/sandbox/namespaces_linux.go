package sandbox

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

const allNamespaces = unix.CLONE_NEWUSER | unix.CLONE_NEWNS | unix.CLONE_NEWPID | unix.CLONE_NEWNET | unix.CLONE_NEWIPC

// isolate makes the warden root, and process 1, of new namespaces. When it ends
// for whatever reason, the kernel kills all that is in them.
func (p *plan) isolate(attr *syscall.SysProcAttr) {
	attr.Cloneflags = allNamespaces
	attr.UidMappings = []syscall.SysProcIDMap{{HostID: os.Geteuid(), Size: 1}}
	attr.GidMappings = []syscall.SysProcIDMap{{HostID: os.Getegid(), Size: 1}}
	if p.Guards.all(ownUser) {
		attr.UidMappings, attr.GidMappings = sameIDs("uid_map"), sameIDs("gid_map")
		attr.GidMappingsEnableSetgroups = true
	}
}

// sameIDs maps each id that we have to itself.
func sameIDs(file string) (same []syscall.SysProcIDMap) {
	for _, m := range ownIDs(file) {
		same = append(same, syscall.SysProcIDMap{ContainerID: m.ContainerID, HostID: m.ContainerID, Size: m.Size})
	}
	return same
}

func ownIDs(file string) (ids []syscall.SysProcIDMap) {
	for line := range strings.Lines(readProc("self", file)) {
		var m syscall.SysProcIDMap
		if _, err := fmt.Sscan(line, &m.ContainerID, &m.HostID, &m.Size); err == nil {
			ids = append(ids, m)
		}
	}
	return ids
}

// trueRoot reports whether we are the machine's root, whom RLIMIT_NPROC does not bind.
func trueRoot() bool {
	return os.Getuid() == 0 && !slices.ContainsFunc(ownIDs("uid_map"), func(m syscall.SysProcIDMap) bool {
		return m.ContainerID == 0 && m.HostID != 0
	})
}

const (
	oldRoot      = "/.old"
	skeleton     = "/.skeleton" // the new root as it is before anything is mounted in it
	sharedMemory = "/dev/shm"   // where the C library keeps named semaphores
)

var deviceLinks = map[string]string{
	"/dev/fd": ownFiles, "/dev/stdin": ownFiles + "/0", "/dev/stdout": ownFiles + "/1", "/dev/stderr": ownFiles + "/2",
}

// enter replaces the warden's file system by one that holds only the view.
func (v *view) enter() error {
	// Namespaces of its own would let the program mount memory that nobody
	// counts. Seccomp refuses them too.
	_ = os.WriteFile("/proc/sys/user/max_user_namespaces", []byte("0"), 0)
	for _, step := range []func() error{emptyRoot, v.furnish, mountProc, dropOldRoot, v.seal} {
		if err := step(); err != nil {
			return fmt.Errorf("cannot set up the namespaces: %w", err)
		}
	}
	return nil
}

func emptyRoot() error {
	const stage = "/dev" // any folder will do: the pivot uncovers it again
	if err := mount("", "/", "", unix.MS_REC|unix.MS_PRIVATE, ""); err != nil {
		return err
	}
	if err := mount("tmpfs", stage, "tmpfs", unix.MS_NOSUID|unix.MS_NODEV, "mode=755"); err != nil {
		return err
	}
	if err := os.Mkdir(stage+oldRoot, 0o700); err != nil {
		return err
	}
	return os.NewSyscallError("pivot_root", unix.PivotRoot(stage, stage+oldRoot))
}

// furnish makes every link and mount point before it mounts anything, so that
// it cannot write to the real file system. It then mounts the real file at each
// open path, and the empty mount point again at each closed one below those.
func (v *view) furnish() error {
	var paths []string
	for _, path := range slices.Concat(v.borders(), when(v.dir != "", v.dir)) {
		if err := makeMountPoint(path); err == nil {
			paths = append(paths, path)
		} else if !unreachable(err) {
			return err
		}
	}
	maps.Copy(v.links, deviceLinks)
	for link, target := range v.links {
		if err := errors.Join(os.MkdirAll(filepath.Dir(link), 0o755), os.Symlink(target, link)); err != nil {
			return err
		}
	}
	// A program that writes to /tmp should learn that it may not, wherever the scratch folder lies.
	if err := errors.Join(os.MkdirAll("/tmp", 0o755), os.MkdirAll(sharedMemory, 0o755), os.Mkdir(skeleton, 0o700)); err != nil {
		return err
	}
	if err := mount("/", skeleton, "", unix.MS_BIND, ""); err != nil {
		return err
	}
	if v.dir != "" {
		if err := v.mountSharedMemory(paths); err != nil {
			return err
		}
	}
	for _, path := range paths {
		from := skeleton
		if v.marks[path] || path == v.dir {
			from = oldRoot
		}
		if err := mount(from+path, path, "", unix.MS_BIND|unix.MS_REC, ""); err != nil {
			return err
		}
	}
	return errors.Join(unix.Unmount(skeleton, unix.MNT_DETACH), os.Remove(skeleton))
}

// mountSharedMemory makes /dev/shm another name for the program's temporary
// folder, so that it is private and counts toward the limits.
func (v *view) mountSharedMemory(paths []string) error {
	if slices.ContainsFunc(paths, func(path string) bool { return within(path, sharedMemory) }) {
		return nil // it would cover that path
	}
	v.shared = true
	return mount(oldRoot+v.temp, sharedMemory, "", unix.MS_BIND, "")
}

// unreachable reports whether a path has vanished or is closed to the warden.
// The program cannot reach it either.
func unreachable(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission)
}

func makeMountPoint(path string) error {
	info, err := os.Stat(oldRoot + path)
	if err != nil {
		return err
	}
	if info.IsDir() {
		return os.MkdirAll(path, 0o755)
	}
	return errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), unix.Mknod(path, unix.S_IFREG, 0))
}

// mountProc shows the program its own processes and, from Linux 5.8, nothing else.
func mountProc() error {
	const flags = unix.MS_NOSUID | unix.MS_NODEV | unix.MS_NOEXEC
	err := os.Mkdir("/proc", 0o755)
	if err == nil && mount("proc", "/proc", "proc", flags, "subset=pid") != nil {
		err = mount("proc", "/proc", "proc", flags, "")
	}
	return err
}

func dropOldRoot() error {
	return errors.Join(os.Chdir("/"), unix.Unmount(oldRoot, unix.MNT_DETACH), os.Remove(oldRoot))
}

// seal makes every mount read-only but the scratch folder.
func (v *view) seal() error {
	mounts, err := os.ReadFile("/proc/self/mountinfo")
	if err != nil {
		return err
	}
	unescape := strings.NewReplacer(`\040`, " ", `\011`, "\t", `\012`, "\n", `\134`, `\`)
	for line := range strings.Lines(string(mounts)) {
		path := unescape.Replace(strings.Split(line, " ")[4])
		var stat unix.Statfs_t
		if err := unix.Statfs(path, &stat); path == v.dir || v.shared && path == sharedMemory || unreachable(err) {
			continue
		}
		kept := uintptr(stat.Flags) & (unix.MS_NODEV | unix.MS_NOEXEC) // the kernel refuses to lift these
		if err := mount("", path, "", unix.MS_REMOUNT|unix.MS_BIND|unix.MS_RDONLY|unix.MS_NOSUID|kept, ""); err != nil {
			return err
		}
	}
	return nil
}

func isPipe(fd int) bool {
	var stat unix.Stat_t
	return unix.Fstat(fd, &stat) == nil && stat.Mode&unix.S_IFMT == unix.S_IFIFO
}

func mount(source, target, kind string, flags uintptr, data string) error {
	if err := unix.Mount(source, target, kind, flags, data); err != nil {
		return &fs.PathError{Op: "mount", Path: target, Err: err}
	}
	return nil
}

// pathOf names an open file in calls that want a path.
func pathOf(fd int) string { return ownFiles + "/" + strconv.Itoa(fd) }
