package textfile

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
)

// Text that is decoded with the wrong code page has symbols within words, capitals
// after small letters, mixed scripts and rare letters. This file rates words by
// those signs. Statistical detectors need running text, and a roster has only names.

// The letters beyond ASCII of each language, separated by spaces.
const (
	westernAlphabets = "àâæçéèêëîïôœùûüÿ äöüßé áéíóúñü áàâãçéêíóôõú æøåé åäöéõšž àèéìòù àçèéíïòóúü"
	centralAlphabets = "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű čćđšž ăâîşţ"
)

// Characters that are frequent in names.
const (
	koreanNames   = "김이박최정강조윤장임한오서신권황안송류전홍고문양손배백허유남민지현수준영우은진"
	chineseNames  = "王李张張刘劉陈陳杨楊黄黃赵趙吴吳周徐孙孫马馬朱胡郭何林高罗羅郑鄭梁谢謝宋唐许許蔡伟偉明文华華芳丽麗"
	japaneseNames = "佐藤鈴木高橋田中伊渡辺山本村小林加吉松井上清水森川野子郎太美"
)

// score is the mean rating of the characters beyond ASCII. A word that is in known counts double.
func (p codePage) score(text, known string) float64 {
	separates := func(c rune) bool {
		return c < utf8.RuneSelf && !unicode.IsLetter(c) || strings.ContainsRune("\u00a0\u3000‘’“”–—…", c)
	}
	sum, count := 0.0, 0.0
	for word := range strings.FieldsFuncSeq(text, separates) {
		runes := []rune(word)
		n := float64(len(runes) - countRunes(runes, isASCII))
		count += n
		switch {
		case n == 0, slices.ContainsFunc(runes, isUndefined):
		case len(runes) > 1 && strings.Contains(known, strings.ToLower(word)):
			sum += 2 * n
		default:
			sum += n * p.rate(runes)
		}
	}
	if count == 0 {
		return 1
	}
	return sum / count
}

func isASCII(c rune) bool { return c < utf8.RuneSelf }

func isUndefined(c rune) bool { return c == utf8.RuneError || unicode.In(c, unicode.Cc, unicode.Co) }

func countRunes(word []rune, fits func(rune) bool) (n int) {
	for _, c := range word {
		if fits(c) {
			n++
		}
	}
	return n
}

// caseRating marks down a word that has a capital beyond ASCII in an unusual place.
func caseRating(word []rune) float64 {
	small := slices.ContainsFunc(word, unicode.IsLower)
	for i := 1; i < len(word); i++ {
		if small && unicode.IsUpper(word[i]) && (!isASCII(word[i]) || i == 1 && !isASCII(word[0])) {
			return 0.2
		}
	}
	if !small && unicode.IsUpper(word[0]) {
		return 0.9
	}
	return 1
}

// latin rates highest a word that is mostly ASCII and otherwise within one of the alphabets.
func latin(alphabets string) func([]rune) float64 {
	return func(word []rune) float64 {
		plain := countRunes(word, isASCII)
		switch {
		case len(word) == 1:
			return 0.5 // such as "à" or "€"
		case countRunes(word, func(c rune) bool { return unicode.In(c, unicode.Latin, unicode.Mn) && c != 'ª' && c != 'º' }) < len(word):
			return 0
		case plain == 0, plain*3 < len(word):
			return 0.1
		}
		for alphabet := range strings.FieldsSeq(alphabets) {
			if !slices.ContainsFunc(word, func(c rune) bool { return !isASCII(c) && !strings.ContainsRune(alphabet, unicode.ToLower(c)) }) {
				return caseRating(word)
			}
		}
		return 0.7 * caseRating(word)
	}
}

// inScript rates a word of an alphabet other than Latin by how frequent its letters are.
// The commonest letters come before the space in frequent. The weights make ordinary text come to about 1.
func inScript(word []rune, script *unicode.RangeTable, frequent string) float64 {
	if slices.ContainsFunc(word, func(c rune) bool { return !unicode.Is(script, c) }) {
		return 0
	}
	commonest, _, _ := strings.Cut(frequent, " ")
	sum := 0.0
	for _, c := range word {
		switch c = unicode.ToLower(c); {
		case strings.ContainsRune(commonest, c):
			sum += 1.15
		case strings.ContainsRune(frequent, c):
			sum += 0.75
		default:
			sum += 0.2
		}
	}
	rating := sum / float64(len(word)) * caseRating(word)
	if unicode.IsLower(word[0]) {
		return 0.85 * rating // Hebrew has the codes of the small Cyrillic and Greek letters
	}
	return rating
}

func cyrillic(word []rune) float64 {
	return inScript(word, unicode.Cyrillic, "оеаинтсрвл кмдпуяьгзбчйі")
}

func greek(word []rune) float64 {
	return inScript(word, unicode.Greek, "αοιετσςνηρ υπκμλωδγάέήίόύώ")
}

func hebrew(word []rune) float64 {
	return inScript(word, unicode.Hebrew, "יוהלארמבנש תדעכחקןםגסף")
}

func arabic(word []rune) float64 {
	return inScript(word, unicode.Arabic, "اليمونرتب ةعدسفهحكقأ")
}

func thai(word []rune) float64 {
	return inScript(word, unicode.Thai, "านรอกเงมยลว ดทสตะปบคจพชศณ\u0e31\u0e34\u0e35\u0e38\u0e48\u0e49\u0e4c")
}

// anyScript rates a word of UTF-8 that has stray bytes of Windows-1252. Other
// code pages seldom make the longer sequences of UTF-8 by chance.
func anyScript(word []rune) float64 {
	if !slices.ContainsFunc(word, func(c rune) bool { return utf8.RuneLen(c) == 2 }) {
		return 1
	}
	return max(latin(westernAlphabets+" "+centralAlphabets)(word), cyrillic(word), greek(word), hebrew(word), arabic(word))
}

// eastAsian rates a word by its share of everyday characters, which each of
// these encodings keeps in one range of codes.
func eastAsian(enc encoding.Encoding, first, last int, inNames string) func([]rune) float64 {
	return func(word []rune) float64 {
		if slices.ContainsFunc(word, isASCII) {
			return 0.2
		}
		sum, encoder := 0.0, enc.NewEncoder()
		for _, c := range word {
			code, _ := encoder.String(string(c)) // empty for a character that is not in the encoding
			switch {
			case strings.ContainsRune(inNames, c):
				sum += 1.3
			case len(code) != 2 || !unicode.IsLetter(c):
			case c == 'ー', isEveryday(code, first, last):
				sum += 0.9
			default:
				sum += 0.2
			}
		}
		return sum / float64(len(word))
	}
}

// isEveryday leaves out the rare characters that GBK and Windows-949 put
// between the everyday ones, with a second byte below that of the first code.
func isEveryday(code string, first, last int) bool {
	const lowestInEUC = 0xA1
	n := int(code[0])<<8 | int(code[1])
	return first <= n && n <= last && (first&0xFF != lowestInEUC || code[1] >= lowestInEUC)
}
