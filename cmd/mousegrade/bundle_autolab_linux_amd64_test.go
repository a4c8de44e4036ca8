package main

import (
	"fmt"
	"maps"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/mousegrade/mousegrade/internal/testkit"
	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

// tangoUser has no account, and so no other processes that would count against its limit.
const tangoUser = 60123

// prepareAutolab makes a bundle, and builds the image from it as docs/platforms.md says.
func (im *image) prepareAutolab(t *testing.T, args ...string) {
	mousegrade(t, append([]string{"bundle", "autolab", "--out", im.path("lab")}, args...)...).want(t, 0)
	succeed(t, im.command(t, "tar", "-xf", "lab/autograde.tar"))
	succeed(t, im.command(t, "mousegrade-bundle/setup.sh", "mousegrade-bundle", fmt.Sprint(tangoUser)))
	check(t, os.RemoveAll(im.path("mousegrade-bundle")))
}

// tango runs make as Tango's autodriver does: as an ordinary user who owns the
// folder, with its default limits and both streams in one. HOME stays that of the
// user who started autodriver, so the job cannot write there. Docker grants no namespaces.
func (im *image) tango(t *testing.T, handin lmstest.Files, env ...string) string {
	files := lmstest.Files{"autolab/Makefile": []byte(im.read(t, "lab/autograde-Makefile"))}
	maps.Copy(files, lmstest.Under("autolab/", handin))
	im.replace(t, "home", files)
	succeed(t, im.command(t, "cp", "lab/autograde.tar", "home/autolab/"))
	succeed(t, im.command(t, "chown", "-R", fmt.Sprint(tangoUser), "home"))
	cmd := im.command(t, "prlimit", "--nproc=100", "--fsize=104857600", "make")
	cmd.Dir = im.path("home/autolab")
	cmd.Env = append(append(cmd.Env, "HOME="+im.path("bin"), "XDG_CACHE_HOME=", "GOCACHE=", "MOUSEGRADE_SANDBOX_OFF=namespaces", "MAKELEVEL="), env...)
	cmd.SysProcAttr = &syscall.SysProcAttr{
		Credential: &syscall.Credential{Uid: tangoUser, Gid: tangoUser}, Cloneflags: syscall.CLONE_NEWNET,
	}
	return succeed(t, cmd)
}

func TestAutolabWithStagesAndPointsByHand(t *testing.T) {
	testkit.Long(t)
	needRoot(t, "make", "prlimit")
	im := newImage(t)
	im.prepareAutolab(t, shoutAssignment(t))
	if out := im.tango(t, lmstest.Files{"handin.zip": lmstest.Zip(shoutWork())}); fmt.Sprint(lastScores(out)) != "map[penalties:0 stages:8]" {
		t.Error(out)
	}
	mousegrade(t, "bundle", "autolab", shoutAssignment(t), "--out", t.TempDir()).want(t, 0, "style/names by hand", "late policy on the site")
}

func TestAutolab(t *testing.T) {
	testkit.Long(t)
	needRoot(t, "make", "prlimit", "go")
	im := newImage(t)
	im.prepareAutolab(t, smallAssignment(t))
	right := goLexer(t)
	untidy, drafts := goLexer(t, `"IDENTIFIER"`, `"STRING"`), lmstest.Files{}
	untidy["notes.txt"] = []byte(`{"scores": {"lexer": 10}}`)
	for _, dir := range []string{"one/", "two/", "three/"} {
		maps.Copy(drafts, lmstest.Under(dir, right))
	}
	const full, none = "map[lexer:10 penalties:0]", "map[]"
	for _, c := range []struct {
		name, scores, text string
		handin             lmstest.Files
		env                []string
	}{
		{"any name will do", full, "10/10", lmstest.Files{"handin.zip": lmstest.Zip(right), "settings.json": []byte("{}")}, nil},
		{"a standard package that is not prepared", full, "10/10", goLexer(t, `"unicode/utf8"`, `"unicode/utf8"; _ "container/list"`), nil},
		{"one source file", full, "10/10", right, nil},
		{"a hidden fault and an extra file", "map[lexer:6 penalties:-2]", "notes.txt", lmstest.Files{"mouse.zip": lmstest.Zip(untidy)}, nil},
		{"drafts", none, "3 solutions", lmstest.Files{"mouse.zip": lmstest.Zip(drafts)}, nil},
		{"a damaged archive", none, "mouse.zip", lmstest.Files{"mouse.zip": lmstest.Zip(right)[:99]}, nil},
		{"no handin", none, "should hold one handin", nil, nil},
		{"no Landlock", none, "nothing was graded", right, []string{"MOUSEGRADE_SANDBOX_OFF=namespaces,landlock"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			out := im.tango(t, c.handin, c.env...)
			if got := fmt.Sprint(lastScores(out)); got != c.scores || !strings.Contains(out, c.text) || strings.Contains(out, "secret_word") {
				t.Errorf("got %s, want %s and %q in\n%s", got, c.scores, c.text, out)
			}
		})
	}
}
