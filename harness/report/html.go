package report

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"html/template"
	"strings"
	"sync"

	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

var (
	//go:embed web/*.html
	pageFiles embed.FS
	//go:embed web/page.css
	pageCSS string
	//go:embed web/class.css
	classCSS string
	//go:embed web/class.js
	classJS string
)

// pages are parsed on first use, as most runs write none.
var pages = sync.OnceValue(func() *template.Template {
	// A browser hashes the script after it has folded line ends.
	script := strings.ReplaceAll(classJS, "\r\n", "\n")
	digest := sha256.Sum256([]byte(script))
	return template.Must(template.New("").Funcs(template.FuncMap{
		"pageCSS":   func() template.CSS { return template.CSS(pageCSS) },
		"classCSS":  func() template.CSS { return template.CSS(classCSS) },
		"classJS":   func() template.JS { return template.JS(script) },
		"classHash": func() string { return base64.StdEncoding.EncodeToString(digest[:]) },
		"points":    pointsText,
		"counted":   textfile.Counted,
		"join":      strings.Join,
	}).ParseFS(pageFiles, "web/*.html"))
})

// pageHeight is how many lines of a program or message a page shows.
const pageHeight = 200

func pageText(s string) string { return strings.Join(excerpt(s, pageHeight), "\n") }

// A proofView is a failure as the pages show it.
type proofView struct {
	Failure
	Place, Link string
	Diff        []diffLine
	Tree        []treeRow // in place of Diff
}

func newProofView(f Failure) *proofView {
	v := &proofView{Failure: f, Place: f.place()}
	v.Program, v.Message, v.Input = pageText(f.Program), pageText(f.Message), visible(clipEnd(f.Input, 4*briefWidth))
	v.Given = pageText(f.Given)
	if f.Trees {
		v.Tree = compareTrees(f.Expected, f.Actual)
	}
	if v.Tree == nil {
		v.Diff = diffTexts(f.Expected, f.Actual)
	}
	return v
}
