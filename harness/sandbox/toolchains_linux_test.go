package sandbox

import (
	"embed"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/mousegrade/mousegrade/internal/testkit"
)

//go:embed testdata
var samples embed.FS

// Each script echoes one byte over the channel, and must print no warning.
func TestToolchains(t *testing.T) {
	testkit.Long(t)
	const echo = `head -c1 "$MOUSEGRADE_REQUESTS" >"$MOUSEGRADE_REPLIES"`
	for tool, script := range map[string]string{
		"sh":      "printf '' >/dev/stdout; cat /dev/stdin; " + echo,
		"java":    "java -XX:TieredStopAtLevel=1 Echo.java",
		"node":    "node echo.js",
		"python3": "python3 echo.py",
		"make":    "make -s echo; ./echo",
		// A package that imports nothing spares a build of the runtime.
		"go": "echo 'module m' >go.mod; mkdir p; echo 'package p' >p/p.go; go build -o p.a ./p; test -s p.a; " + echo,
	} {
		t.Run(tool, func(t *testing.T) {
			path, read := locate(t, tool)
			onMachines(t, []guards{allGuards, landlock | seccomp, namespaces, seccomp | ownUser}, func(t *testing.T, _ guards) {
				var out strings.Builder
				c := shell(scratch(t), script)
				check(os.CopyFS(c.Dir, must(fs.Sub(samples, "testdata"))))
				c.Env, c.Read = []string{"PATH=" + path}, read
				c.Channel, c.Stdout, c.Stderr, c.Limits.CPU = true, &out, &out, time.Minute
				p := start(t, c)
				_, _ = io.WriteString(p.Requests(), "x")
				reply := must(io.ReadAll(p.Replies()))
				if exit := must(p.Wait()); string(reply) != "x" || exit.Code != 0 || out.Len() > 0 {
					t.Errorf("replied %q and ended with %+v:\n%s", reply, exit, &out)
				}
			})
		})
	}
}

// locate prefers the system's copy of a tool, which every user can run.
func locate(t *testing.T, tool string) (path string, read []string) {
	if exists("/usr/bin/"+tool) && tool != "go" {
		return "/usr/bin:/bin", nil
	}
	found, err := exec.LookPath(tool)
	testkit.Need(t, err)
	bin := filepath.Dir(must(filepath.EvalSymlinks(found)))
	return bin + ":/usr/bin:/bin", when(bin != "/bin", filepath.Dir(bin))
}
