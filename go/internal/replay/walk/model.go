package walk

import (
	"errors"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/tla"
)

// A Model says where a call may lead from a state. It knows both by numbers of its own, which are a step's IDs.
// An error that wraps steps.ErrSpec is a failure with a trace, and any other just ends the test.
type Model interface {
	// InternalSteps appends those from a state, each complete.
	InternalSteps(steps []trace.Step, state uint32) ([]trace.Step, error)
	// Outcomes appends the other steps that a call may take. If the spec forbids the call, that is a refusal with mayRefuse, and else none.
	// With mayLeave, the call can also lead out of the constraints, to states that the model does not know.
	Outcomes(steps []trace.Step, state, call uint32, mayRefuse bool) (_ []trace.Step, mayLeave bool, err error)
	// Complete fills in a step's Label and State, which Outcomes may leave out, since most steps are not taken.
	Complete(step *trace.Step) error
	// Check returns the property that a step violates. The source of step 0 is 0.
	Check(source uint32, step *trace.Step) error
	// Canonical gives one number to states that have the same future.
	Canonical(state uint32) uint32
}

// checked has the methods of a model whose steps have passed their checks.
type checked struct{}

func (checked) Check(uint32, *trace.Step) error { return nil }
func (checked) Canonical(state uint32) uint32   { return state }

// A GraphModel is a cover's whole graph.
type GraphModel struct {
	checked
	Graph *graph.Graph
}

func (m GraphModel) Complete(step *trace.Step) error {
	if step.State == nil {
		step.State = m.Graph.State(step.StateID)
	}
	return nil
}

func (m GraphModel) InternalSteps(steps []trace.Step, state uint32) ([]trace.Step, error) {
	for edge := m.Graph.FirstEdge[state]; edge < m.Graph.FirstEdge[state+1]; edge++ {
		if m.Graph.Role(edge) == graph.Internal {
			steps = append(steps, trace.StepOf(m.Graph, state, edge))
		}
	}
	return steps, nil
}

// Outcomes never fails.
func (m GraphModel) Outcomes(steps []trace.Step, state, call uint32, mayRefuse bool) ([]trace.Step, bool, error) {
	before := len(steps)
	for edge, end := m.Graph.EdgesOf(state, call); edge < end; edge++ {
		if m.Graph.Role(edge) != graph.Internal {
			steps = append(steps, trace.StepOf(m.Graph, state, edge))
		}
	}
	mayLeave := m.Graph.IsDropped(state, call)
	if len(steps) == before && mayRefuse && !mayLeave {
		steps = append(steps, trace.StepOf(m.Graph, state, graph.Refusal(call)))
	}
	return steps, mayLeave, nil
}

// A GraphLocator finds an initial state whatever the variables that are Hidden hold.
type GraphLocator struct {
	trace.Meta
	Graph *graph.Graph
}

func (l GraphLocator) StateOf(state []tla.Value) (uint32, bool) {
	at := slices.IndexFunc(l.Graph.Initial, func(initial uint32) bool {
		for i, r := range l.Graph.State(initial) {
			if !slices.Contains(l.Hidden, l.Schema.Variables[i].Name) && !l.Values.Value(r).Equal(state[i]) {
				return false
			}
		}
		return true
	})
	return uint32(at), at >= 0
}

func (l GraphLocator) CallOf(action int, inputs []tla.Value) (uint32, bool) {
	at := slices.IndexFunc(l.Graph.Labels, func(label graph.Label) bool {
		return label.Action == action && slices.EqualFunc(l.Values.Values(label.Parameters[:len(inputs)]), inputs, tla.Value.Equal)
	})
	return uint32(at), at >= 0
}

// NeedsAllSteps reports whether a driver may be asked for, or choose, a step that is not on a path of the cover.
func (o Options) NeedsAllSteps() bool { return o.Refused != nil || o.FollowsChoices }

// ReadGraph reads all of a cover's graph that the options need.
func ReadGraph(file *coverfile.File, options Options) (*graph.Graph, error) {
	if !options.NeedsAllSteps() && file.Schema.Internal == nil {
		return file.Graph()
	}
	const needed = "runner.Refuses, runner.FollowChoices and --internal must know every step that the spec allows, "
	switch {
	case file.Checks == nil:
		return nil, errors.New(needed + "and this cover does not record those that a CONSTRAINT dropped; run `go generate`, or `tlacover cover`")
	case len(file.Checks.Random) > 0:
		return nil, errors.New(needed + "and this model is only a sample; replace " + strings.Join(file.Checks.Random, " and ") + ` with \E`)
	}
	g, err := file.Graph()
	if err != nil {
		return nil, err
	}
	return g, file.ReadDropped(g)
}

type traceModel struct {
	checked
	steps []trace.Step
}

// TraceModel returns a model with just the steps of some traces, which get their IDs from it.
func TraceModel(traces []trace.Trace) Model {
	var m traceModel
	for _, t := range traces {
		for i := range t {
			t[i].CallID = uint32(len(m.steps) + i)
		}
		m.steps = append(m.steps, t...)
	}
	return m
}

func (traceModel) Complete(*trace.Step) error { return nil }

func (traceModel) InternalSteps(steps []trace.Step, _ uint32) ([]trace.Step, error) {
	return steps, nil
}

func (m traceModel) Outcomes(steps []trace.Step, _, call uint32, _ bool) ([]trace.Step, bool, error) {
	return append(steps, m.steps[call]), false, nil
}
