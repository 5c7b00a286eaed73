// Package river ferries things over a river, and refuses to leave one alone with another that it eats.
package river

import (
	"errors"
	"fmt"
	"slices"
)

var errRefused = errors.New("crossing refused")

type ferry struct {
	eats     map[string][]string
	seats    int
	banks    [2][]string // the near one, then the far one
	mooredAt int
}

// newFerry starts on the near bank, with all the items.
func newFerry(seats int, items []string, eats map[string][]string) *ferry {
	return &ferry{eats: eats, seats: seats, banks: [2][]string{slices.Clone(items)}}
}

// cross takes the cargo to the other bank, or returns errRefused and changes nothing.
func (f *ferry) cross(cargo ...string) error {
	if len(cargo) > f.seats {
		return fmt.Errorf("%w: the boat has room for %d", errRefused, f.seats)
	}
	left := slices.Clone(f.banks[f.mooredAt])
	for _, item := range cargo {
		i := slices.Index(left, item)
		if i < 0 {
			return fmt.Errorf("%w: the %s is not on this bank", errRefused, item)
		}
		left = slices.Delete(left, i, i+1)
	}
	for _, eater := range left {
		for _, food := range f.eats[eater] {
			if slices.Contains(left, food) {
				return fmt.Errorf("%w: the %s would eat the %s", errRefused, eater, food)
			}
		}
	}
	f.banks[f.mooredAt] = left
	f.mooredAt = 1 - f.mooredAt
	f.banks[f.mooredAt] = append(f.banks[f.mooredAt], cargo...)
	return nil
}
