package report

import (
	"io"
	"strings"

	"charm.land/lipgloss/v2"
)

// The terminal's own palette suits its background, light or dark.
var (
	plainStyle  = lipgloss.NewStyle()
	strongStyle = plainStyle.Bold(true)
	faintStyle  = plainStyle.Faint(true)
	goodStyle   = plainStyle.Foreground(lipgloss.Green)
	badStyle    = plainStyle.Foreground(lipgloss.Red)
	warnStyle   = plainStyle.Foreground(lipgloss.Yellow)
	hintStyle   = plainStyle.Foreground(lipgloss.Cyan)
)

// A printer gathers text for a terminal. All text passes through paint, which
// escapes it.
type printer struct {
	strings.Builder
	colour bool
	indent string
}

func (p *printer) flush(w io.Writer) error {
	_, err := io.WriteString(w, p.String())
	p.Reset()
	return err
}

// plainText returns what write prints, without colour.
func plainText(write func(*printer)) string {
	var p printer
	write(&p)
	return p.String()
}

func (p *printer) paint(style lipgloss.Style, text string) string {
	text = escaped(text, "\t", nil)
	if !p.colour || text == "" {
		return text
	}
	return style.TabWidth(lipgloss.NoTabConversion).Render(text)
}

// line writes pieces that are already painted.
func (p *printer) line(pieces ...string) {
	p.WriteString(strings.TrimRight(p.indent+strings.Join(pieces, ""), " "))
	p.WriteByte('\n')
}

func (p *printer) say(style lipgloss.Style, text string) { p.line(p.paint(style, text)) }

// section writes a heading, and indents what body writes.
func (p *printer) section(style lipgloss.Style, heading string, body func()) {
	if p.Len() > 0 {
		p.line()
	}
	p.say(style.Bold(true), heading)
	outer := p.indent
	p.indent += "  "
	body()
	p.indent = outer
}

// block writes the first lines of text.
func (p *printer) block(text string, height int) {
	for _, line := range excerpt(text, height) {
		p.say(plainStyle, line)
	}
}

// list writes a section with a dash before each entry, if there are any.
func (p *printer) list(style lipgloss.Style, heading string, entries []string) {
	if len(entries) == 0 {
		return
	}
	p.section(style, heading, func() {
		for _, entry := range entries {
			p.block("- "+strings.ReplaceAll(strings.TrimSpace(entry), "\n", "\n  "), messageHeight)
		}
	})
}

const labelWidth = 9

// field writes lines beside a label.
func (p *printer) field(label string, style lipgloss.Style, lines ...string) {
	for _, line := range lines {
		p.line(p.paint(faintStyle, padded(label, labelWidth)), p.paint(style, line))
		label = ""
	}
}

// table writes rows in columns. A row is painted in the style that goes with it.
func (p *printer) table(rows [][]string, style func(row int) lipgloss.Style) {
	widths := map[int]int{}
	for _, row := range rows {
		for i := range row {
			row[i] = oneLine(row[i])
			widths[i] = max(widths[i], lipgloss.Width(row[i]))
		}
	}
	for n, row := range rows {
		var b strings.Builder
		for i, text := range row {
			b.WriteString(padded(text, widths[i]+2))
		}
		p.say(style(n), strings.TrimRight(b.String(), " "))
	}
}

func padded(s string, width int) string {
	return s + strings.Repeat(" ", max(0, width-lipgloss.Width(s)))
}

// wrapped breaks a list of words into lines.
func wrapped(words []string, width int) []string {
	var lines []string
	for i, word := range words {
		if i < len(words)-1 {
			word += ","
		}
		if last := len(lines) - 1; last >= 0 && len(lines[last])+1+len(word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
