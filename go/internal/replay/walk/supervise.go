package walk

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"
	"sync/atomic"
	"time"

	"github.com/tlacover/tlacover/go/internal/replay/driver"
	"github.com/tlacover/tlacover/go/internal/replay/driver/stacks"
)

// Ticks are counted, not timed, so that a pause in a debugger is no hang.
const ticksToHang = 10

// A Job is what a harness does once it has a driver.
type Job struct {
	*Harness
	Work func() error
}

type watched struct {
	Job
	goroutine   atomic.Pointer[string]
	missedTicks int
	isOver      bool
}

type ending struct {
	job   int
	fault *Fault
}

// Supervise runs jobs at once, each with a new driver, until each has ended or hung.
// It hands over their faults one by one, with the job's index. The caller adds the traces.
func (s *Subject) Supervise(jobs []Job, onFault func(job int, f *Fault)) {
	endings := make(chan ending, len(jobs))
	all := make([]watched, len(jobs))
	for i := range all {
		all[i].Job = jobs[i]
		go all[i].run(func(f *Fault) { endings <- ending{i, f} })
	}
	var ticks <-chan time.Time
	if s.StepTimeout > 0 {
		ticker := time.NewTicker(max(s.StepTimeout/ticksToHang, time.Millisecond))
		defer ticker.Stop()
		ticks = ticker.C
	}
	running := len(all)
	end := func(job int, f *Fault) {
		if all[job].isOver {
			return
		}
		all[job].isOver = true
		if running--; f != nil {
			onFault(job, f)
		}
	}
	for running > 0 {
		select {
		case e := <-endings:
			end(e.job, e.fault)
		case <-ticks:
			for i := range all {
				if w := &all[i]; !w.isOver && w.hangs() {
					end(i, w.fault(fmt.Errorf("%w: it has taken more than %s (runner.StepTimeout)\n\n%s", driver.ErrHung, s.StepTimeout, w.frames())))
				}
			}
		}
	}
}

func (w *watched) run(onEnd func(*Fault)) {
	var f *Fault
	returned := false
	defer func() {
		if value := recover(); value != nil {
			f = w.fault(stacks.OfPanic(value))
		} else if !returned {
			f = w.fault(stacks.ErrGoexit)
		}
		w.isOnTrace = false
		if err := w.tearDown(); err != nil && f == nil {
			f = &Fault{Cause: err, IsAfterWork: true}
		}
		onEnd(f)
	}()
	name := stacks.Current()
	w.goroutine.Store(&name)

	var err error
	if !w.Synctest {
		err = w.makeDriver()
	}
	if err == nil {
		err = w.Work()
	}
	if err != nil {
		f = w.fault(err)
		w.addEvidence(f)
	}
	returned = true
}

// tearDown has a goroutine of its own, so that a driver that a fault has left broken cannot hide the fault.
func (w *watched) tearDown() error {
	drivers := w.Clones
	if w.Driver != nil {
		drivers = append(drivers, w.Driver)
	}
	if len(drivers) == 0 {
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
		var first error
		for _, d := range drivers {
			if err := d.TearDown(); err != nil && first == nil {
				first = fmt.Errorf("TearDown: %w", err)
			}
		}
		err = first
	}()
	select {
	case err := <-done:
		return err
	case <-time.After(cmp.Or(w.StepTimeout, math.MaxInt64)):
		return fmt.Errorf("TearDown hangs: it has taken more than %s (runner.StepTimeout)", w.StepTimeout)
	}
}

// hangs is called at each tick. It reads isOnTrace without a lock, and a stale value costs only one tick.
//
//go:norace
func (w *watched) hangs() bool {
	if w.Ask() || !w.isOnTrace || w.isPaused.Load() {
		w.missedTicks = 0
		return false
	}
	w.missedTicks++
	return w.missedTicks >= ticksToHang && w.Abandon()
}

// frames returns the driver's calls in a job that hangs.
func (w *watched) frames() string {
	if current := w.bubble.Load(); current != nil {
		return current.Stacks()
	}
	return stacks.Of(func(stack string) bool { return strings.HasPrefix(stack, *w.goroutine.Load()) })
}
