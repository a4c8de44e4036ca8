package report

import (
	"errors"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/go-rod/rod"
	"github.com/go-rod/rod/lib/input"
	"github.com/go-rod/rod/lib/launcher"
	"github.com/go-rod/rod/lib/proto"

	"github.com/mousegrade/mousegrade/internal/testkit"
)

// startBrowser starts an installed Chromium, and never downloads one.
func startBrowser(t *testing.T) *rod.Browser {
	bin, err := exec.LookPath("chromium")
	if err != nil {
		var found bool
		if bin, found = launcher.LookPath(); !found {
			testkit.Need(t, errors.New("no Chromium is installed"))
		}
	}
	l := launcher.New().Bin(bin).Leakless(false).NoSandbox(os.Geteuid() == 0)
	l.Set("disable-gpu").Set("disable-quic").Set("no-first-run").Set("disable-sync")
	l.Set("disable-background-networking").Set("disable-component-update")
	address, err := l.Launch()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { l.Kill(); l.Cleanup() })
	return rod.New().ControlURL(address).NoDefaultDevice().MustConnect()
}

type testPage struct {
	*rod.Page
	t *testing.T
}

func openReport(t *testing.T, browser *rod.Browser, r *Results) testPage {
	dir := t.TempDir()
	mustSave(t, dir, r)
	address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(filepath.Join(dir, classFile)), "/")}
	page := browser.MustPage().Timeout(3 * time.Minute)
	t.Cleanup(page.MustClose)
	return testPage{page.MustSetViewport(1280, 900, 1, false).MustNavigate(address.String()).MustWaitLoad(), t}
}

func (p testPage) expect(expression string, want any) {
	p.t.Helper()
	if got := p.MustEval("() => String(" + expression + ")").Str(); got != fmt.Sprint(want) {
		p.t.Errorf("%s is %s, want %v", expression, got, want)
	}
}

func (p testPage) pressOn(selector string, key input.Key) {
	p.MustElement(selector).MustFocus()
	p.Keyboard.MustType(key)
}

func (p testPage) follow(selector string) {
	loaded := p.WaitNavigation(proto.PageLifecycleEventNameLoad)
	p.pressOn(selector, input.Enter)
	loaded()
}

func (p testPage) emulate(media, scheme string) {
	features := []*proto.EmulationMediaFeature{{Name: "prefers-color-scheme", Value: scheme}}
	if err := (proto.EmulationSetEmulatedMedia{Media: media, Features: features}).Call(p); err != nil {
		p.t.Fatal(err)
	}
}

func shownNames(table string) string {
	return `[...document.querySelectorAll("` + table + ` tbody tr")].filter(r => r.checkVisibility()).map(r => r.cells[0].textContent)`
}

func TestPagesInABrowser(t *testing.T) {
	testkit.Long(t)
	browser := startBrowser(t)
	small := classOf(flawed("ada"), ungraded("bob"), losing(perfect("cy"), 0, digitBug), perfect("Zoë #1"))
	small.Submissions[1].Review = []Flag{{"error", small.Submissions[1].Error}}

	t.Run("sort and search by keyboard", func(t *testing.T) {
		p := openReport(t, browser, small)
		p.pressOn(".scores th:nth-child(3) button", input.Enter)
		p.expect(shownNames(".scores"), "ada,cy,Zoë #1,bob")
		p.Keyboard.MustType(input.Space)
		p.expect(shownNames(".scores"), "Zoë #1,cy,ada,bob")
		p.expect(`document.querySelector("[aria-sort=descending]").textContent`, "Final")
		p.pressOn(".heat th:nth-child(3) button", input.Enter)
		p.expect(shownNames(".heat"), "ada,cy,Zoë #1,bob")
		p.MustElement("#search").MustInput("ZOE")
		p.expect(shownNames(".heat")+".concat("+shownNames(".scores")+")", "Zoë #1,Zoë #1")
		p.follow(".scores tbody tr:not([hidden]) a")
		p.expect(`document.querySelector("h1").textContent`, "Zoë #1")
	})

	t.Run("overview", func(t *testing.T) {
		p := openReport(t, browser, small)
		p.expect(`[...document.querySelectorAll(".histogram b")].map(b => b.textContent)`, ",,,,,,,1,,1,1")
		p.expect(`[...document.querySelectorAll("#review a")].map(a => a.textContent)`, "bob,ada")
		p.expect(`document.querySelector("#held li").textContent`, "bob: grading failed")
		p.expect(`document.querySelector(".group summary").textContent`, "2 students: a literal can have several digits lexer/ITEM0")
		p.expect(`[...document.querySelectorAll(".heat tbody td:nth-child(3)")].map(c => c.textContent)`, "✗,–,✗,✓")
		p.pressOn(".group summary", input.Enter)
		p.expect(`document.querySelector(".group .diff").checkVisibility()`, true)
	})

	t.Run("student page", func(t *testing.T) {
		p := openReport(t, browser, small)
		p.follow(".scores tbody a")
		p.expect(`[...document.querySelectorAll(".trees mark")].map(m => m.textContent)`, "[,statement")
		p.pressOn(".proof a", input.Enter)
		p.expect(`document.querySelector(":target").textContent`, "  def next = ???")
		const colours = `[getComputedStyle(document.body).color, getComputedStyle(document.querySelector(".card")).backgroundColor]`
		p.emulate("screen", "dark")
		p.expect(colours, "rgb(230, 233, 239),rgb(26, 30, 38)")
		p.emulate("print", "dark")
		p.expect(colours, "rgb(27, 31, 39),rgb(255, 255, 255)")
	})

	t.Run("text stays text", func(t *testing.T) {
		const markup = `"'></title></pre></script><img src=x><script>document.title = 1</script>`
		r, _ := hostile(markup)
		p := openReport(t, browser, r)
		p.expect(`[document.images.length, document.scripts.length]`, "0,1")
		p.expect(`document.querySelector(".scores tbody a").textContent`, markup)
		p.follow(".scores tbody a")
		p.expect(`[document.images.length, document.scripts.length, document.querySelectorAll("[src], link").length]`, "0,0,0")
		p.expect(`document.querySelector(".source li").textContent`, markup)
	})

	t.Run("1000 students", func(t *testing.T) {
		p := openReport(t, browser, largeClass(1000))
		p.expect(shownNames(".heat")+".length", 100)
		p.pressOn(".heat th button", input.Enter)
		p.Keyboard.MustType(input.Enter)
		p.expect(shownNames(".heat")+"[0]", "student-0999")
		p.pressOn("#all", input.Enter)
		p.expect(shownNames(".scores")+".length", 1000)
		p.MustElement("#search").MustInput("student-0777")
		p.expect(shownNames(".scores"), "student-0777")
	})
}
