package engines

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tlacover/tlacover/go/internal/eval"
	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/internal/spec/stream"
	"github.com/tlacover/tlacover/go/internal/spec/streampb"
	"github.com/tlacover/tlacover/go/internal/spec/tlc"
	"github.com/tlacover/tlacover/go/internal/spec/verdict"
)

// The sample's size is fixed by the model. These cut it short only where an engine is very slow.
const wanderTime, auditTime = 10 * time.Second, 20 * time.Second

// An audit has TLC compute the steps from some states of the evaluator's graph.
type audit struct {
	*native
	comparison
	auditor  *tlc.Auditor
	deadline time.Time
	// doubt is the first reason why something could not be compared.
	doubt   string
	isEnded bool
}

// auditBehaviours is for a model that may be too large to list. It returns how many states were audited.
func (n *native) auditBehaviours(ctx context.Context, auditor *tlc.Auditor) (int, error) {
	n.report.Status("auditing")
	limited, cancel := context.WithTimeout(ctx, wanderTime)
	defer cancel()
	found, err := eval.Wander(limited, n.tree, n.evalOptions())
	var failure *eval.Failure
	switch {
	case ctx.Err() != nil:
		return 0, context.Cause(ctx)
	case errors.As(err, &failure) && failure.Kind != eval.FalseAssumption:
		n.report.Notice("TLC has audited no state, since the evaluator stops at the start: " + n.describe(failure))
		return 0, internalError(failure)
	case failure != nil:
		return 0, n.explain(failure)
	case err != nil:
		n.report.Notice("TLC has audited no state, since the model has too many initial states, or values that are too large.")
		return 0, nil
	}
	ours, err := n.number(found)
	if err != nil {
		return 0, err
	}
	return n.audit(auditor, ours, found.Sample)
}

// audit returns how many states TLC has confirmed, or else the first difference.
func (n *native) audit(auditor *tlc.Auditor, ours *verdict.Pass, sample eval.Sample) (audited int, err error) {
	n.report.Status("auditing")
	a := &audit{native: n, comparison: newComparison(ours, ours), auditor: auditor, deadline: time.Now().Add(auditTime)}
	difference, err := a.initial()
	for i := 0; i < len(sample.States) && difference == "" && err == nil && !a.isEnded; i++ {
		var isCompared bool
		if isCompared, difference, err = a.state(sample.States[i], sample.Failures[i]); difference != "" {
			difference = "The engines first differ in the last state of this trace:" + a.traceTo(sample.States[i]) + difference
		} else if isCompared {
			audited++
		}
	}
	switch {
	case err != nil:
		return 0, err
	case difference != "":
		return 0, errors.New(disagreement + ".\n" + difference + "\n\n" + n.waysOn)
	case a.doubt != "":
		n.report.Notice(fmt.Sprintf("TLC has audited %d of the %d states that were picked. It could not follow %.400s", audited, len(sample.States), a.doubt))
	}
	return audited, nil
}

// ask returns nil if TLC cannot follow.
func (a *audit) ask(what string, question *streampb.Values) *streampb.Answer {
	answer, err := a.auditor.Ask(&streampb.Question{State: question, MaxSteps: 5 * eval.MaxSampledSteps}, a.deadline)
	if err != nil {
		a.doubt, a.isEnded = what+": "+err.Error(), true
	} else if answer.GetError() != "" {
		a.doubt, answer = cmp.Or(a.doubt, what+": "+answer.GetError()), nil
	}
	return answer
}

func (a *audit) initial() (difference string, err error) {
	g := a.ours.Graph
	answer := a.ask("Init", stream.AllStrings(g.Values))
	if answer == nil {
		return "", nil
	}
	if answer.GetViolated() != "" {
		return "At the start, only TLC finds that " + answer.GetViolated() + " is false.", nil
	}
	theirs, err := stream.ReadAnswer(answer)
	if err != nil {
		return "", err
	}
	// TLC keeps one of the initial states that differ only in what a VIEW hides, and so do the texts.
	states, ourStates := map[stepText]uint32{}, map[stepText]uint32{}
	for _, state := range theirs.Targets {
		states[stepText{text: a.describeState(theirs.Values, state, nil)}] = 0
	}
	for _, state := range g.Initial {
		ourStates[stepText{text: a.describeState(g.Values, a.variables(state), nil)}] = 0
	}
	if difference = listDifference("initial states", states, ourStates); difference != "" {
		difference = "The engines differ at the start." + difference
	}
	return difference, nil
}

func (a *audit) state(state uint32, failure *eval.Failure) (isCompared bool, difference string, err error) {
	g := a.ours.Graph
	if failure != nil && (failure.Kind == eval.MergingView || failure.Cause != nil && failure.Cause.Kind >= machine.Unsupported) {
		a.doubt = cmp.Or(a.doubt, "where the evaluator stops: "+a.describe(failure))
		return false, "", internalError(failure)
	}
	answer := a.ask("a step", stream.EncodeState(g.Values, a.variables(state)))
	switch {
	case answer == nil:
		return false, "", nil
	case failure != nil && answer.GetViolated() != "":
		return true, "", nil
	case failure != nil && slices.Contains(a.sources.Config.Properties, failure.Name):
		// TLC 1.7 takes some safety properties for temporal ones.
		a.doubt = cmp.Or(a.doubt, "the property "+failure.Name+", which the evaluator finds violated.")
		return false, "", nil
	case failure != nil:
		return true, "\n\nTLC finds no fault there. The evaluator says:\n" + a.describe(failure), nil
	case answer.GetViolated() != "":
		return true, "\n\nOnly TLC finds that " + answer.GetViolated() + " is violated there, or by a step from there.", nil
	}
	theirs, err := stream.ReadAnswer(answer)
	if err != nil {
		return false, "", err
	}
	if own := a.describeState(theirs.Values, theirs.State, nil); own != a.describeState(g.Values, g.State(state), nil) {
		return true, fmt.Sprintf("\n\nFor TLC, that state has %.1000s", own), nil
	}
	steps, ourSteps, actions := map[stepText]uint32{}, map[stepText]uint32{}, a.parsed.GetCandidates()
	for i, label := range theirs.Labels {
		if label.Action >= len(actions) {
			return true, "\n\nOnly TLC has a step of an action that tlacover did not find in Next.", nil
		}
		steps[a.step(theirs.Values, actions[label.Action], label.Parameters, theirs.State, theirs.Targets[i])] = 0
	}
	for edge := g.FirstEdge[state]; edge < g.FirstEdge[state+1]; edge++ {
		label := g.Label(edge)
		ourSteps[a.step(g.Values, a.ours.Actions[label.Action], label.Parameters, g.State(state), a.variables(g.Target[edge]))] = 0
	}
	return true, listDifference("steps", steps, ourSteps), nil
}

// variables leaves out a state's observed definitions, which are known only where it has been expanded.
func (a *audit) variables(state uint32) []values.Ref {
	return a.ours.Graph.State(state)[:a.ours.Graph.Width-len(a.options.Observed)]
}

func internalError(failure *eval.Failure) error {
	if failure.Cause != nil && failure.Cause.Kind == machine.Internal {
		return failure.Cause
	}
	return nil
}
