package intake

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/cases"
)

// fold makes names equal that a file system may take as equal.
func fold(name string) string { return cases.Fold().String(name) }

// personName turns "Jane Doe" and "Doe, Jane" into "doe-jane".
func personName(name string) string {
	parts := strings.Fields(name)
	if last := len(parts) - 1; last > 0 && !strings.Contains(name, ",") {
		parts = slices.Concat(parts[last:], parts[:last])
	}
	name = strings.NewReplacer("'", "", "’", "").Replace(strings.ToLower(strings.Join(parts, " ")))
	return strings.Join(strings.FieldsFunc(name, func(r rune) bool {
		return !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark)
	}), "-")
}

// nameAll makes the names safe and unique. Namesakes all get their id, so
// that neither name depends on which of them comes first.
func nameAll(all []*handIn) {
	count := map[string]int{}
	for _, h := range all {
		h.Name = safeName(cmp.Or(strings.TrimLeft(h.Name, ". "), h.tag, "submission"))
		count[fold(h.Name)]++
	}
	given := map[string]bool{}
	for _, h := range all {
		name := h.Name
		if count[fold(name)] > 1 && h.tag != "" {
			name += "-" + safeName(h.tag)
		} else if count[fold(name)] > 1 {
			h.Review = append(h.Review, "Another entry of the class has the same name as "+h.Origin+".")
		}
		for base, i := name, 2; given[fold(name)] || name != h.Name && count[fold(name)] > 0; i++ {
			name = base + "-" + strconv.Itoa(i)
		}
		given[fold(name)] = true
		h.Name = name
	}
}
