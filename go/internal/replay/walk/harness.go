package walk

import (
	"cmp"
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/internal/replay/driver"
	"github.com/tlacover/tlacover/go/internal/replay/driver/bubble"
)

// A Harness holds one driver, and compares it with the steps that it is given. It works only under Supervise.
type Harness struct {
	*Subject
	driver.Progress
	// Under Synctest, Driver is nil between traces.
	Driver driver.Driver
	// Clones are set aside for later. Those that are left at the end are torn down.
	Clones []driver.Driver

	// returned is the last label whose result was compared.
	returned *graph.Label
	// remark tells of a limit that bears on a fault.
	remark string
	// isOnTrace is set from a Reset until the End that follows it. Only then can the driver hang.
	isOnTrace, isMaking, isOnClone, isAtEnd bool
	// isPaused is set while the model works, since StepTimeout is for the driver.
	isPaused atomic.Bool
	bubble   atomic.Pointer[bubble.Bubble]
}

func (h *Harness) makeDriver() (err error) {
	h.isMaking = true
	if h.Synctest {
		h.Driver, err = driver.InBubble(h.newDriver, &h.bubble)
	} else {
		h.Driver, err = h.newDriver()
	}
	h.isMaking = err != nil
	return err
}

// Reset begins a trace. Under Synctest each has a new driver, so that what is left in its bubble can be blamed on that trace.
func (h *Harness) Reset(initial []values.Ref) error {
	h.Step, h.isOnClone, h.isAtEnd, h.isOnTrace = 0, false, false, true
	if h.Synctest {
		if err := h.makeDriver(); err != nil {
			return err
		}
	}
	if err := h.Driver.Reset(initial); err != nil {
		return err
	}
	return h.compare(initial, driver.ErrMismatch)
}

// Resume begins a trace on the last of the Clones, which has taken so many of its steps. With isNeededAgain, it takes a clone of that.
func (h *Harness) Resume(step int, state []values.Ref, isNeededAgain bool) (err error) {
	h.Step, h.isOnClone, h.isAtEnd, h.isOnTrace = step, true, false, true
	spent, clone := h.Driver, h.Clones[len(h.Clones)-1]
	if !isNeededAgain {
		h.Clones = h.Clones[:len(h.Clones)-1]
	} else if clone, err = clone.Clone(); clone == nil {
		return cmp.Or(err, errors.New("the driver has made a clone before, and now makes none"))
	}
	h.Driver = clone
	if spent != nil {
		if err := spent.TearDown(); err != nil {
			return err
		}
	}
	return h.compare(state, ErrBadClone)
}

// End follows a trace that has no fault.
func (h *Harness) End() error {
	if h.Synctest {
		spent := h.Driver
		h.Driver, h.isAtEnd = nil, true
		if err := spent.TearDown(); err != nil {
			return err
		}
		h.Answer()
	}
	h.isOnTrace = false
	return nil
}

// Run takes and counts steps, each with the one outcome that it has.
func (h *Harness) Run(steps []trace.Step) error {
	if batcher, ok := h.Driver.(driver.Batcher); ok && !h.hasResults && h.Invariants == nil && h.Refused == nil && h.Schema.Environment == nil {
		if err := batcher.Run(steps, h.IsOmitted, &h.Progress); err != nil {
			return wrongAnswer(false, err)
		}
		return nil
	}
	for i := range steps {
		h.Step++
		if err := h.Take(&steps[i]); err != nil {
			return err
		}
	}
	return nil
}

// Take is Run for one step, which it does not count.
func (h *Harness) Take(step *trace.Step) error {
	if answer := h.call(step); !allows(step, answer) {
		return wrongAnswer(step.IsRefusal, answer)
	}
	if err := h.compareResult(step); err != nil {
		return err
	}
	if err := h.compareState(step); err != nil {
		return err
	}
	return h.conclude(step.IsRefusal)
}

// call returns the driver's answer. Any other error is a Crash.
func (h *Harness) call(step *trace.Step) error {
	if step.Role == graph.Environment {
		return nil
	}
	if h.Schema.Actions[step.Label.Action].HasNoMethod {
		h.isOnTrace = false
		return driver.Crash{Cause: fmt.Errorf("the bindings have no method for %s, which is a call under this config; generate them from the prepared spec", h.Call(step))}
	}
	if step.IsAmbiguous {
		if err := h.Driver.Steer(step.State); err != nil {
			return driver.Crash{Cause: err}
		}
	}
	return h.Driver.Call(step.Label)
}

func allows(step *trace.Step, answer error) bool {
	if step.IsRefusal {
		return isRefusal(answer)
	}
	return answer == nil
}

func (h *Harness) compareResult(step *trace.Step) error {
	if !h.hasResults || step.IsRefusal || step.Role == graph.Environment {
		return nil
	}
	h.returned = step.Label
	matches, err := h.Driver.Returned(step.Label)
	if err == nil && !matches {
		return ErrWrongResult
	}
	return err
}

func (h *Harness) compareState(step *trace.Step) error {
	switch {
	case step.Role == graph.Environment:
		return h.match(step.State, errEnvironmentActs)
	case !step.IsRefusal:
		return h.match(step.State, driver.ErrMismatch)
	case h.ResetsAfterRefusal:
		return nil
	}
	return h.match(step.State, errRefusalActs)
}

func (h *Harness) match(want []values.Ref, mismatch error) error {
	matches, err := h.Driver.Matches(want, h.IsOmitted)
	if err == nil && !matches {
		return mismatch
	}
	return err
}

func (h *Harness) compare(want []values.Ref, mismatch error) error {
	if err := h.match(want, mismatch); err != nil {
		return err
	}
	return h.conclude(false)
}

// conclude ends a step that matches. It checks the driver's invariants, unless a refusal may have spoiled the driver.
func (h *Harness) conclude(wasRefused bool) error {
	if h.Invariants != nil && !(wasRefused && h.ResetsAfterRefusal) {
		if err := h.Driver.CheckInvariants(); err != nil {
			return err
		}
	}
	h.Answer()
	return nil
}

// fault is also called for a harness that hangs, whose goroutine can no longer hand its fields over.
//
//go:norace
func (h *Harness) fault(cause error) *Fault {
	if h.isMaking {
		return &Fault{Cause: fmt.Errorf("making a driver: %w", cause)}
	}
	return &Fault{Cause: cause, IsOnTrace: h.isOnTrace, IsOnClone: h.isOnClone, IsAtEnd: h.isAtEnd, Remark: h.remark}
}

// addEvidence asks the driver for what it got wrong.
func (h *Harness) addEvidence(f *Fault) {
	var err error
	if f.IsOfState() {
		f.Actual, err = h.Driver.Actual()
	} else if f.Cause == ErrWrongResult {
		f.Result, err = h.Driver.Result(h.returned)
	}
	if err != nil {
		f.Cause, f.Actual = fmt.Errorf("%w, and the driver cannot show it: %w", f.Cause, err), nil
	}
}
