package engine

import (
	"fmt"

	"github.com/tlacover/tlacover/go/cover"
)

// Code that makes its own choices gets so many runs to make those of a walk: fewer in a search, which tries many walks.
const runsInSearch, runsOfTrace = 32, 256

// Attempt takes a new driver along walks, and returns nil if it matches throughout.
func (s *Subject) Attempt(walks ...cover.Path) *Fault {
	f, _ := s.attempt(walks, runsInSearch)
	return f
}

// Follow is Attempt for walks that the user has named. The note says so if the code chose another way.
func (s *Subject) Follow(walks []cover.Path) (f *Fault, note string, hasLeftBounds bool) {
	switch f, best := s.attempt(walks, runsOfTrace); {
	case f != nil || best == kept:
		return f, "", false
	case best == strayed:
		return nil, "the code took the same steps, but chose other outcomes", false
	case best == leftBounds:
		return nil, "its last step may have left the constraints, and could not be checked", true
	}
	return &Fault{hasDriver: true, Cause: fmt.Errorf("in each of %d runs, the code chose an outcome after which the trace's next step "+
		"is not enabled, so the rest could not be checked; replay a trace with the code's own choices", runsOfTrace)}, "", false
}

func (s *Subject) attempt(walks []cover.Path, runs int) (found *Fault, best adherence) {
	best = stopped
	for ; runs > 0 && found == nil && best != kept; runs-- {
		own := &follower{stepper: stepper{Subject: s}}
		worst := kept
		supervise([]job{{&own.stepper, func() (err error) {
			for position := 0; position < len(walks) && err == nil; position++ {
				if own.position = position; s.FollowsChoices {
					err = own.takeCalls(walks[position], &worst)
				} else {
					err = own.takeWalk(walks[position])
				}
			}
			return err
		}}}, s.StepTimeout, func(f *Fault) { found = f })
		if found == nil {
			best = min(best, worst)
		}
	}
	return found, best
}
