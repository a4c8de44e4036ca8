package textfile

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
)

// Western is the code page that Decode assumes.
const Western = "windows-1252"

// A codePage is a legacy encoding.
type codePage struct {
	names    string // the usual name, and then other names, separated by spaces
	encoding encoding.Encoding
	rate     func(word []rune) float64 // from 0 to 1, how natural a word with characters beyond ASCII is here
}

func (p codePage) name() string { return strings.Fields(p.names)[0] }

// codePages lists the commoner ones first, since the first wins a tie.
func codePages() []codePage {
	return []codePage{
		{Western + " cp1252 iso-8859-1 latin1", charmap.Windows1252, latin(westernAlphabets)},
		{"windows-1250 cp1250", charmap.Windows1250, latin(centralAlphabets)},
		{"windows-1254 cp1254 iso-8859-9", charmap.Windows1254, latin("çğıiöşüâ")},
		{"windows-1257 cp1257", charmap.Windows1257, latin("ąčęėįšųūž āčēģīķļņšūž")},
		{"macintosh macroman", charmap.Macintosh, latin(westernAlphabets)},
		{"ibm850 cp850", charmap.CodePage850, latin(westernAlphabets)},
		{"iso-8859-2 latin2", charmap.ISO8859_2, latin(centralAlphabets)},
		{"ibm852 cp852", charmap.CodePage852, latin(centralAlphabets)},
		{"windows-1258 cp1258", charmap.Windows1258, latin("àáâăèéêíóôơùúưđ\u0300\u0301\u0303\u0309\u0323")},
		{"windows-1251 cp1251", charmap.Windows1251, cyrillic},
		{"koi8-r", charmap.KOI8R, cyrillic},
		{"ibm866 cp866", charmap.CodePage866, cyrillic},
		{"windows-1253 cp1253", charmap.Windows1253, greek},
		{"windows-1255 cp1255", charmap.Windows1255, hebrew},
		{"windows-1256 cp1256", charmap.Windows1256, arabic},
		{"euc-kr cp949", korean.EUCKR, eastAsian(korean.EUCKR, 0xB0A1, 0xC8FE, koreanNames)},
		{"gbk cp936 gb2312 gb18030", simplifiedchinese.GB18030, eastAsian(simplifiedchinese.GBK, 0xB0A1, 0xD7F9, chineseNames)},
		{"shift_jis cp932 sjis", japanese.ShiftJIS, eastAsian(japanese.ShiftJIS, 0x829F, 0x9872, japaneseNames)},
		{"big5 cp950", traditionalchinese.Big5, eastAsian(traditionalchinese.Big5, 0xA440, 0xC67E, chineseNames)},
		{"euc-jp", japanese.EUCJP, eastAsian(japanese.EUCJP, 0xA4A1, 0xCFD3, japaneseNames)},
		{"windows-874 cp874 tis-620", charmap.Windows874, thai},
		{"iso-8859-15 latin9", charmap.ISO8859_15, latin(westernAlphabets)},
		{"ibm437 cp437", charmap.CodePage437, latin(westernAlphabets)},
	}
}

func findCodePage(name string) (codePage, error) {
	plain := strings.NewReplacer("-", "", "_", "")
	var known []string
	for _, p := range codePages() {
		if slices.Contains(strings.Fields(plain.Replace(p.names)), plain.Replace(strings.ToLower(strings.TrimSpace(name)))) {
			return p, nil
		}
		known = append(known, p.name())
	}
	return codePage{}, fmt.Errorf("%q is not a known code page; Unicode needs no name, and the others are %s", name, strings.Join(known, ", "))
}

func (p codePage) decode(data []byte) string {
	text, _ := p.encoding.NewDecoder().Bytes(data) // these decoders replace what they cannot read
	return tidy(foldLineEnds(string(text)))
}

// A Reading is a file's text, and how it was decoded.
type Reading struct {
	Text     string // as from Decode
	CodePage string // empty for Unicode
	Sure     bool   // no other code page gives a text that is nearly as natural
}

// DecodeAs is Decode with another code page for data that is not Unicode.
func DecodeAs(data []byte, name string) (Reading, error) {
	p, err := findCodePage(name)
	switch {
	case err != nil:
		return Reading{}, err
	case isUnicode(data):
		return Reading{Text: Decode(data), Sure: true}, nil
	}
	return Reading{p.decode(data), p.name(), true}, nil
}

// Encode turns text into the bytes of a code page. It fails if a character is not in it.
func Encode(text, name string) ([]byte, error) {
	p, err := findCodePage(name)
	if err != nil {
		return nil, err
	}
	return p.encoding.NewEncoder().Bytes([]byte(text))
}

// Guess is Decode for data that can be in any code page. It chooses the one that
// gives the most natural words. The hints are texts that are likely to share
// words with the data, such as the names of the same students.
func Guess(data []byte, hints ...string) Reading {
	if isUnicode(data) {
		return Reading{Text: Decode(data), Sure: true}
	}
	const sampled = 32 << 10
	sample := data
	if len(data) > sampled {
		sample = linesBeyondASCII(data, sampled)
	}
	known := strings.ToLower(strings.Join(hints, " "))
	var best codePage
	var bestText string
	score, second := -1.0, -1.0
	mixed := Decode(sample)
	for _, p := range codePages() {
		text := p.decode(sample)
		if p.name() == Western && mixed != text {
			text, p.rate = mixed, anyScript
		}
		switch s := p.score(text, known); {
		case text == bestText:
			score = max(score, s)
		case s > score:
			best, bestText, score, second = p, text, s, score
		default:
			second = max(second, s)
		}
	}
	const margin, fewestBytes = 0.1, 8
	r := Reading{Text: Decode(data), CodePage: best.name(), Sure: score-second >= margin}
	if r.CodePage != Western {
		r.Text, r.Sure = best.decode(data), r.Sure && countBeyondASCII(sample) >= fewestBytes
	} else if r.Text != best.decode(data) {
		r.CodePage = "" // UTF-8 with stray bytes, which no one code page holds
	}
	return r
}

// isUnicode also holds for UTF-8 with a few stray bytes, if there is too much of it to be UTF-8 by chance.
func isUnicode(data []byte) bool {
	if utf8.Valid(data) || wideEncoding(data) != nil || bytes.HasPrefix(data, []byte(mark)) {
		return true
	}
	const beyondChance = 100
	stray, all := len(data)-len(bytes.ToValidUTF8(data, nil)), countBeyondASCII(data)
	return all >= beyondChance && stray*5 <= all
}

func countBeyondASCII(data []byte) (n int) {
	for _, b := range data {
		if b >= utf8.RuneSelf {
			n++
		}
	}
	return n
}

// linesBeyondASCII returns up to limit bytes of the lines that tell code pages apart.
func linesBeyondASCII(data []byte, limit int) (sample []byte) {
	for line := range bytes.Lines(data) {
		if !utf8.Valid(line) && len(sample) < limit {
			sample = append(sample, line...)
		}
	}
	return sample[:min(len(sample), limit)]
}
