package names

import (
	_ "embed"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Words of English and of programming courses that are seldom anybody's name.
//
//go:embed common.txt
var commonWords string

var (
	common    = set(commonWords)
	particles = set("de del della der den di da das do dos du la las le los van von bin ibn al el ter ten y")
	titles    = set("prof professor dr instructor")
	// A placeholder is made of these two kinds of word, and has one of the first.
	prompts = set(`name names todo tbd tba fixme here none unknown anonymous student students author authors user
		username first last firstname lastname yourname placeholder fill blank me xx xxx xxxx xxxxx n`)
	fillers = set("your you my our the a s and or of put add insert write enter type replace this with in go goes full please partner both all id email")
)

func set(list string) map[string]bool {
	words := map[string]bool{}
	for word := range strings.FieldsSeq(list) {
		words[word] = true
	}
	return words
}

// plain returns the words of text in lower case, without accents.
func plain(text string) []string {
	text = strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) || r == '\'' || r == '’' {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFD.String(text))
	return strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsMark(r) })
}

func all(words []string, ok func(string) bool) bool {
	return !slices.ContainsFunc(words, func(w string) bool { return !ok(w) })
}

func isPlaceholder(text string) bool {
	words := plain(text)
	return slices.ContainsFunc(words, func(w string) bool { return prompts[w] }) &&
		all(words, func(w string) bool { return prompts[w] || fillers[w] })
}

func isCommon(word string) bool {
	for _, ending := range []string{"", "s", "es", "ed", "d", "ing"} {
		if stem, ok := strings.CutSuffix(word, ending); ok && common[stem] && (ending == "" || len(stem) > 3) {
			return true
		}
	}
	return false
}

var nameWord = regexp.MustCompile(`^\pL[\pL\pM'’.·・-]*$`)

// isWords reports whether text has the spelling of a name: at most five words, with no digits or symbols.
func isWords(text string) bool {
	words := strings.Fields(strings.Replace(text, ",", " ", 1))
	return len(words) > 0 && len(words) <= 5 && all(words, nameWord.MatchString)
}

// isFullName reports whether text is two or more capitalised words, or is in a script without capitals.
func isFullName(text string) bool {
	words := strings.Fields(text)
	capital := func(w string) bool { return !unicode.IsLower([]rune(w)[0]) || strings.ContainsFunc(w, unicode.IsUpper) }
	if !isWords(text) || !capital(words[len(words)-1]) {
		return false
	}
	if len(words) == 1 {
		return strings.ToLower(text) == strings.ToUpper(text) && len([]rune(text)) <= 6
	}
	return all(words, func(w string) bool { return capital(w) || particles[w] })
}

var camel = regexp.MustCompile(`(\p{Ll}{3})(\p{Lu})`)

// isUnusual reports whether text could be a name and holds no everyday word.
func isUnusual(text string) bool {
	words := plain(camel.ReplaceAllString(text, "$1 $2"))
	return isWords(text) && !isPlaceholder(text) && len(text) > 2 &&
		all(words, func(w string) bool { return !isCommon(w) || particles[w] || len(w) == 1 }) &&
		!all(words, func(w string) bool { return isCommon(w) || len(w) == 1 })
}

// mayBeName admits a full name of which a part is an everyday word, such as "Ada Winter".
func mayBeName(text string) bool {
	return isFullName(text) && !isPlaceholder(text) && !all(plain(camel.ReplaceAllString(text, "$1 $2")), isCommon)
}

var (
	aside     = regexp.MustCompile(`\([^()]*\)|<[^<>]*@[^<>]*>|\S+@\S+|#?\b\pL?\d[\d/.-]*\b[.)]?`)
	separator = regexp.MustCompile(`(?i) (?:and|with|und|et|[-–—]+) |[&;/+|、，]`)
	suffix    = regexp.MustCompile(`^(?:Jr|Sr|II|III|IV)\.?$`)
)

// split returns the people in a list, without ids and addresses. "Doe, Jane" is one person.
func split(list string) (people []string) {
	for _, part := range separator.Split(aside.ReplaceAllString(list, " "), -1) {
		var pieces []string
		for piece := range strings.SplitSeq(part, ",") {
			piece = strings.Trim(strings.Join(strings.Fields(piece), " "), `[]<>{}()"'_.:?*$ -–—`)
			if len(plain(piece)) > 0 && !suffix.MatchString(piece) {
				pieces = append(pieces, piece)
			}
		}
		for i := 0; i < len(pieces); i++ {
			if len(pieces)%2 == 0 && i%2 == 0 && isInverted(pieces[i], pieces[i+1]) {
				people = append(people, pieces[i]+", "+pieces[i+1])
				i++
			} else {
				people = append(people, pieces[i])
			}
		}
	}
	return people
}

func isInverted(family, given string) bool {
	count := func(name string) int {
		return len(slices.DeleteFunc(strings.Fields(name), func(w string) bool { return particles[strings.ToLower(w)] }))
	}
	return (count(family) <= 1 || count(given) == 1) && !all(plain(given), isCommon) && !all(plain(family), isCommon)
}

// mention returns the words in text that spell a known name, in any order or run together as "doejane".
func mention(text, known string) (string, bool) {
	want := slices.DeleteFunc(plain(known), func(w string) bool { return len(w) == 1 })
	joined := strings.Join(want, "")
	words := plain(text)
	if len(want) >= 2 {
		has := func(w string) bool { return slices.Contains(words, w) }
		return known, has(want[0]) && has(want[len(want)-1]) || has(joined)
	}
	written := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(" ,:;&()/", r) })
	for i := range written {
		for n := 1; n <= 4 && i+n <= len(written); n++ {
			run := written[i : i+n]
			for turn := range run {
				if len(joined) > 3 && !isCommon(joined) && strings.Join(plain(strings.Join(slices.Concat(run[turn:], run[:turn]), " ")), "") == joined {
					return strings.Join(run, " "), true
				}
			}
		}
	}
	return "", false
}
