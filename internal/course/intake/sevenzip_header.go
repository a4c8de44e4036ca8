package intake

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math/bits"

	"github.com/ulikunitz/xz/lzma"
)

// The 7-Zip library allocates whatever a header asks for, so a file of 40 bytes could
// take all memory and end the run. This file reads the header first, as far as the
// count of its files, and refuses counts, sizes and methods beyond our limits.

// These bytes introduce the parts of a header.
const (
	idEnd           = 0x00
	idHeader        = 0x01
	idStreams       = 0x04
	idFiles         = 0x05
	idPacked        = 0x06
	idUnpacked      = 0x07
	idParts         = 0x08
	idSizes         = 0x09
	idSums          = 0x0a
	idBlocks        = 0x0b
	idBlockSizes    = 0x0c
	idPartCounts    = 0x0d
	idEncodedHeader = 0x17
)

const (
	methodLZMA  = "\x03\x01\x01"
	methodLZMA2 = "\x21"
	methodPPMd  = "\x03\x04\x01"
	methodAES   = "\x06\xf1\x07\x01"

	sevenZipStart = 32 // the size of the fixed header, which says where the real one is
	maxCoders     = 8  // of one block
	maxBlocks     = 20_000
)

// smallMethods need little memory: copying, filters, Deflate and bzip2.
var smallMethods = map[string]bool{
	"\x00": true, "\x03": true, "\x0a": true, "\x04\x01\x08": true, "\x04\x02\x02": true,
	"\x03\x03\x01\x03": true, "\x03\x03\x01\x1b": true, "\x03\x03\x02\x05": true, "\x03\x03\x05\x01": true, "\x03\x03\x08\x05": true,
}

var errHeader = errors.New("its header is not valid")

// A coder is one step in unpacking a block.
type coder struct {
	method  string
	options []byte
	size    int64 // of its output
}

// A headerReader keeps its first error, and gives zeros from then on.
type headerReader struct {
	data       []byte
	err        error
	maxEntries int64
	maxBytes   int64
	models     quota // the memory that PPMd sets up, which takes time for each block

	position int64 // of the first block in the file
	blocks   [][]coder
}

// checkSevenZip reports whether the archive is empty, or else why the library must not be given it.
func checkSevenZip(data *io.SectionReader, room *quota, maxEntries int64) (empty bool, err error) {
	start := make([]byte, sevenZipStart)
	if _, err := data.ReadAt(start, 0); err != nil {
		return false, io.ErrUnexpectedEOF
	}
	if crc32.ChecksumIEEE(start[12:]) != binary.LittleEndian.Uint32(start[8:]) {
		return false, errChecksum // the library would look for another header
	}
	offset, size := int64(binary.LittleEndian.Uint64(start[12:])), int64(binary.LittleEndian.Uint64(start[20:]))
	if size == 0 {
		return true, nil
	}
	if offset < 0 || offset > data.Size() {
		return false, io.ErrUnexpectedEOF
	}
	h := &headerReader{maxEntries: maxEntries, maxBytes: room.limit, models: quota{limit: 16 * maxDictionary}}
	h.load(io.NewSectionReader(data, sevenZipStart+offset, data.Size()), size, room)
	if h.accept(idEncodedHeader) {
		h.streams()
		h.decode(data, room)
	}
	h.expect(idHeader)
	if h.accept(idStreams) {
		h.streams()
	}
	if h.accept(idFiles) {
		h.number(maxEntries, errTooMany)
	}
	return false, h.err
}

func (h *headerReader) fail(err error) {
	if err != nil {
		h.data, h.err = nil, cmp.Or(h.err, err)
	}
}

func (h *headerReader) load(r io.Reader, size int64, room *quota) {
	if size < 0 || size > min((h.maxEntries+1)*2*bytesPerEntry, maxUnpacked) || !room.take(size) {
		h.fail(errTooMany)
		return
	}
	h.data = make([]byte, size)
	_, err := io.ReadFull(r, h.data)
	h.fail(err)
}

// decode unpacks a header that is itself compressed.
func (h *headerReader) decode(data *io.SectionReader, room *quota) {
	if len(h.blocks) != 1 || len(h.blocks[0]) != 1 || h.err != nil {
		h.fail(errHeader)
		return
	}
	c := h.blocks[0][0]
	var r io.Reader = io.NewSectionReader(data, sevenZipStart+h.position, data.Size())
	var err error
	switch c.method {
	case methodLZMA:
		r, err = newLZMA(r, c.options, c.size)
	case methodLZMA2:
		r, err = lzma.Reader2Config{DictCap: maxDictionary}.NewReader2(r)
	case "\x00":
	default:
		err = errHeader
	}
	if err != nil {
		h.fail(err)
		return
	}
	h.load(r, c.size, room)
}

func (h *headerReader) take(n int64) []byte {
	if n > int64(len(h.data)) {
		h.fail(io.ErrUnexpectedEOF)
		return make([]byte, n)
	}
	taken := h.data[:n]
	h.data = h.data[n:]
	return taken
}

func (h *headerReader) accept(id byte) (ok bool) {
	h.data, ok = bytes.CutPrefix(h.data, []byte{id})
	return ok
}

func (h *headerReader) expect(id byte) {
	if !h.accept(id) {
		h.fail(errHeader)
	}
}

// number reads a number, whose first byte has a leading one for each further byte.
func (h *headerReader) number(most int64, beyond error) int64 {
	first := h.take(1)[0]
	further := bits.LeadingZeros8(^first)
	value := uint64(first & (0x7f >> further))
	rest := h.take(int64(further))
	for i := further - 1; i >= 0; i-- {
		value = value<<8 | uint64(rest[i])
	}
	if value > uint64(most) {
		h.fail(beyond)
		return 0
	}
	return int64(value)
}

func (h *headerReader) skipNumbers(count int64) {
	for range count {
		h.number(1<<62, errHeader)
	}
}

// skipSums passes the checksums of count things, if they are there. A row of bits can say which have one.
func (h *headerReader) skipSums(count int64) {
	if !h.accept(idSums) {
		return
	}
	if h.take(1)[0] == 0 {
		have := int64(0)
		row := h.take((count + 7) / 8)
		for i := range count {
			have += int64(row[i/8] >> (7 - i%8) & 1)
		}
		count = have
	}
	h.take(4 * count)
}

// streams reads where the blocks are, how each is unpacked, and into how many files each is cut.
func (h *headerReader) streams() {
	h.blocks = nil
	if h.accept(idPacked) {
		h.position = h.number(1<<62, errHeader)
		count := h.number(4*maxBlocks, errTooMany)
		if h.accept(idSizes) {
			h.skipNumbers(count)
		}
		h.skipSums(count)
		h.expect(idEnd)
	}
	if h.accept(idUnpacked) {
		h.readBlocks()
	}
	if h.accept(idParts) {
		h.readParts()
	}
	h.expect(idEnd)
}

func (h *headerReader) readBlocks() {
	h.expect(idBlocks)
	h.blocks = make([][]coder, h.number(maxBlocks, refusal(fmt.Sprintf("it has more than %d blocks; pack it as a zip", maxBlocks))))
	h.expect(0) // they are listed here, and not in another stream
	for i := range h.blocks {
		h.blocks[i] = h.readCoders()
	}
	h.expect(idBlockSizes)
	for _, block := range h.blocks {
		for i := range block {
			block[i].size = h.number(h.maxBytes, errTooLarge)
			h.fail(h.checkCoder(block[i]))
		}
	}
	h.skipSums(int64(len(h.blocks)))
	h.expect(idEnd)
}

func (h *headerReader) readCoders() []coder {
	const sizeOfName, hasCounts, hasOptions = 0x0f, 0x10, 0x20
	coders := make([]coder, h.number(maxCoders, errHeader))
	var inputs int64
	for i := range coders {
		flags := h.take(1)[0]
		coders[i].method = string(h.take(int64(flags & sizeOfName)))
		if flags&hasCounts == 0 {
			inputs++
		} else {
			inputs += h.number(maxCoders, errHeader)
			h.expect(1) // outputs
		}
		if flags&hasOptions != 0 {
			coders[i].options = h.take(h.number(256, errHeader))
		}
	}
	joins := int64(len(coders) - 1)
	h.skipNumbers(2 * joins)
	if inputs-joins > 1 {
		h.skipNumbers(inputs - joins)
	}
	return coders
}

func (h *headerReader) checkCoder(c coder) error {
	var memory int64
	switch {
	case smallMethods[c.method]:
	case c.method == methodAES:
		return errEncrypted
	case c.method == methodLZMA2 && len(c.options) == 1 && c.options[0] <= 40:
		memory = min(c.size, int64(2|c.options[0]&1)<<(c.options[0]/2+11)) // a dictionary grows as it is filled
	case c.method == methodLZMA && len(c.options) == 5:
		memory = min(c.size, int64(binary.LittleEndian.Uint32(c.options[1:])))
	case c.method == methodPPMd && len(c.options) == 5:
		memory = int64(binary.LittleEndian.Uint32(c.options[1:]))
		if !h.models.take(memory) {
			return errDictionary
		}
	default:
		return refusal(fmt.Sprintf("it is compressed by the 7-Zip method %x, which cannot be unpacked; pack it as a zip", c.method))
	}
	if memory > maxDictionary {
		return errDictionary
	}
	return nil
}

func (h *headerReader) readParts() {
	files, sizes := int64(len(h.blocks)), int64(0)
	if h.accept(idPartCounts) {
		files = 0
		for range h.blocks {
			count := h.number(h.maxEntries-files, errTooMany)
			files += count
			sizes += max(count-1, 0) // the last size is what remains of the block
		}
	}
	if h.accept(idSizes) {
		h.skipNumbers(sizes)
	}
	h.skipSums(files)
	h.expect(idEnd)
}
