package textfile

import (
	"strings"
	"testing"
)

func encoded(t *testing.T, text, page string) []byte {
	t.Helper()
	data, err := Encode(text, page)
	if err != nil {
		t.Fatalf("%s: %v", page, err)
	}
	return data
}

func TestGuessFindsTheCodePageOfAFewNames(t *testing.T) {
	for pages, names := range map[string]string{
		"cp1252 macintosh cp850":  "Zoë Müstermann|Renée Façade|Søren Ørkenål|Begoña Muñequita",
		"cp1250 iso-8859-2 cp852": "Łucja Wróżka|Jiří Příklad|Paweł Ślimak|Győző Példa",
		"cp1254":                  "Işıl Örnekoğlu|Çağrı Şakacı",
		"cp1257":                  "Jānis Piemērs|Eglė Pavyzdienė|Žanis Košs",
		"cp1251 koi8-r cp866":     "Лиса Примерова|Ёжик Туманов",
		"cp1251":                  "ЛИСА ПРИМЕРОВА|ЁЖИК ТУМАНОВ",
		"cp1253":                  "Ελένη Παραδείγματος|Νίκος Δοκιμαστής",
		"cp1255":                  "דנה דוגמה|משה ניסיון",
		"cp1256":                  "ليلى مثال|سمير تجربة",
		"cp874":                   "สมชาย ตัวอย่าง|มาลี ทดลอง",
		"gbk":                     "王小样|张测试|李示例",
		"big5":                    "王小樣|張測試|陳範例",
		"shift_jis euc-jp":        "見本 太郎|表田 サンプル|山田 ためし",
		"euc-kr":                  "김보기|박시험|이예시",
	} {
		text := "Name,Login\n" + strings.ReplaceAll(names, "|", ",abc\n") + ",xyz\n"
		for page := range strings.FieldsSeq(pages) {
			if got := Guess(encoded(t, text, page)); got.Text != text || got.CodePage == "" {
				t.Errorf("%s was read as %s: %q", page, got.CodePage, got.Text)
			}
		}
	}
}

func TestHintsAndNamesSettleAnAmbiguousCodePage(t *testing.T) {
	const text = "Name\nAda Čermak\n"
	data := encoded(t, text, "cp1250")
	if got := Guess(data); got.Sure {
		t.Errorf("sure of %+v", got)
	}
	if got := Guess(data, "čermakada"); got.Text != text {
		t.Errorf("with a hint: %+v", got)
	}
	if got, err := DecodeAs(data, "CP-1250"); err != nil || got != (Reading{text, "windows-1250", true}) {
		t.Errorf("by name: %+v, %v", got, err)
	}
	if got, err := DecodeAs([]byte(text), "gbk"); err != nil || got.Text != text {
		t.Errorf("UTF-8 with a name: %+v, %v", got, err)
	}
	if _, err := DecodeAs(data, "ebcdic"); err == nil || !strings.Contains(err.Error(), "windows-1251") {
		t.Errorf("an unknown name: %v", err)
	}
}

func TestGuessKeepsUTF8WithStrayBytes(t *testing.T) {
	// Nearly all of these bytes happen to be valid UTF-8.
	if got := Guess(encoded(t, "该感凳黄该感凳黄该感凳黄该", "gbk")); got.CodePage == "" {
		t.Errorf("GBK was taken for UTF-8: %+v", got)
	}
	for data, want := range map[string]string{
		"Zo\xEB M\xFCller-Piña\n":    "Zoë Müller-Piña\n",
		"見本 太郎\nRen\xE9e\n":          "見本 太郎\nRenée\n",
		"Лиса Примерова\nRen\xE9e\n": "Лиса Примерова\nRenée\n",
	} {
		if got := Guess([]byte(data)); got.Text != want || got.CodePage != "" {
			t.Errorf("got %+v, want %q", got, want)
		}
	}
}
