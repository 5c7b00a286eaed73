// Package backup is the file that holds a store's keys and values.
//
//	magic [11], version [4], a StoreSnapshot with only pairs, checksum of all that [4]
//
// Numbers are little-endian, and the checksum is CRC-32C.
package backup

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/tlacover/tlacover/gms/internal/kv"
	"github.com/tlacover/tlacover/gms/internal/pb"
)

const (
	magic      = "GMS backup\n"
	version    = 1
	headerSize = len(magic) + 4

	// MaxBytes is more than a full store takes.
	MaxBytes = 80 << 20
)

var (
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
	order      = binary.LittleEndian
)

// Encode returns the file for the result of BACKUP.
func Encode(pairs []byte) []byte {
	file := append(order.AppendUint32([]byte(magic), version), pairs...)
	return order.AppendUint32(file, crc32.Checksum(file, castagnoli))
}

// Read returns a snapshot of a new store with the file's keys and values.
func Read(r io.Reader) ([]byte, error) {
	file, err := io.ReadAll(io.LimitReader(r, MaxBytes+1))
	end := len(file) - 4
	switch {
	case err != nil:
		return nil, err
	case !bytes.HasPrefix(file, []byte(magic)) || len(file) > MaxBytes:
		return nil, errors.New("it is not a backup; 'gms backup' makes one")
	case end < headerSize || order.Uint32(file[end:]) != crc32.Checksum(file[:end], castagnoli):
		return nil, errors.New("the backup is damaged or cut short; use another copy")
	case order.Uint32(file[len(magic):]) != version:
		return nil, fmt.Errorf("the backup has format version %d, and this gms reads only version %d; use the gms that wrote it", order.Uint32(file[len(magic):]), version)
	}
	store, err := kv.Restore(kv.StandardLimits(), file[headerSize:end])
	if err != nil {
		return nil, err
	}
	return store.Read(&pb.Command{Op: pb.Command_BACKUP}).Value, nil
}
