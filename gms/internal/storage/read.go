package storage

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"google.golang.org/protobuf/proto"

	"github.com/tlacover/tlacover/gms/internal/codec"
	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/vr"
)

var (
	// ErrNoLog means that the directory or its log is missing. That is never
	// taken for a first boot.
	ErrNoLog = errors.New("there is no log")

	// ErrDamaged means that synced data has changed or is gone.
	ErrDamaged = errors.New("the log is damaged")

	// ErrOldCopy means that a peer has seen the replica further on than its log is.
	ErrOldCopy = errors.New("the directory is an old copy")
)

func damaged(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrDamaged, fmt.Sprintf(format, args...))
}

// contents is what the whole records of a file add up to.
type contents struct {
	version   uint32
	identity  *pb.Identity
	state     vr.State
	synced    int64 // as the preamble has it
	length    int64
	tornBytes int64
}

func read(file File) (*contents, error) {
	size, err := file.Size()
	if err != nil {
		return nil, err
	}
	r := bufio.NewReader(io.NewSectionReader(file, 0, size))
	version, synced, err := readPreamble(r, size)
	if err != nil {
		return nil, err
	}
	c := &contents{version: version, synced: synced, length: preambleSize}
	for {
		payload, err := readPayload(r, c.length, size)
		switch {
		case errors.Is(err, errBrokenRecord) && c.length >= synced && c.identity != nil:
			c.tornBytes = size - c.length
			return c, nil
		case errors.Is(err, errBrokenRecord):
			return nil, damaged("the record at byte %d has a wrong length or checksum, and %d bytes were synced", c.length, synced)
		case err != nil:
			return nil, err
		}
		if err := c.add(payload); err != nil {
			return nil, damaged("the record at byte %d: %v", c.length, err)
		}
		c.length += prefixSize + int64(len(payload))
	}
}

func (c *contents) add(payload []byte) error {
	var record pb.Record
	if err := proto.Unmarshal(payload, &record); err != nil {
		return err
	}
	w, first := codec.DecodeWrite(&record), c.identity == nil
	if (record.Identity != nil) != first || (w.Snapshot != nil) != first {
		return errors.New("the identity and the snapshot belong in the first record")
	}
	if first {
		c.identity, c.state.Snapshot = record.Identity, *w.Snapshot
	}
	keep := w.Keep - c.state.Snapshot.Last.Position
	if keep < 0 || keep > len(c.state.Log) {
		return fmt.Errorf("position %d is outside the log", w.Keep)
	}
	c.state.Header, c.state.Log = w.Header, append(c.state.Log[:keep], w.Entries...)
	return nil
}
