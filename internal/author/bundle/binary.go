package bundle

import (
	"bytes"
	"debug/buildinfo"
	"debug/elf"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
)

const (
	binaryName  = "mousegrade"
	commandPath = "github.com/mousegrade/mousegrade/cmd/mousegrade"
	maxBinary   = 256 << 20
	getBinary   = "give --binary the mousegrade from the linux-amd64 release archive"
)

// readBinary returns a grader that can run on the platform: the one at path, or else this one.
func readBinary(path, platform string) (data []byte, warnings []string, err error) {
	if path == "" {
		if path, err = ownBinary(runtime.GOOS + "/" + runtime.GOARCH); err != nil {
			return nil, nil, err
		}
	}
	if info, err := os.Stat(path); err == nil && (!info.Mode().IsRegular() || info.Size() > maxBinary) {
		return nil, nil, fmt.Errorf("%s is not a file of at most %d MiB; %s", path, maxBinary>>20, getBinary)
	}
	if data, err = os.ReadFile(path); err != nil {
		return nil, nil, fmt.Errorf("cannot read the binary: %w", err)
	}
	info, err := buildinfo.Read(bytes.NewReader(data))
	if err != nil || !strings.HasPrefix(info.Path, commandPath) {
		return nil, nil, fmt.Errorf("%s is not a mousegrade executable; %s, unpacked", path, getBinary)
	}
	settings := map[string]string{}
	for _, s := range info.Settings {
		settings[s.Key] = s.Value
	}
	// Autolab runs on a university's own machines, which may be arm64.
	if system := settings["GOOS"] + "/" + settings["GOARCH"]; system != "linux/amd64" && (platform != Autolab || system != "linux/arm64") {
		return nil, nil, fmt.Errorf("%s is built for %s, not for linux/amd64; %s", path, system, getBinary)
	}
	executable, err := elf.NewFile(bytes.NewReader(data))
	if err != nil {
		return nil, nil, fmt.Errorf("%s is damaged: %w", path, err)
	}
	if slices.ContainsFunc(executable.Progs, func(p *elf.Prog) bool { return p.Type == elf.PT_INTERP }) {
		warnings = append(warnings, "the binary needs a C library, and may not start on an older Linux than it was built on; "+
			"build it with CGO_ENABLED=0, or "+getBinary+".")
	}
	return data, warnings, nil
}

func ownBinary(system string) (string, error) {
	if system != "linux/amd64" {
		return "", fmt.Errorf("a bundle needs a binary for linux/amd64, and this one is for %s; %s", system, getBinary)
	}
	return os.Executable()
}
