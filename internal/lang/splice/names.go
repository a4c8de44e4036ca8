package splice

import (
	"slices"
	"strings"
)

// nearKeywords lists names that a lexer may take for a keyword or cut short: each start of
// a keyword, each with another first or last letter or a further one, and each letter alone.
func (v *vocabulary) nearKeywords() (spellings []string) {
	const letters = "abcdefghijklmnopqrstuvwxyz"
	for _, letter := range letters + strings.ToUpper(letters) {
		spellings = append(spellings, string(letter), "x"+string(letter))
	}
	spellings = append(spellings, "x0", "x9", "x_")
	for _, word := range v.keywords {
		runes := []rune(word)
		for n := 2; n < len(runes); n++ {
			spellings = append(spellings, string(runes[:n]))
		}
		spellings = append(spellings, word+"s", word+"1", "x"+word, freshLike(word, word))
		for _, other := range v.keywords {
			spellings = append(spellings, string([]rune(other)[:1])+string(runes[1:]))
		}
	}
	slices.Sort(spellings)
	return slices.DeleteFunc(slices.Compact(spellings), func(word string) bool { return slices.Contains(v.keywords, word) })
}

// spellNames tries those names, many in one program, in copies of the smallest program that uses a name twice.
func (m *maker) spellNames() {
	const perProgram = 30
	i := slices.IndexFunc(m.valid, func(h host) bool {
		own := names(h.tokens)
		return h.result != "" && len(own) == 1 && len(slices.DeleteFunc(slices.Clone(h.tokens), func(t token) bool { return t.kind != name })) > 1
	})
	if i < 0 {
		return
	}
	p, most := m.valid[i].program, m.wanted/20
	for spellings := range slices.Chunk(m.nearKeywords(), perProgram) {
		most--
		if most < 0 {
			return
		}
		var copies []token
		for _, spelling := range spellings {
			copies = append(copies, respelled(p.tokens, names(p.tokens)[0], spelling)...)
		}
		m.try(p.with(copies), false)
	}
}
