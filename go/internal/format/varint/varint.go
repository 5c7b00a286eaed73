// Package varint reads varints from untrusted bytes.
package varint

import (
	"encoding/binary"
	"errors"
	"fmt"
)

// A Reader reads from memory. After its first error it returns only zeros, so
// callers check Err once for each loop rather than for each number.
type Reader struct {
	data []byte
	at   int
	err  error
}

// NewReader returns a Reader of data.
func NewReader(data []byte) *Reader { return &Reader{data: data} }

// Reset makes r read data.
func (r *Reader) Reset(data []byte) { *r = Reader{data: data} }

// Uint reads one number.
func (r *Reader) Uint() uint64 {
	if r.at < len(r.data) && r.data[r.at] < 0x80 {
		r.at++
		return uint64(r.data[r.at-1])
	}
	value, size := binary.Uvarint(r.data[r.at:])
	if size <= 0 {
		r.Fail(errors.New("a number is cut short"))
		return 0
	}
	r.at += size
	return value
}

// Below reads a number that must be less than limit.
func (r *Reader) Below(limit int, what string) int {
	return r.Check(r.Uint(), limit, what)
}

// Check returns value if it is less than limit, and otherwise fails.
func (r *Reader) Check(value uint64, limit int, what string) int {
	if value >= uint64(limit) {
		r.outOfRange(value, what)
		return 0
	}
	return int(value)
}

func (r *Reader) outOfRange(value uint64, what string) {
	r.Fail(fmt.Errorf("%s %d is out of range", what, value))
}

// Count checks the number of items that follow, each of a byte or more. A forged
// count thus cannot cause a large allocation.
func (r *Reader) Count(count uint64) int { return r.Check(count, r.Len()+1, "count") }

// Bytes reads count bytes, which stay part of the input.
func (r *Reader) Bytes(count uint64) []byte {
	size := r.Count(count)
	r.at += size
	return r.data[r.at-size : r.at]
}

// Len returns the number of bytes that are left.
func (r *Reader) Len() int { return len(r.data) - r.at }

// Fail stops the reader, unless it has failed already.
func (r *Reader) Fail(err error) {
	if r.err == nil {
		r.err = err
	}
	r.at = len(r.data)
}

// Err returns the first error.
func (r *Reader) Err() error { return r.err }

// Close returns the first error, or one if bytes are left over.
func (r *Reader) Close() error {
	if r.Len() > 0 {
		r.Fail(errors.New("bytes are left over"))
	}
	return r.err
}

// Zigzag maps small signed numbers to small unsigned ones.
func Zigzag(n int64) uint64 { return uint64(n<<1 ^ n>>63) }

// Unzigzag undoes Zigzag.
func Unzigzag(u uint64) int64 { return int64(u>>1) ^ -int64(u&1) }
