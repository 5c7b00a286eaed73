package coverfile

import (
	"bytes"
	"cmp"
	"compress/flate"
	"context"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"runtime"
)

const (
	compressionLevel = 4
	// One goroutine makes all sections, and cannot keep more compressors busy.
	maxCompressors = 6
)

// varints is the content of a section.
type varints []byte

func (v *varints) uint(n uint64) {
	if n < 0x80 {
		*v = append(*v, byte(n))
	} else {
		*v = binary.AppendUvarint(*v, n)
	}
}

// A writer compresses several sections at once, and writes them in order. It keeps its first error.
type writer struct {
	ctx      context.Context
	out      io.Writer
	checksum uint32
	written  int64
	// busy is in the order of the sections.
	busy []*compressor
	err  error
}

// A compressor works on one section at a time.
type compressor struct {
	plain      []byte
	compressed bytes.Buffer
	stream     *flate.Writer
	size       *int64
	done       chan error
}

func (c *compressor) run() (err error) {
	c.compressed.Reset()
	if c.stream == nil {
		c.stream, err = flate.NewWriter(nil, compressionLevel)
		if err != nil {
			return err
		}
	}
	c.stream.Reset(&c.compressed)
	_, err = c.stream.Write(c.plain)
	return errors.Join(err, c.stream.Close())
}

// section adds a section with a copy of plain. Its compressed size is set by the time that drain returns.
func (w *writer) section(plain []byte, size *int64) {
	if w.err != nil {
		return
	}
	var c *compressor
	if len(w.busy) < min(2*runtime.GOMAXPROCS(0), maxCompressors) {
		c = &compressor{done: make(chan error, 1)}
	} else {
		c = w.writeOldest()
	}
	c.plain, c.size = append(c.plain[:0], plain...), size
	w.busy = append(w.busy, c)
	go func() { c.done <- c.run() }()
}

func (w *writer) writeOldest() *compressor {
	c := w.busy[0]
	w.busy = w.busy[1:]
	w.err = cmp.Or(w.err, <-c.done)
	*c.size = int64(c.compressed.Len())
	w.raw(c.compressed.Bytes())
	return c
}

// drain writes the sections that are under way, and lets go of their memory.
func (w *writer) drain() {
	for len(w.busy) > 0 {
		w.writeOldest()
	}
	w.busy = nil
}

func (w *writer) raw(data []byte) {
	w.err = cmp.Or(w.err, w.ctx.Err())
	if w.err == nil {
		_, w.err = w.out.Write(data)
		w.checksum = crc32.Update(w.checksum, castagnoli, data)
		w.written += int64(len(data))
	}
}

// pointees copies out the items that sections have set their sizes in.
func pointees[T any](pointers []*T) []T {
	items := make([]T, len(pointers))
	for i, pointer := range pointers {
		items[i] = *pointer
	}
	return items
}
