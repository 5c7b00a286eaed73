package engine

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"
	"sync/atomic"
	"time"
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
	// Drivers are made one at a time, so that newDriver need not be safe for concurrent use.
	var making sync.Mutex
	outcomes := make(chan outcome, len(jobs))
	all := make([]watched, len(jobs))
	for i := range all {
		all[i].job = jobs[i]
		go all[i].run(&making, stepTimeout, outcomes)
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

func (w *watched) run(making *sync.Mutex, stepTimeout time.Duration, outcomes chan<- outcome) {
	var f *Fault
	returned := false
	defer func() {
		if value := recover(); value != nil {
			f = w.fault(fmt.Errorf("panic: %v\n\n%s", value, framesOfPanic(string(debug.Stack()))))
		} else if !returned {
			f = w.fault(errors.New("the driver ended its goroutine, as t.Fatal and t.Skip do; return an error instead"))
		}
		w.isWalking = false
		if err := w.tearDown(stepTimeout); err != nil && f == nil {
			f = &Fault{Cause: err, hasDriver: true, Chunk: math.MaxInt}
		}
		outcomes <- outcome{w, f}
	}()
	name, _, _ := strings.Cut(string(debug.Stack()), "[")
	w.goroutine.Store(&name)

	err := w.makeDriver(making)
	if err == nil {
		err = w.work()
	}
	if err != nil {
		f = w.fault(err)
	}
	if err == ErrMismatch || err == ErrBadClone {
		f.Actual = w.machine.Actual()
	}
	returned = true
}

func (w *watched) makeDriver(making *sync.Mutex) (err error) {
	making.Lock()
	defer making.Unlock()
	w.machine, err = w.newMachine()
	return err
}

// tearDown has a goroutine of its own, so that a driver that a fault has left broken cannot hide it.
func (w *watched) tearDown(timeout time.Duration) error {
	if w.machine == nil {
		return nil
	}
	done := make(chan error, 1)
	go func() {
		err := errors.New("TearDown ended its goroutine, as t.Fatal does")
		defer func() {
			if value := recover(); value != nil {
				err = fmt.Errorf("TearDown: panic: %v\n\n%s", value, framesOfPanic(string(debug.Stack())))
			}
			done <- err
		}()
		for _, machine := range append(w.forks.saved, w.machine) {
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
	if w.pulse.CompareAndSwap(answered, asked) || !w.isWalking {
		w.missedTicks = 0
		return false
	}
	w.missedTicks++
	return w.missedTicks >= ticksToHang && w.pulse.CompareAndSwap(asked, abandoned)
}

// frames returns the driver's calls in a goroutine that hangs.
func (w *watched) frames() string {
	const maxDump = 16 << 20
	dump := make([]byte, maxDump)
	_, own, _ := strings.Cut("\n"+string(dump[:runtime.Stack(dump, true)]), "\n"+*w.goroutine.Load())
	own, _, _ = strings.Cut(own, "\n\n")
	return withoutRunner("goroutine " + own)
}

func framesOfPanic(stack string) string {
	if _, after, found := strings.Cut(stack, "\npanic("); found {
		if lines := strings.SplitN(after, "\n", 3); len(lines) == 3 {
			stack = lines[2]
		}
	}
	return withoutRunner(stack)
}

func withoutRunner(stack string) string {
	stack, _, _ = strings.Cut(stack, "\ngithub.com/tlacover/tlacover/go/internal/replay/")
	return stack
}
