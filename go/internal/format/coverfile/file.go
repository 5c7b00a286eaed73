package coverfile

import (
	"bytes"
	"compress/flate"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"os"
	"slices"
)

// maxHeaderBytes bounds the JSON of a header. One for 10^10 steps needs 4 MB.
const maxHeaderBytes = 64 << 20

// A File is an open cover whose checksum has been checked.
type File struct {
	Header
	// Checksum tells this cover from another.
	Checksum uint32

	name   string
	source io.ReaderAt
	closer io.Closer
	layout
}

// Open opens a cover. It refuses one that is damaged anywhere, or too new.
func Open(path string) (*File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err == nil && !info.Mode().IsRegular() {
		err = fmt.Errorf("%s is not a cover file", path)
	}
	var f *File
	if err == nil {
		f, err = New(path, file, info.Size())
	}
	if err != nil {
		file.Close()
		return nil, err
	}
	f.closer = file
	return f, nil
}

// New reads a cover from source. Errors call it name.
func New(name string, source io.ReaderAt, size int64) (*File, error) {
	f := &File{name: name, source: source}
	prefix := make([]byte, prefixSize)
	if _, err := source.ReadAt(prefix, 0); err != nil || string(prefix[:len(magic)]) != magic {
		return nil, fmt.Errorf("%s is not a cover file; make one with `tlacover cover`", name)
	}
	if found := binary.LittleEndian.Uint32(prefix[len(magic):]); found > version {
		return nil, fmt.Errorf("%s has format version %d, and this tlacover reads up to %d; "+
			"upgrade tlacover, or make the cover again with this one", name, found, version)
	}
	if err := f.readHeader(size); err != nil {
		return nil, f.damaged(err)
	}
	return f, nil
}

// Close releases the file.
func (f *File) Close() error {
	if f.closer == nil {
		return nil
	}
	return f.closer.Close()
}

func (f *File) damaged(cause error) error {
	return fmt.Errorf("%s is truncated or corrupted (%w); make it again with `tlacover cover`", f.name, cause)
}

func (f *File) readHeader(size int64) error {
	end := size - trailerSize
	if end < int64(prefixSize) {
		return errors.New("it is too short")
	}
	trailer := make([]byte, trailerSize)
	if _, err := f.source.ReadAt(trailer, end); err != nil {
		return err
	}
	checksum := crc32.New(castagnoli)
	if _, err := io.Copy(checksum, io.NewSectionReader(f.source, 0, size-4)); err != nil {
		return err
	}
	f.Checksum = checksum.Sum32()
	if f.Checksum != binary.LittleEndian.Uint32(trailer[8:]) {
		return errors.New("its checksum is wrong")
	}
	start := binary.LittleEndian.Uint64(trailer)
	if start > uint64(end) {
		return errors.New("its header is out of range")
	}
	compressed := io.NewSectionReader(f.source, int64(start), end-int64(start))
	if err := json.NewDecoder(io.LimitReader(flate.NewReader(compressed), maxHeaderBytes)).Decode(&f.Header); err != nil {
		return err
	}
	return f.checkHeader(int64(start))
}

func (f *File) checkHeader(headerOffset int64) error {
	if f.Schema == nil {
		return errors.New("it has no schema")
	}
	if err := f.Schema.Validate(); err != nil {
		return err
	}
	if f.SchemaHash != f.Schema.Hash() {
		return errors.New("its schema's hash is wrong")
	}
	if f.Unbounded != nil && len(f.Unbounded.Actions) != len(f.Schema.Actions) {
		return errSums
	}
	if f.Initial < 1 || f.States < f.Initial || f.States > math.MaxInt32 ||
		f.Labels < 1 || f.Edges < f.Labels || f.Edges > math.MaxInt32 {
		return errors.New("its counts are out of range")
	}
	return f.layOut(&f.Header, headerOffset)
}

// An inflater decompresses sections, and reuses its memory.
type inflater struct {
	compressed   []byte
	source       bytes.Reader
	decompressor io.ReadCloser
	plain        bytes.Buffer
}

// section returns a section's content, which is valid until the next call.
func (z *inflater) section(f *File, s section) ([]byte, error) {
	z.compressed = resized(z.compressed, int(s.size))
	if _, err := f.source.ReadAt(z.compressed, s.offset); err != nil {
		return nil, err
	}
	z.source.Reset(z.compressed)
	if z.decompressor == nil {
		z.decompressor = flate.NewReader(&z.source)
	} else if err := z.decompressor.(flate.Resetter).Reset(&z.source, nil); err != nil {
		return nil, err
	}
	z.plain.Reset()
	_, err := z.plain.ReadFrom(z.decompressor)
	return z.plain.Bytes(), err
}

// resized returns a slice of the given length and any content.
func resized[T any](buffer []T, length int) []T { return slices.Grow(buffer[:0], length)[:length] }
