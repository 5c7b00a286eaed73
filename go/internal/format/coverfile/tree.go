package coverfile

import (
	"cmp"
	"compress/flate"
	"errors"
	"io"
)

const maxTreeBytes = 256 << 20

var errLargeTree = errors.New("the spec's tree is larger than 256 MiB")

// writeTree returns 0 for a model without a tree, which gets no section.
func writeTree(w *writer, tree []byte) int64 {
	if len(tree) > maxTreeBytes {
		w.err = cmp.Or(w.err, errLargeTree)
	}
	if len(tree) == 0 || w.err != nil {
		return 0
	}
	w.pending = append(w.pending, tree...)
	return w.endSection()
}

// ReadTree returns the Tree of the Model that was written, or nil if that was empty.
func (f *File) ReadTree() ([]byte, error) {
	if f.TreeBytes == 0 {
		return nil, nil
	}
	compressed := io.NewSectionReader(f.source, f.offsets[treeSection], f.TreeBytes)
	tree, err := io.ReadAll(io.LimitReader(flate.NewReader(compressed), maxTreeBytes+1))
	if err == nil && len(tree) > maxTreeBytes {
		err = errLargeTree
	}
	if err != nil {
		return nil, f.damaged(err)
	}
	return tree, nil
}
