package deflate64

import (
	"bytes"
	"compress/flate"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/iotest"
)

// A stream without a copy of 258 bytes means the same in both formats.
func TestItAgreesWithDeflate(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var text bytes.Buffer
	for text.Len() < 4*window {
		fmt.Fprintf(&text, "let v%d = %x;\n", random.IntN(50), random.IntN(1<<random.IntN(20)))
	}
	for _, level := range []int{flate.NoCompression, flate.HuffmanOnly, flate.DefaultCompression} {
		for _, size := range []int{0, 20, text.Len()} {
			var packed bytes.Buffer
			w, _ := flate.NewWriter(&packed, level)
			_, _ = w.Write(text.Bytes()[:size])
			w.Close()
			if err := iotest.TestReader(NewReader(bytes.NewReader(packed.Bytes())), text.Bytes()[:size]); err != nil {
				t.Errorf("level %d, %d bytes: %.200v", level, size, err)
			}
			if _, err := io.ReadAll(NewReader(bytes.NewReader(packed.Bytes()[:packed.Len()/2]))); err == nil {
				t.Errorf("level %d, %d bytes: half of the stream was accepted", level, size)
			}
		}
	}
}

// stream packs bits that are written in the order in which they are read.
func stream(bits string) io.Reader {
	bits = strings.ReplaceAll(bits, " ", "")
	data := make([]byte, (len(bits)+7)/8)
	for i := range bits {
		data[i/8] |= (bits[i] - '0') << (i % 8)
	}
	return bytes.NewReader(data)
}

func TestLongCopiesFromFarBack(t *testing.T) {
	const (
		start, end = "1 10", "0000000"
		a, b       = "10010001", "10010010"
		long       = "11000101 1101111111111111 00000" // 65534 bytes from 1 back
		far        = "0000001 11111 11111111111111"    // 3 bytes from 65536 back
	)
	got, err := io.ReadAll(NewReader(stream(start + a + b + long + far + end)))
	if want := "a" + strings.Repeat("b", window-1) + "abb"; err != nil || string(got) != want {
		t.Errorf("got %d bytes, and the error %v", len(got), err)
	}
	if _, err := io.ReadAll(NewReader(stream(start + a + far + end))); err == nil {
		t.Error("a copy from before the start was accepted")
	}
}

func FuzzReader(f *testing.F) {
	f.Add([]byte("\xed\xc1\x01\x01\x00\x00\x00\x80\x90"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if _, err := io.CopyN(io.Discard, NewReader(bytes.NewReader(data)), 1<<20); err == nil && len(data) < 16 {
			t.Errorf("%d bytes cannot unpack to so much", len(data))
		}
	})
}
