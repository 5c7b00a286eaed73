package machine

import (
	"fmt"

	"github.com/tlacover/tlacover/go/internal/eval/tree"
	"github.com/tlacover/tlacover/go/internal/model/branches"
)

// A Coverage tells which of the Branches have been taken and, after those, which of the Reached formulas have held.
// Its positions are the same for all machines of one spec.
type Coverage []bool

// NewCoverage returns one in which nothing has been taken.
func (m *Machine) NewCoverage() Coverage { return make(Coverage, len(m.Branches)+len(m.Reached)) }

// Add adds what another has.
func (c Coverage) Add(other Coverage) {
	for i, isCovered := range other {
		c[i] = c[i] || isCovered
	}
}

// CoverStep adds the step in progress, but not the state that it leads to. It must be called within Guard.
func (m *Machine) CoverStep(c Coverage) {
	for _, branch := range m.label.branches {
		c[branch] = true
	}
	m.coverReached(c, true)
}

// CoverState adds the current state. It must be called within Guard.
func (m *Machine) CoverState(c Coverage) { m.coverReached(c, false) }

// coverReached evaluates even what has been reached, so that an error does not depend on which worker came first.
func (m *Machine) coverReached(c Coverage, isStep bool) {
	for i, f := range m.Reached {
		if m.isOfStep[i] == isStep && m.holds(f.node, m.Value(f)) {
			c[len(m.Branches)+i] = true
		}
	}
}

func (m *Machine) readReached(symbols []tree.SymbolID) {
	m.Reached = m.formulas(symbols)
	for _, f := range m.Reached {
		m.isOfStep = append(m.isOfStep, m.reads(f.node, opNext))
	}
}

// Count sums a coverage up. It cites a file without its folder, so that a cover is the same wherever it is made.
func (m *Machine) Count(c Coverage) *branches.Count {
	count := &branches.Count{Total: len(m.Branches)}
	for i, b := range m.Branches {
		if !c[i] {
			place := fmt.Sprintf("%s.tla:%d:%d", b.Place.Module, b.Place.Line, b.Place.Column)
			count.Untaken = append(count.Untaken, branches.Branch{Place: place, Name: b.Name})
		}
	}
	for i, f := range m.Reached {
		if c[len(m.Branches)+i] {
			count.Reached = append(count.Reached, f.Name)
		} else {
			count.Unreached = append(count.Unreached, f.Name)
		}
	}
	return count
}
