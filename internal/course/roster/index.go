package roster

import (
	"slices"
	"strings"
)

// An Index finds people. Its methods return every position in the list that
// fits, in order, and never choose among several.
type Index struct {
	words [][]string // of each name

	ids, logins, emails, names, squashed, byWord lookup
}

type lookup map[string][]int

func (l lookup) add(key string, i int) {
	if key != "" && !slices.Contains(l[key], i) {
		l[key] = append(l[key], i)
	}
}

var spelledOut = strings.NewReplacer("ä", "ae", "ö", "oe", "ü", "ue", "ø", "oe", "å", "aa")

// NewIndex indexes people.
func NewIndex(people []Person) *Index {
	x := &Index{ids: lookup{}, logins: lookup{}, emails: lookup{}, names: lookup{}, squashed: lookup{}, byWord: lookup{}}
	for i, p := range people {
		for _, id := range p.IDs {
			x.ids.add(idKey(id), i)
		}
		for _, key := range append(slices.Clone(p.Logins), p.Email) {
			if local, _, isAddress := strings.Cut(key, "@"); isAddress {
				x.emails.add(strings.ToLower(key), i)
				key = local
			}
			x.logins.add(idKey(key), i)
		}
		words := Words(p.Name)
		x.words = append(x.words, words)
		x.names.add(unordered(words), i)
		for _, w := range words {
			x.byWord.add(w, i)
		}
		// The family name can start at any word, and Canvas puts it first.
		for _, ws := range [][]string{words, Words(spelledOut.Replace(strings.ToLower(p.Name)))} {
			for cut := range ws {
				x.squashed.add(strings.Join(slices.Concat(ws[cut:], ws[:cut]), ""), i)
			}
		}
	}
	return x
}

// ByID finds by any id.
func (x *Index) ByID(id string) []int { return x.ids[idKey(id)] }

// ByLogin finds by a login, or by the part of an address before the @.
func (x *Index) ByLogin(login string) []int { return x.logins[idKey(login)] }

// ByEmail finds by a whole address.
func (x *Index) ByEmail(address string) []int { return x.emails[strings.ToLower(address)] }

// ByName finds by a full name: in any order, as a slug, or run together.
func (x *Index) ByName(name string) []int {
	if words := Words(name); len(words) > 1 && x.names[unordered(words)] != nil {
		return x.names[unordered(words)]
	}
	return x.squashed[squash(name)]
}

// ByKey finds by something that can be an id, a login, an address or a full name.
func (x *Index) ByKey(key string) []int {
	return Union(x.ByID(key), x.ByLogin(key), x.ByEmail(key), x.ByName(key))
}

// ByShortName finds by a name that lacks middle names, or has initials for them.
func (x *Index) ByShortName(name string) []int {
	words := slices.DeleteFunc(Words(name), func(w string) bool { return len(w) == 1 })
	if len(words) < 2 {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(x.byWord[words[0]]), func(i int) bool {
		return !slices.Contains(words, x.words[i][0]) ||
			slices.ContainsFunc(words, func(w string) bool { return !slices.Contains(x.words[i], w) })
	})
}

// Resembling finds those with a word of their name in words, or at either end
// of one, as in "jdoe". It is too weak to match by, and tells who may be meant.
func (x *Index) Resembling(words []string) []int {
	const shortestPart = 3
	var found [][]int
	for _, w := range words {
		if len(w) > 1 {
			found = append(found, x.byWord[w])
		}
		for n := shortestPart; n < len(w); n++ {
			found = append(found, x.byWord[w[:n]], x.byWord[w[len(w)-n:]])
		}
	}
	return Union(found...)
}

// Union joins lists of positions.
func Union(lists ...[]int) []int {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(lists...))))
}
