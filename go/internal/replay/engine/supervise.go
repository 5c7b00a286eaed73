package engine

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"
	"sync/atomic"
	"time"

	"github.com/tlacover/tlacover/go/internal/replay/stacks"
)

// The supervisor asks each stepper for a sign of life at every tick. That costs a step one load.
const (
	answered = iota
	asked
	abandoned

	// Ticks are counted, not timed, so that a pause in a debugger is no hang.
	ticksToHang = 10
)

// A job is what a stepper does once it has a driver.
type job struct {
	*stepper
	work func() error
}

type watched struct {
	job
	goroutine   atomic.Pointer[string]
	missedTicks int
	isOver      bool
}

type outcome struct {
	of    *watched
	fault *Fault
}

// supervise runs jobs at once, until each has ended or hung, and hands over their faults one by one.
func supervise(jobs []job, stepTimeout time.Duration, onFault func(*Fault)) {
	outcomes := make(chan outcome, len(jobs))
	all := make([]watched, len(jobs))
	for i := range all {
		all[i].job = jobs[i]
		go all[i].run(stepTimeout, outcomes)
	}
	var ticks <-chan time.Time
	if stepTimeout > 0 {
		ticker := time.NewTicker(max(stepTimeout/ticksToHang, time.Millisecond))
		defer ticker.Stop()
		ticks = ticker.C
	}
	running := len(all)
	end := func(o outcome) {
		if o.of.isOver {
			return
		}
		o.of.isOver = true
		if running--; o.fault != nil {
			onFault(o.fault)
		}
	}
	for running > 0 {
		select {
		case o := <-outcomes:
			end(o)
		case <-ticks:
			for i := range all {
				if w := &all[i]; !w.isOver && w.hangs() {
					end(outcome{w, w.fault(fmt.Errorf("%w: it has taken more than %s (runner.StepTimeout)\n\n%s",
						ErrHung, stepTimeout, w.frames()))})
				}
			}
		}
	}
}

func (w *watched) run(stepTimeout time.Duration, outcomes chan<- outcome) {
	var f *Fault
	returned := false
	defer func() {
		if value := recover(); value != nil {
			f = w.fault(stacks.OfPanic(value))
		} else if !returned {
			f = w.fault(stacks.ErrGoexit)
		}
		w.isWalking = false
		if err := w.tearDown(stepTimeout); err != nil && f == nil {
			f = &Fault{Cause: err, hasDriver: true, piece: math.MaxInt}
		}
		outcomes <- outcome{w, f}
	}()
	name := stacks.Current()
	w.goroutine.Store(&name)

	var err error
	if !w.Synctest {
		w.machine, err = w.makeMachine()
	}
	if err == nil {
		err = w.work()
	}
	if err != nil {
		f = w.fault(err)
	}
	if IsOfState(err) {
		f.Actual = w.machine.Actual()
	} else if err == ErrWrongResult {
		f.Result = w.machine.(fullMachine).Result(w.action)
	}
	returned = true
}

// tearDown has a goroutine of its own, so that a driver that a fault has left broken cannot hide it.
func (w *watched) tearDown(timeout time.Duration) error {
	machines := w.forks.saved
	if w.machine != nil {
		machines = append(machines, w.machine)
	}
	if len(machines) == 0 {
		return nil
	}
	done := make(chan error, 1)
	go func() {
		err := errors.New("TearDown ended its goroutine, as t.Fatal does")
		defer func() {
			if value := recover(); value != nil {
				err = fmt.Errorf("TearDown: %w", stacks.OfPanic(value))
			}
			done <- err
		}()
		for _, machine := range machines {
			machine.TearDown()
		}
		err = nil
	}()
	select {
	case err := <-done:
		return err
	case <-time.After(cmp.Or(timeout, math.MaxInt64)):
		return fmt.Errorf("TearDown hangs: it has taken more than %s (runner.StepTimeout)", timeout)
	}
}

// hangs is called at each tick. A stale isWalking costs it one tick.
//
//go:norace
func (w *watched) hangs() bool {
	if w.pulse.CompareAndSwap(answered, asked) || !w.isWalking || w.isResting.Load() {
		w.missedTicks = 0
		return false
	}
	w.missedTicks++
	return w.missedTicks >= ticksToHang && w.pulse.CompareAndSwap(asked, abandoned)
}

// frames returns the driver's calls in a stepper that hangs.
func (w *watched) frames() string {
	if current := w.bubble.Load(); current != nil {
		return current.Stacks()
	}
	return stacks.Of(func(stack string) bool { return strings.HasPrefix(stack, *w.goroutine.Load()) })
}
