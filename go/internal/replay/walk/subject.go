// Package walk takes a driver and a model through the same steps, and finds the first at which they differ.
//
// A Harness judges one step of a driver. A Walker adds the states of a Model that fit all that the driver has done.
// Its callers choose the calls: covering, exploring, and Try, which repeats a trace.
package walk

import (
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/replay/driver"
)

// Options say how drivers are run.
type Options struct {
	Workers     int
	StepTimeout time.Duration
	// Omitted are the variables that are not compared. Only, unless it is nil, has all that are.
	Omitted, Only []string
	// MaxInternal bounds the states in the search for a call's internal steps.
	MaxInternal int
	NoCloning   bool
	Shard       Shard
	// KeepsPathsWhole stops workers from sharing a long path.
	KeepsPathsWhole bool

	// Refused are the actions that are also called where the spec forbids them.
	Refused            []string
	ResetsAfterRefusal bool
	FollowsChoices     bool
	Synctest           bool
	Invariants         []driver.Invariant
}

// A Shard is one of the processes that share a test's work. Its Index counts from 0.
type Shard struct{ Index, Count int }

// OnlyShard does all the work.
var OnlyShard = Shard{0, 1}

// String is what follows a test's name in its summary.
func (s Shard) String() string {
	if s == OnlyShard {
		return ""
	}
	return fmt.Sprintf(", shard %d of %d", s.Index+1, s.Count)
}

// A Subject is what is tested: a way to make drivers, and the model that they must follow.
type Subject struct {
	Options
	trace.Meta
	Model Model
	// IsOmitted is by variable, and MayRefuse by action.
	IsOmitted, MayRefuse []bool
	// HiddenByView are the omitted variables that the test has not named.
	HiddenByView []string
	// MaxBelief ends a walk once more states than that fit. It is 0 for no limit.
	MaxBelief int
	// CheckEnd, unless it is nil, is given the state in which Try ends a trace.
	CheckEnd func(state uint32) error

	// HasInternalSteps implies FollowsChoices. Unbounded is then set for a cover with constraints.
	HasInternalSteps bool
	Unbounded        *Unbounded
	// IsHurried cuts the search for internal steps short, so a fault needs another try without it.
	IsHurried bool

	// mostStates is the most that a search for internal steps has needed.
	mostStates atomic.Int64
	newDriver  func() (driver.Driver, error)
	hasResults bool
}

// NewSubject adds the variables that a VIEW hides to the omitted ones.
func NewSubject(b driver.Binding, options Options, meta trace.Meta, model Model) (*Subject, error) {
	s := &Subject{Options: options, Meta: meta, Model: model, newDriver: b.Attach(meta, options.Invariants)}
	s.hasResults = meta.Schema.ResultName() != ""
	s.HasInternalSteps = meta.Schema.Internal != nil
	s.FollowsChoices = s.FollowsChoices || s.HasInternalSteps
	return s, errors.Join(s.chooseVariables(), s.chooseRefusals())
}

func (s *Subject) chooseVariables() error {
	variables := s.Schema.Variables
	for option, names := range map[string][]string{"Omit": s.Omitted, "Only": s.Only} {
		for _, name := range names {
			if !slices.ContainsFunc(variables, func(f schema.Field) bool { return f.Name == name }) {
				return fmt.Errorf("runner.%s names %q, which is not a variable of %s; use the bindings' Var constants", option, name, s.Module)
			}
		}
	}
	named := s.Omitted
	s.Omitted = nil
	for _, variable := range variables {
		isNamed := slices.Contains(named, variable.Name) || s.Only != nil && !slices.Contains(s.Only, variable.Name)
		isHidden := slices.Contains(s.Hidden, variable.Name)
		s.IsOmitted = append(s.IsOmitted, isNamed || isHidden)
		if isNamed || isHidden {
			s.Omitted = append(s.Omitted, variable.Name)
		}
		if isHidden && !isNamed {
			s.HiddenByView = append(s.HiddenByView, variable.Name)
		}
	}
	if len(s.Omitted) == len(variables) && !s.hasResults && s.Refused == nil {
		return errors.New("every variable is omitted, so the replay would compare nothing; keep at least one")
	}
	return nil
}

func (s *Subject) chooseRefusals() error {
	for _, action := range s.Schema.Actions {
		s.MayRefuse = append(s.MayRefuse, slices.Contains(s.Refused, action.Name))
	}
	for _, name := range s.Refused {
		switch at := slices.IndexFunc(s.Schema.Actions, func(a schema.Action) bool { return a.Name == name }); {
		case at < 0:
			return fmt.Errorf("runner.Refuses names %q, which is not an action of %s; use the bindings' Action constants", name, s.Module)
		case s.Schema.Actions[at].HasNoMethod:
			return fmt.Errorf("runner.Refuses names %s, whose steps are internal or the environment's, so the driver is never asked for one; take it out", name)
		}
	}
	return nil
}
