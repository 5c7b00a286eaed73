package walk

import (
	"slices"
	"sync"

	"github.com/tlacover/tlacover/go/internal/model/trace"
)

// An Unbounded is a cover's model without its constraints. Internal steps can leave those from almost any state,
// so to forgive every mismatch that a step beyond them might explain would be to check nothing.
type Unbounded struct {
	Subject   *Subject
	Locator   Locator
	mutex     sync.Mutex
	explainer *explainer
}

// A judgement says where chains lead that fit some calls. It is undecided if the search has met its limit.
type judgement int

const (
	fitsNowhere judgement = iota
	undecided
	fitsWithin
	fitsBeyond
)

// judge takes calls that were made from some states of the bounded model.
func (u *Unbounded) judge(bounded *Subject, starts []*Visit, calls []observation, limit int) (_ judgement, err error) {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	s := u.Subject
	var belief []*Visit
	for _, start := range starts {
		own, err := s.locateState(u.Locator, bounded.Values.Values(start.State))
		if err != nil {
			return undecided, err
		}
		belief = append(belief, own...)
	}
	if u.explainer == nil {
		u.explainer = s.newExplainer()
	}
	e := u.explainer
	e.reset()
	for i := 0; i < len(calls) && belief != nil && err == nil; i++ {
		seen, _ := s.locateCall(u.Locator, calls[i], bounded.Values) // The evaluator knows each of the cover's calls.
		e.begin(seen, belief)
		belief, err = e.find(limit)
	}
	isOutside := func(step trace.Step) bool { return step.IsOutOfBounds }
	switch {
	case err != nil, belief == nil && e.isPartial():
		return undecided, err
	case belief == nil:
		return fitsNowhere, nil
	case slices.ContainsFunc(belief[0].Trace(), func(step trace.Step) bool { return isOutside(step) || slices.ContainsFunc(step.Chain, isOutside) }):
		return fitsBeyond, nil
	}
	return fitsWithin, nil
}
