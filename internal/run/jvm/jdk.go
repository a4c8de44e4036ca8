package jvm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/mousegrade/mousegrade/harness/sandbox"
)

const oldestJava = 17

// A JDK is an installation of Java.
type JDK struct {
	Home, Version string
}

var (
	releaseVersion = regexp.MustCompile(`(?m)^JAVA_VERSION="((\d+)[^"]*)"`)
	homeProperty   = regexp.MustCompile(`java\.home = ([^\r\n]+)`)
)

// InstallCommand gives the command that installs a JDK on this system.
func InstallCommand() string {
	return cmp.Or(map[string]string{
		"darwin":  "brew install --cask temurin",
		"windows": "winget install EclipseAdoptium.Temurin.21.JDK",
	}[runtime.GOOS], "sudo apt-get install default-jdk-headless")
}

// Find gives the JDK in $JAVA_HOME, or else the one on the PATH.
func Find(ctx context.Context) (JDK, error) {
	home, err := javaHome(ctx)
	if err == nil {
		var found JDK
		if found, err = readJDK(home); err == nil {
			return found, nil
		}
	}
	return JDK{}, fmt.Errorf("grading Scala needs Java %d or later, but %w; set JAVA_HOME, or run: %s", oldestJava, err, InstallCommand())
}

func javaHome(ctx context.Context) (string, error) {
	if home := os.Getenv("JAVA_HOME"); home != "" {
		return filepath.Abs(home)
	}
	program, home := Installation("java")
	if program == "" {
		return "", errors.New("there is no java on the PATH")
	}
	if exists(filepath.Join(home, "release")) {
		return home, nil
	}
	// It is a launcher, as on macOS and with version managers, and only it knows the JDK.
	settings, _ := exec.CommandContext(ctx, program, "-XshowSettings:properties", "-version").CombinedOutput()
	if match := homeProperty.FindSubmatch(settings); match != nil {
		return string(match[1]), nil
	}
	return "", fmt.Errorf("%s does not start", program)
}

// Installation finds a program on the PATH, and the folder above its real one.
func Installation(name string) (program, home string) {
	program, err := exec.LookPath(name)
	if err != nil {
		return "", ""
	}
	return program, filepath.Dir(filepath.Dir(resolved(program)))
}

func readJDK(home string) (JDK, error) {
	found := JDK{Home: resolved(home)}
	release, _ := os.ReadFile(filepath.Join(home, "release"))
	match := releaseVersion.FindSubmatch(release)
	if _, err := exec.LookPath(found.program()); err != nil || match == nil {
		return found, fmt.Errorf("there is no JDK in %s", home)
	}
	found.Version = string(match[1])
	if major, _ := strconv.Atoi(string(match[2])); major < oldestJava {
		return found, fmt.Errorf("the one in %s is version %s", home, found.Version)
	}
	return found, nil
}

func (j JDK) program() string {
	if runtime.GOOS == "windows" {
		return filepath.Join(j.Home, "bin", "java.exe")
	}
	return filepath.Join(j.Home, "bin", "java")
}

// hugePages holds the kernel's settings. A JVM that cannot read them silently uses small pages.
const hugePages = "/sys/kernel/mm/transparent_hugepage"

// folders lists what the JVM reads. Distributions link its settings to /etc.
func (j JDK) folders() []string {
	folders := []string{j.Home}
	if exists(hugePages) {
		folders = append(folders, hugePages)
	}
	for _, name := range []string{"lib/jvm.cfg", "conf/net.properties", "conf/security/java.security", "lib/tzdb.dat"} {
		if path := resolved(filepath.Join(j.Home, name)); !strings.HasPrefix(path, j.Home+string(filepath.Separator)) {
			folders = append(folders, filepath.Dir(path))
		}
	}
	return folders
}

// commonOptions make a JVM start quickly, stay small, and behave alike everywhere.
var commonOptions = []string{
	"-XX:+IgnoreUnrecognizedVMOptions",
	"-XX:+UseSerialGC",
	"-XX:TieredStopAtLevel=1", // the optimizing compiler costs more than a class gains from it
	"-XX:CICompilerCount=1",
	"-XX:+UseTransparentHugePages",
	"-XX:-UsePerfData",
	"-XX:+DisableAttachMechanism",
	"-XX:-CreateCoredumpOnCrash",
	"-Xshare:auto",
	"-XX:+UnlockDiagnosticVMOptions", "-XX:ArchiveRelocationMode=0", // moving the class archives would copy all their pages
	"-Dfile.encoding=UTF-8",
	"-Dline.separator=\n",
	"-Duser.language=en",
	"-Duser.country=US",
	"-Duser.timezone=UTC",
	"-Djava.awt.headless=true",
	"-Djava.io.tmpdir=.",
}

// Command runs a JVM in dir. The arguments are its options, its main class and that class's arguments.
func (j JDK) Command(dir string, classPath []string, arguments ...string) sandbox.Command {
	return sandbox.Command{
		Path: j.program(),
		Args: slices.Concat(commonOptions, []string{"-cp", PathList(classPath)}, arguments),
		Env:  []string{"MALLOC_ARENA_MAX=2"},
		Dir:  dir,
		Read: slices.Concat(j.folders(), classPath),
	}
}

// PathList joins paths into a class path.
func PathList(paths []string) string { return strings.Join(paths, string(filepath.ListSeparator)) }

// resolved follows links, if it can.
func resolved(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
