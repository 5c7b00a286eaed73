// Package dirichlet keeps pigeons in boxes.
package dirichlet

import "fmt"

// MaxBoxes is the most boxes that a Loft has.
const MaxBoxes = 16

// A Loft counts the birds in its boxes, all packed into one word.
type Loft struct {
	boxes, bitsPerBox int
	packed            uint64
}

// NewLoft returns empty boxes, each with room for 15 birds.
func NewLoft(boxes int) *Loft { return &Loft{boxes: min(boxes, MaxBoxes), bitsPerBox: 4} }

// Place puts a bird in a box.
func (l *Loft) Place(box int) error {
	if box < 0 || box >= l.boxes {
		return fmt.Errorf("there is no box %d", box)
	}
	if l.Count(box) == 15 {
		return fmt.Errorf("box %d is full", box)
	}
	l.packed += 1 << (box * l.bitsPerBox)
	return nil
}

// Count returns the number of birds in a box.
func (l *Loft) Count(box int) int {
	return int(l.packed >> (box * l.bitsPerBox) & (1<<l.bitsPerBox - 1))
}
