// Package stream turns the frames that the TLC plugin sends into a canonical graph.
package stream

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"

	"google.golang.org/protobuf/proto"

	"github.com/tlacover/tlacover/go/internal/spec/streampb"
)

// A FrameReader reads length-delimited frames. Unlike protodelim, it allocates
// only as the bytes arrive, so it needs no limit that a real frame could pass.
type FrameReader struct {
	in     *bufio.Reader
	buffer bytes.Buffer
}

// NewFrameReader returns a reader of the frames in r.
func NewFrameReader(r io.Reader) *FrameReader {
	return &FrameReader{in: bufio.NewReaderSize(r, 1<<16)}
}

// Next returns the next frame, or io.EOF between frames.
func (r *FrameReader) Next() (*streampb.Frame, error) {
	size, err := binary.ReadUvarint(r.in)
	if err != nil {
		return nil, err
	}
	if size > math.MaxInt32 {
		return nil, fmt.Errorf("a frame claims %d bytes", size)
	}
	r.buffer.Reset()
	if _, err := io.CopyN(&r.buffer, r.in, int64(size)); err != nil {
		return nil, io.ErrUnexpectedEOF
	}
	frame := &streampb.Frame{}
	if err := proto.Unmarshal(r.buffer.Bytes(), frame); err != nil {
		return nil, err
	}
	return frame, nil
}
