package validate

import (
	"errors"
	"fmt"
	"time"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/progress"
)

// DefaultOptions hold unless the user gives others.
var DefaultOptions = Options{MaxStates: 5_000_000, MaxInternal: 100_000, MaxBytes: 768 << 20, MaxDuration: 2 * time.Hour, tuning: defaultTuning}

// MinBytes is the lowest limit on memory.
const MinBytes = 1 << 20

// A word of the store has four bytes, about as many in the index, and as many again while it moves to a new store.
const bytesPerWord = 12

// ErrUndecided is a search that has met a limit.
var ErrUndecided = errors.New("the search has stopped here")

// Options bound a search. Start from DefaultOptions.
type Options struct {
	// MaxStates and MaxBytes are for what it holds at once. The bytes are estimated, so that a verdict never depends on the garbage collector.
	MaxStates, MaxBytes int
	// MaxInternal is for the states that unobserved steps lead to, while the search gets no further.
	MaxInternal int
	MaxDuration time.Duration
	// Progress may be nil.
	Progress *progress.Reporter
	tuning
}

func (s *search) undecided(why string) error {
	return fmt.Errorf("%s: %w: %s. That is no verdict: a behaviour explains the events before this one, and nothing is known of the rest. "+
		"The more each event records, such as its arguments, the less there is to search", s.furthest.due().Place(), ErrUndecided, why)
}

func (s *search) showProgress() {
	if s.Progress != nil {
		s.Progress.Status(fmt.Sprintf("validating: at %s, with %s held", s.furthest.due().Place(), progress.Count(int64(s.size), "state")))
	}
}

func (s *search) bytesInUse() int {
	bytes := s.frontier.bytes + bytesPerWord*s.Used() + s.heldBytes()
	if s.suspended != nil {
		bytes += s.suspended.bytes
	}
	return bytes
}

func (s *search) checkLimits() error {
	switch {
	case s.size > s.MaxStates:
		return s.undecided(fmt.Sprintf("it holds more than %d states, the limit (--max-states, or runner.MaxStates)", s.MaxStates))
	case s.unobservedStates > s.MaxInternal:
		return s.undecided(fmt.Sprintf("it has tried more than %d states that internal or environment steps lead to, "+
			"the limit (--max-internal, or runner.MaxInternal)", s.MaxInternal))
	case s.bytesInUse() > s.MaxBytes:
		return s.undecided("it needs more than " + s.memoryLimit())
	}
	return nil
}

func (s *search) memoryLimit() string {
	return fmt.Sprintf("%d MiB, the limit (--max-memory, or runner.MaxMemory)", s.MaxBytes>>20)
}

// makeRoom frees the values that no node needs. Near the limit it also forgets the oldest choices, which can still lead to an acceptance.
func (s *search) makeRoom() error {
	if s.bytesInUse() <= s.MaxBytes/8*7 {
		if s.Used() > s.renewAt {
			return s.renew()
		}
		return nil
	}
	for s.bytesInUse() > s.MaxBytes/2 {
		isNarrower := s.narrow()
		if err := s.renew(); err != nil {
			return err
		}
		if !isNarrower {
			break
		}
	}
	if s.bytesInUse() > s.MaxBytes/4*3 {
		return s.undecided("it needs more than " + s.memoryLimit())
	}
	return nil
}

// renew moves the values that the nodes need to a new store.
func (s *search) renew() error {
	fresh, err := s.NewStepper(s.stop)
	if err != nil {
		return err
	}
	mover := &heap.Mover{From: s.Heap, To: fresh.Heap}
	s.generation++
	move := func(n *node) {
		for ; n != nil && n.generation != int32(s.generation); n = n.parent {
			n.state, n.label, n.canonical, n.generation = mover.MoveAll(n.state), mover.Move(n.label), mover.Move(n.canonical), int32(s.generation)
		}
	}
	move(s.furthest)
	move(s.nearest.node)
	s.rehash(move)
	if s.suspended != nil {
		s.suspended.rehash(move)
	}
	s.symmetry.forgetValues()
	s.Stepper, s.initial, s.renewAt = fresh, nil, max(s.renewalWords, s.renewalGrowth*fresh.Used())
	return nil
}
