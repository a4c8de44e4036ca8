package intake

import (
	"io"

	"github.com/bodgit/sevenzip"
)

type sevenZipReader struct {
	files   []*sevenzip.File // those still to come
	file    *sevenzip.File
	content io.ReadCloser // of file, once it has been opened
	checked io.Reader
}

func openSevenZip(data *io.SectionReader, room *quota, maxEntries int64) (entryReader, error) {
	empty, err := checkSevenZip(data, room, maxEntries)
	if err != nil || empty {
		return &sevenZipReader{}, err
	}
	z, err := sevenzip.NewReader(data, data.Size())
	if err != nil {
		return nil, err
	}
	return &sevenZipReader{files: z.File}, nil
}

func (r *sevenZipReader) next() (string, *node, error) {
	if r.content != nil {
		r.content.Close() // this lets the next file go on where this one ended
		r.content = nil
	}
	if len(r.files) == 0 {
		return "", nil, io.EOF
	}
	r.file, r.files = r.files[0], r.files[1:]
	return r.file.Name, newNode(r.file.FileInfo()), nil
}

// Read checks the file's sum, which the library leaves to its caller.
func (r *sevenZipReader) Read(p []byte) (n int, err error) {
	if r.content == nil {
		if r.content, err = r.file.Open(); err != nil {
			return 0, err
		}
		r.checked = r.content
		if r.file.CRC32 != 0 {
			r.checked = &checkedReader{Reader: r.content, want: r.file.CRC32}
		}
	}
	return r.checked.Read(p)
}
