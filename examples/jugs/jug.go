// Package jugs measures water with unmarked jugs.
package jugs

import (
	"errors"
	"io"
)

var errFull = errors.New("the jug is full")

// A jug is a bounded buffer that counts litres as bytes, so it can be poured into any writer.
type jug struct{ capacity, level int }

// Write takes as much as fits.
func (j *jug) Write(water []byte) (int, error) {
	taken := min(len(water), j.capacity-j.level)
	j.level += taken
	if taken < len(water) {
		return taken, errFull
	}
	return taken, nil
}

func (j *jug) fill() { j.level = j.capacity }

// pourInto stops when the target is full, and keeps what that did not take.
func (j *jug) pourInto(target io.Writer) error {
	taken, err := target.Write(make([]byte, j.level))
	j.level -= taken
	if errors.Is(err, errFull) {
		return nil
	}
	return err
}
