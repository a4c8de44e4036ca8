package intake

import (
	"errors"
	"io"

	"github.com/nwaples/rardecode/v2"
)

type rarReader struct{ *rardecode.Reader }

func openRAR(data *io.SectionReader, _ *quota, _ int64) (entryReader, error) {
	r, err := rardecode.NewReader(data, rardecode.MaxDictionarySize(maxDictionary))
	if err != nil {
		return nil, rarError(err)
	}
	return rarReader{r}, nil
}

func (r rarReader) next() (string, *node, error) {
	h, err := r.Next()
	switch {
	case err != nil:
		return "", nil, rarError(err)
	case h.Encrypted:
		return "", nil, errEncrypted
	case h.UnKnownSize:
		return "", nil, refusal("it does not state the size of its files; pack them as a zip")
	}
	n := &node{kind: kindOf(h.Mode()), size: h.UnPackedSize, modified: h.ModificationTime, executable: h.Mode()&0o100 != 0}
	if h.LinkType != rardecode.LinkTypeNone {
		n.kind = link
	}
	return h.Name, n, nil
}

func (r rarReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	return n, rarError(err)
}

func rarError(err error) error {
	switch {
	case errors.Is(err, rardecode.ErrArchiveEncrypted):
		return errEncrypted
	case errors.Is(err, rardecode.ErrDictionaryTooLarge):
		return errDictionary
	case errors.Is(err, rardecode.ErrMultiVolume), errors.Is(err, rardecode.ErrFileNameRequired), errors.Is(err, rardecode.ErrBadVolumeNumber):
		return refusal("it is one part of an archive that was split into several")
	}
	return err
}
