package steps

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/eval/tree"
	"github.com/tlacover/tlacover/go/internal/progress"
)

// A V is a value.
type V = heap.V

// ErrSpec is the cause of a fault that is the spec's own.
var ErrSpec = errors.New("the spec is at fault")

// ErrUnsupported is a construct that only TLC can evaluate.
var ErrUnsupported = errors.New("tlacover's own evaluator does not support")

// A Stepper evaluates a spec on one goroutine. It never frees a value, so a long job takes a new one now and then.
type Stepper struct {
	*machine.Machine
	*Spec
	precise *Stepper
	roles   []roleTest
}

// NewStepper compiles the spec, and checks its assumptions. Setting stop, which may be nil, ends a long evaluation.
func (s *Spec) NewStepper(stop *atomic.Bool) (*Stepper, error) {
	stepper, err := s.compile(heap.NewStore(s.Tree.Texts, s.Tree.KeysFirst), machine.Options{Stop: stop, Listed: s.Listed})
	if err != nil {
		return nil, err
	}
	var assumption *machine.Formula
	if err = stepper.Try(func(e *Stepper) { assumption = e.FirstFalse(e.Assumptions) }); err == nil && assumption != nil {
		err = fmt.Errorf("the assumption at %s is false; correct the config's constants", s.Cite(assumption.Place))
	}
	return stepper, err
}

func (s *Spec) compile(store *heap.Store, options machine.Options) (*Stepper, error) {
	m, err := machine.New(s.Tree, store, options)
	return &Stepper{Machine: m, Spec: s}, s.describe(err)
}

// Precise returns a slower twin with the same values, whose errors and obstacles have the right places.
func (s *Stepper) Precise() (_ *Stepper, err error) {
	if s.precise == nil {
		options := s.Options
		options.IsPrecise = true
		s.precise, err = s.compile(s.Store, options)
		if err != nil {
			s.precise = nil
		}
	}
	return s.precise, err
}

// Try runs a function that evaluates. If that fails, it runs it again on the precise twin, for the error's place.
func (s *Stepper) Try(evaluate func(*Stepper)) error {
	err := s.Guard(func() { evaluate(s) })
	if cause, _ := err.(*machine.Error); cause != nil && cause.Kind < machine.Exhausted {
		if precise, _ := s.Precise(); precise != nil {
			err = cmp.Or(precise.Guard(func() { evaluate(precise) }), err)
		}
	}
	return s.describe(err)
}

func (s *Spec) describe(err error) error {
	cause, _ := err.(*machine.Error)
	switch {
	case cause == nil || cause.Kind >= machine.Internal:
		return err
	case cause.Kind == machine.Unsupported:
		return fmt.Errorf("%s: %w %s, and TLC cannot stand in for it here; write the spec without that",
			cmp.Or(s.Cite(cause.Place), s.Module), ErrUnsupported, cause.Message)
	}
	return fmt.Errorf("%w: it cannot be evaluated\n%s", ErrSpec, cause.Describe(s.Cite))
}

// The methods below evaluate, and must be called within Try.

// AppendNext appends the columns of the next state of the step in progress.
func (s *Stepper) AppendNext(state []V) []V {
	state = append(state, s.Next()...)
	for _, definition := range s.Observed {
		v := s.NextValue(definition)
		if v.IsLoose() {
			panic(&machine.Error{Message: "the observed definition " + definition.Name + " is infinite or huge", Place: definition.Place})
		}
		state = append(state, v)
	}
	return state
}

// IsOutOfBounds reports whether the step in progress leaves the config's constraints.
func (s *Stepper) IsOutOfBounds() bool {
	return s.FirstFalseNext(s.Constraints) != nil || s.FirstFalse(s.StepConstraints) != nil
}

// Violated returns the error for a formula that is false, or nil for none.
func Violated(kind string, formula *machine.Formula) error {
	if formula == nil {
		return nil
	}
	return fmt.Errorf("%w: the %s %s is violated", ErrSpec, kind, formula.Name)
}

// IsSame reports whether two states differ at most in the result.
func (s *Spec) IsSame(a, b []V) bool {
	at, end := s.ResultColumn, len(s.Tree.Variables)
	return slices.Equal(a[:max(at, 0)], b[:max(at, 0)]) && slices.Equal(a[at+1:end], b[at+1:end])
}

// Checked tells what of the config a walk checks, and what not.
func (s *Stepper) Checked() string {
	var properties []tree.SymbolID
	for _, symbol := range s.Spec.Tree.Properties {
		if !slices.Contains(s.Temporal, s.Names(symbol)) {
			properties = append(properties, symbol)
		}
	}
	text := "invariants: " + s.Names(s.Spec.Tree.Invariants...) + "; properties: " + s.Names(properties...)
	if len(s.Temporal) > 0 {
		text += "; temporal properties not checked: " + strings.Join(s.Temporal, ", ")
	}
	return text + "; " + progress.Audited(s.Audited)
}

// FormatLabel writes a label, with each pick as the values that it took.
func (s *Stepper) FormatLabel(label V) string {
	words := s.Words(label)
	action := s.Spec.Tree.Actions[words[0].Small()]
	var parts []string
	for i, v := range words[1:] {
		taken := []V{v}
		if i >= len(words)-1-len(action.Picks) {
			taken = s.Words(v)
		}
		for _, v := range taken {
			parts = append(parts, s.Format(v))
		}
	}
	if parts == nil {
		return action.Name
	}
	return action.Name + "(" + strings.Join(parts, ", ") + ")"
}
