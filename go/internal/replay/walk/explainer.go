package walk

import (
	"slices"
)

const (
	// DefaultMaxInternal holds unless the test gives another limit.
	DefaultMaxInternal = 20_000
	// A search for more chains that fit is put off after so many states in all, or so many in a row in vain.
	eagerStates, patience = 2000, 100
	// From such a search, the belief gets only the states with the fewest internal steps.
	maxPartialBelief = 32
	// It goes back over so many calls at most.
	maxOpenSearches = 64
)

// An explainer finds the internal steps that explain what a driver shows, call after call.
//
// If all variables are compared, just one state fits. Otherwise there may be no end of them, so the searches of earlier calls are kept.
// They are taken up again when a call cannot be explained from the states that they have given so far.
type explainer struct {
	subject *Subject
	digests *digests
	// searches end with that of the last call. The first is the oldest that may still find more.
	searches []*chainSearch
	// spare are the states that fit the last call, beyond the belief.
	spare []*Visit
	// hasForgotten is set once an open search has been given up.
	hasForgotten bool
	// states counts those that the last call has taken to explain.
	states int
}

func (s *Subject) newExplainer() *explainer { return &explainer{subject: s, digests: s.newDigests()} }

// reset begins a new trace.
func (e *explainer) reset() { e.searches, e.spare, e.hasForgotten = nil, nil, false }

func (e *explainer) last() *chainSearch { return e.searches[len(e.searches)-1] }

// isPartial reports whether the driver may be in a state that has not been found.
func (e *explainer) isPartial() bool {
	return e.hasForgotten || slices.ContainsFunc(e.searches, (*chainSearch).isOpen)
}

func (e *explainer) begin(seen observation, belief []*Visit) {
	for len(e.searches) > 0 && (!e.searches[0].isOpen() || len(e.searches) == maxOpenSearches) {
		e.hasForgotten = e.hasForgotten || e.searches[0].isOpen()
		e.searches = e.searches[1:]
	}
	e.searches = append(e.searches, e.subject.newChainSearch(seen, slices.Concat(belief, e.spare), e.digests))
	e.spare, e.states = nil, 0
}

// find goes on until the last call has taken so many states. It returns the new belief, or nil.
func (e *explainer) find(limit int) ([]*Visit, error) {
	// The last call's own search goes first, since the belief is usually right.
	fit, err := e.next(len(e.searches)-1, max(limit/4, min(limit, eagerStates)))
	if fit == nil && err == nil {
		fit, err = e.next(0, limit)
	}
	if fit == nil || err != nil {
		return nil, err
	}
	if e.states > int(e.subject.mostStates.Load()) {
		e.subject.mostStates.Store(int64(e.states))
	}
	if len(e.subject.Omitted) == 0 {
		e.last().queue = nil
	}
	fitting := []*Visit{fit}
	limit = e.states + eagerStates
	for fit != nil && err == nil {
		if len(e.searches) > 1 || e.hasForgotten || fit.IsOutOfBounds {
			limit = min(limit, e.states+patience)
		}
		fit, err = e.next(len(e.searches)-1, min(limit, e.states+patience))
		switch {
		case fit == nil:
		case fit.IsOutOfBounds:
			e.spare = append(e.spare, fit)
		default:
			fitting = append(fitting, fit)
		}
	}
	if e.isPartial() && len(fitting) > maxPartialBelief {
		fitting, e.spare = fitting[:maxPartialBelief:maxPartialBelief], slices.Concat(fitting[maxPartialBelief:], e.spare)
	}
	return fitting, err
}

// next returns one more state that fits the last call, or nil. It takes up the searches from a position on.
func (e *explainer) next(first, limit int) (*Visit, error) {
	for e.states < limit {
		best := -1
		for i := first; i < len(e.searches); i++ {
			if e.searches[i].isOpen() && (best < 0 || e.searches[i].nextRank() <= e.searches[best].nextRank()) {
				best = i
			}
		}
		if best < 0 {
			break
		}
		search := e.searches[best]
		before := len(search.known)
		fit, err := search.advance(len(e.subject.Omitted) > 0)
		e.states += len(search.known) - before
		switch {
		case err != nil, fit != nil && search == e.last():
			return fit, err
		case fit != nil:
			e.searches[best+1].addSource(fit)
		}
	}
	return nil, nil
}
