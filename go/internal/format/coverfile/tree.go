package coverfile

import (
	"cmp"
	"compress/flate"
	"errors"
	"io"
)

const maxTreeBytes = 256 << 20

var errLargeTree = errors.New("the spec's tree is larger than 256 MiB")

// writeTree gives a model without a tree no section.
func writeTree(w *writer, tree []byte, size *int64) {
	if len(tree) > maxTreeBytes {
		w.err = cmp.Or(w.err, errLargeTree)
	} else if len(tree) > 0 {
		w.section(tree, size)
	}
}

// ReadTree returns the Tree of the Model that was written, or nil if that was empty.
func (f *File) ReadTree() ([]byte, error) {
	if f.TreeBytes == 0 {
		return nil, nil
	}
	compressed := io.NewSectionReader(f.source, f.tree.offset, f.tree.size)
	tree, err := io.ReadAll(io.LimitReader(flate.NewReader(compressed), maxTreeBytes+1))
	if err == nil && len(tree) > maxTreeBytes {
		err = errLargeTree
	}
	if err != nil {
		return nil, f.damaged(err)
	}
	return tree, nil
}
