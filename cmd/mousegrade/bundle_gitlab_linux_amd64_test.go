package main

import (
	"os"
	"strings"
	"testing"

	"gopkg.in/yaml.v3"

	"github.com/mousegrade/mousegrade/internal/testkit"
	"github.com/mousegrade/mousegrade/internal/testkit/fixture"
)

// The job's own lines are run as GitLab's Docker runner would: as root, whose home is closed
// to others, with neither namespaces nor Landlock. Only its folders are moved below the test's.
func TestTheGitLabWorkflowPassesAsRoot(t *testing.T) {
	testkit.Long(t)
	needRoot(t, "go", "curl")
	im := newImage(t)
	check(t, os.Mkdir(im.path("root"), 0o700))
	mousegrade(t, "init", smallAssignment(t), im.path("builds"), "--ci", "gitlab").want(t, 0)
	check(t, os.Mkdir(im.path("release"), 0o755))
	succeed(t, im.command(t, "cp", process(t).Path, "release/mousegrade"))
	succeed(t, im.command(t, "tar", "--use-compress-program=gzip -1", "-cf", "release.tar.gz", "release"))
	check(t, os.WriteFile(im.path("builds/lexer.go"), goLexer(t)["lexer.go"], 0o644))

	var workflow map[string]struct {
		Variables map[string]string
		Before    []string `yaml:"before_script"`
		Script    []string
	}
	text := strings.NewReplacer(" /opt/", " "+im.path("opt")+"/", " /var/", " "+im.path("var")+"/").Replace(im.read(t, "builds/.gitlab-ci.yml"))
	check(t, yaml.Unmarshal([]byte(text), &workflow))
	job := workflow["self-check"]
	cmd := im.command(t, "bash", "-eo", "pipefail", "-c", strings.Join(append(job.Before, job.Script...), "\n"))
	cmd.Dir = im.path("builds")
	cmd.Env = append(cmd.Env, weakSandbox, "HOME="+im.path("root"), "XDG_CACHE_HOME=", "MOUSEGRADE_CACHE=", "MOUSEGRADE_URL=file://"+im.path("release.tar.gz"),
		"GOCACHE="+strings.TrimSpace(succeed(t, im.command(t, "go", "env", "GOCACHE"))))
	for name, value := range job.Variables {
		cmd.Env = append(cmd.Env, name+"="+value)
	}
	wantTexts(t, succeed(t, cmd), "6/6")
	if got := string(fixture.ReadTree(t, im.path("builds"))["junit.xml"]); !strings.Contains(got, `failures="0"`) {
		t.Errorf("junit.xml is %q", got)
	}
}
