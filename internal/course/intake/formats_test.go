package intake

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// sample returns one of the archives that testdata/make-archives wrote.
func sample(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func sampleContent() files {
	numbers := ""
	for i := range 300 {
		numbers += fmt.Sprintln(i + 1)
	}
	return texts("Makefile", "all:\n", "src/a.c", numbers+strings.Repeat("y\n", 25000)+numbers)
}

// storedRAR writes a RAR 5 archive. No free program can compress one, so method only claims a way of compression.
func storedRAR(f files, method uint64) []byte {
	out := []byte("Rar!\x1a\x07\x01\x00")
	numbers := func(b []byte, all ...uint64) []byte {
		for _, n := range all {
			b = binary.AppendUvarint(b, n)
		}
		return b
	}
	block := func(head []byte) {
		head = append(numbers(nil, uint64(len(head))), head...)
		out = append(binary.LittleEndian.AppendUint32(out, crc32.ChecksumIEEE(head)), head...)
	}
	block([]byte{1, 0, 0})
	for _, name := range slices.Sorted(maps.Keys(f)) {
		const file, hasData, hasSum, unix = 2, 2, 4, 1
		size := uint64(len(f[name]))
		head := numbers(nil, file, hasData, size, hasSum, size, 0o100644)
		head = binary.LittleEndian.AppendUint32(head, crc32.ChecksumIEEE(f[name]))
		block(append(numbers(head, method, unix, uint64(len(name))), name...))
		out = append(out, f[name]...)
	}
	block([]byte{5, 0, 0})
	return out
}

// sevenZipWith wraps a header in an archive that has no data.
func sevenZipWith(header string) []byte {
	start := binary.LittleEndian.AppendUint64(make([]byte, 8), uint64(len(header)))
	start = binary.LittleEndian.AppendUint32(start, crc32.ChecksumIEEE([]byte(header)))
	return slices.Concat(binary.LittleEndian.AppendUint32([]byte("7z\xbc\xaf\x27\x1c\x00\x04"), crc32.ChecksumIEEE(start)), start, []byte(header))
}

func TestEveryFormatIsRead(t *testing.T) {
	zipped, _ := gzip.NewReader(bytes.NewReader(sample(t, "v7.tar.gz")))
	v7, _ := io.ReadAll(zipped)
	archives := files{"v7.tar": v7, "work.rar": storedRAR(sampleContent(), 0)}
	for name := range strings.FieldsSeq("solid.7z plain-header.7z ppmd.7z filtered.7z deflate64.zip lzma.zip lzma-no-end.zip work.tar.xz calc.zip.xz") {
		archives[name] = sample(t, name)
	}
	for name, data := range archives {
		t.Run(name, func(t *testing.T) {
			ext := archiveExt(name)
			s := only(t, readFile(t, name, data, Expect{Forms: course.Forms}))
			wantFiles(t, s, sampleContent())
			if ext != ".rar" && (treeNames(s) != "Makefile obj/ src/a.c" || s.Files[0].Order != 1 || !s.Files[0].Executable) {
				t.Errorf("a folder, a time or a mode was lost: %s", treeNames(s))
			}
			if ext != ".xz" {
				wantSaid(t, "where any archive will do", "", s.Packaging...)
			}
			for _, upload := range []string{"calc" + ext, "calc.zip"} {
				class := pack(files{"ada_1_1_" + upload: data, "bo_2_2_calc.zip": pack(sampleContent())})
				if s := readFile(t, "all.zip", class, course).Submissions[0]; s.Form == "" && ext != ".xz" || (len(s.Packaging) == 0) != (ext == ".zip" || ext == ".tar" && upload == "calc.zip") {
					t.Errorf("as %s: the form is %q, and the faults are %q", upload, s.Form, s.Packaging)
				}
			}
		})
	}
	class := storedRAR(join(under("ada/", work("ada")), under("bo/", work("bo"))), 0)
	if got := rows(readFile(t, "all.rar", class, mouse)); got != "ada bo" {
		t.Errorf("a class in a RAR has the rows %q", got)
	}
}

func TestEveryFormatHasTheLimits(t *testing.T) {
	flip := func(data []byte, at int) []byte {
		data[at] ^= 0x10
		return data
	}
	const huge = "\xf0\xff\xff\xff\x7f"
	oneBlock := func(coder, size string) string {
		return "\x01\x04\x07\x0b\x01\x00\x01" + coder + "\x0c" + size + "\x00"
	}
	const solid, normal, gigabyte = 0x40, 3 << 7, 13 << 10
	for _, c := range []struct {
		cause string
		data  []byte
	}{
		{"encrypted", sample(t, "secret.7z")},
		{"encrypted", sample(t, "secret-names.7z")},
		{"archive is empty", sevenZipWith("")},
		{"more entries than the limit", sevenZipWith("\x01\x05" + huge)},
		{"more entries than the limit", sevenZipWith(oneBlock("\x01\x00", "\x01") + "\x08\x0d" + huge)},
		{"unpacks to more than the limit", sevenZipWith(oneBlock("\x01\x00", "\xf8\xff\xff\xff\xff\x7f"))},
		{"more memory than the limit", sevenZipWith(oneBlock("\x23"+methodPPMd+"\x05\x06\x00\x00\x00\x7f", "\x01"))},
		{"method 04f71101", sevenZipWith(oneBlock("\x04\x04\xf7\x11\x01", "\x01"))},
		{"more memory than the limit", sample(t, "greedy.tar.xz")},
		{"more memory than the limit", storedRAR(work("a"), solid|normal|gigabyte)},
		{"corrupt", sample(t, "solid.7z")[:200]},
		{"corrupt", flip(sample(t, "solid.7z"), 100)},
		{"corrupt", flip(sample(t, "work.tar.xz"), 300)},
		{"checksum", bytes.Replace(storedRAR(work("ada"), 0), []byte("// ada"), []byte("// bob"), 1)},
	} {
		wantSaid(t, "problem", c.cause, only(t, readFile(t, "calc.zip", c.data, course)).Problem)
	}
	for _, name := range []string{"lzma.zip", "deflate64.zip"} {
		wantSaid(t, name, "src/a.c cannot be read", only(t, readFile(t, name, flip(sample(t, name), 400), course)).Review...)
	}
}
