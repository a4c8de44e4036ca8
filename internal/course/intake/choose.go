package intake

import (
	"cmp"
	"slices"
	"strings"
)

// A candidate is a file that could be an expected one.
type candidate struct {
	*item
	home string // the folder that the expected name is relative to
	fit  fit
}

// candidates holds, for each expected name of any form, the files that could be it.
type candidates map[string][]candidate

func (e Expect) candidates(l *listing) candidates {
	found := candidates{}
	for _, form := range e.Forms {
		for _, want := range form.Files {
			if found[want] != nil {
				continue
			}
			for _, it := range l.items {
				if home, fit := match(it.path, want); fit != noFit && !thirdParty.inPath(home) {
					found[want] = append(found[want], candidate{it, home, fit})
				}
			}
		}
	}
	return found
}

func (e Expect) isShared(name string) bool {
	count := 0
	for _, form := range e.Forms {
		if slices.Contains(form.Files, name) {
			count++
		}
	}
	return count > 1
}

// bestForm returns the form with the largest share of its own files present, and that share.
// It reports false if no expected file is there.
func (e Expect) bestForm(found candidates) (best Form, share float64, ok bool) {
	for _, form := range e.Forms {
		var own, ownPresent, present float64
		for _, name := range form.Files {
			here := float64(min(len(found[name]), 1))
			present += here
			if !e.isShared(name) {
				own++
				ownPresent += here
			}
		}
		s := ownPresent / max(own, 1)
		if own == 0 {
			s = present / float64(len(form.Files)+1) / 1000 // only ahead of forms with no file of their own present
		}
		if present > 0 && (!ok || s > share) {
			best, share, ok = form, s, true
		}
	}
	return best, share, ok
}

// rank puts the copy to grade first, by the rule in docs/intake.md. It uses no
// file times, which change when a download is copied or unpacked.
func (found candidates) rank(form Form) {
	company := map[string]int{}
	for _, name := range form.Files {
		seen := map[string]bool{}
		for _, c := range found[name] {
			if !seen[c.home] {
				seen[c.home] = true
				company[c.home]++
			}
		}
	}
	aside := func(c candidate) int {
		if c.escapes || sideFolders.inPath(c.home) {
			return 1
		}
		return 0
	}
	for _, name := range form.Files {
		slices.SortStableFunc(found[name], func(a, b candidate) int {
			return cmp.Or(
				aside(a)-aside(b),
				a.in.depth()-b.in.depth(),
				company[b.home]-company[a.home],
				strings.Count(a.home, "/")-strings.Count(b.home, "/"),
				int(a.fit-b.fit),
				strings.Compare(a.path, b.path),
			)
		})
	}
}
