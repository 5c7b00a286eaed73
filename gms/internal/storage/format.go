package storage

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"

	"google.golang.org/protobuf/proto"

	"github.com/tlacover/tlacover/gms/internal/pb"
)

// The file is a preamble and then records. Numbers are little-endian.
//
//	preamble: magic [8], version [4], synced length [8], checksum of these [4]
//	record:   length [4], checksum of offset, length and payload [4], payload
const (
	magic        = "GMS log\n"
	preambleSize = 24
	prefixSize   = 8
)

// Format is the version that is written. Version 1 has the same layout, and
// becomes this one when it is opened.
const Format = 2

var (
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
	order      = binary.LittleEndian

	errBrokenRecord = errors.New("broken record")
)

func encodePreamble(synced int64) []byte {
	b := order.AppendUint32([]byte(magic), Format)
	b = order.AppendUint64(b, uint64(synced))
	return order.AppendUint32(b, crc32.Checksum(b, castagnoli))
}

func readPreamble(r io.Reader, size int64) (version uint32, synced int64, err error) {
	if size < preambleSize {
		return 0, 0, damaged("it has only %d bytes", size)
	}
	var b [preambleSize]byte
	if _, err := io.ReadFull(r, b[:]); err != nil {
		return 0, 0, err
	}
	version, length := order.Uint32(b[8:]), order.Uint64(b[12:])
	switch {
	case string(b[:len(magic)]) != magic || order.Uint32(b[20:]) != crc32.Checksum(b[:20], castagnoli):
		return 0, 0, damaged("its first %d bytes are not those of a log", preambleSize)
	case version < 1 || version > Format:
		return 0, 0, fmt.Errorf("the log has format version %d, and this gms reads only up to %d; use the gms that wrote it", version, Format)
	case length > uint64(size):
		return 0, 0, damaged("it has %d bytes, but %d were synced", size, length)
	}
	return version, int64(length), nil
}

// checksum covers the offset, so that a whole record in the wrong place fails.
func checksum(offset int64, payload []byte) uint32 {
	var place [12]byte
	order.PutUint64(place[:], uint64(offset))
	order.PutUint32(place[8:], uint32(len(payload)))
	return crc32.Update(crc32.Checksum(place[:], castagnoli), castagnoli, payload)
}

func encodeRecord(offset int64, record *pb.Record) ([]byte, error) {
	b, err := proto.MarshalOptions{}.MarshalAppend(make([]byte, prefixSize), record)
	if err != nil {
		return nil, err
	}
	order.PutUint32(b, uint32(len(b)-prefixSize))
	order.PutUint32(b[4:], checksum(offset, b[prefixSize:]))
	return b, nil
}

// readPayload reads the record at offset in a file of the given size.
func readPayload(r io.Reader, offset, size int64) ([]byte, error) {
	room := size - offset - prefixSize
	if room < 0 {
		return nil, errBrokenRecord
	}
	var prefix [prefixSize]byte
	if _, err := io.ReadFull(r, prefix[:]); err != nil {
		return nil, err
	}
	length := int64(order.Uint32(prefix[:]))
	if length == 0 || length > room {
		return nil, errBrokenRecord
	}
	payload := make([]byte, length)
	if _, err := io.ReadFull(r, payload); err != nil {
		return nil, err
	}
	if order.Uint32(prefix[4:]) != checksum(offset, payload) {
		return nil, errBrokenRecord
	}
	return payload, nil
}
