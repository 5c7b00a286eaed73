package covering

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/trace"
)

// maxFlagSteps keeps a command short enough to paste.
const maxFlagSteps = 2000

// formatSteps returns the cover's checksum and, after a colon for each trace, its
// initial state and each edge's position among those of its source: 1a2b3c4d:0.4.4
// A refusal is r and its call. With internal steps, a step is its edge and its target, as in 17-9.
func (s *Session) formatSteps(traces []trace.Trace) string {
	if len(traces)+trace.CountSteps(traces) > maxFlagSteps {
		return ""
	}
	text := fmt.Sprintf("%08x", s.file.Checksum)
	for _, t := range traces {
		text += fmt.Sprintf(":%d", t[0].StateID)
		for i, step := range t[1:] {
			if step.IsRefusal {
				text += fmt.Sprintf(".r%d", step.CallID)
			} else if s.HasInternalSteps {
				text += fmt.Sprintf(".%d-%d", step.OutcomeID, step.StateID)
			} else {
				text += fmt.Sprintf(".%d", step.OutcomeID-s.graph.FirstEdge[t[i].StateID])
			}
		}
	}
	return text
}

// ParseSteps undoes formatSteps.
func (s *Session) ParseSteps(text string) ([]trace.Trace, error) {
	malformed := fmt.Errorf("-tlacover.steps=%.100q names no steps of this cover; copy it whole from the failure's report", text)
	parts := strings.Split(text, ":")
	if len(parts) < 2 {
		return nil, malformed
	}
	if parts[0] != fmt.Sprintf("%08x", s.file.Checksum) {
		return nil, fmt.Errorf("-tlacover.steps is for another cover than this one of %s; run the whole test, "+
			"or replay the saved trace with -tlacover.trace", s.Module)
	}
	traces := make([]trace.Trace, len(parts)-1)
	for i := range traces {
		words := strings.Split(parts[i+1], ".")
		start, isValid := numberBelow(words[0], len(s.graph.Initial))
		traces[i] = trace.Of(s.graph, cover.Path{Start: start})
		for _, word := range words[1:] {
			step, isStep := s.parseStep(word, traces[i].Last().StateID)
			traces[i], isValid = append(traces[i], step), isValid && isStep
		}
		if !isValid {
			return nil, malformed
		}
	}
	return traces, nil
}

func (s *Session) parseStep(word string, source uint32) (_ trace.Step, isValid bool) {
	g := s.graph
	if digits, isRefusal := strings.CutPrefix(word, "r"); isRefusal {
		call, isCall := numberBelow(digits, len(g.Labels))
		return trace.StepOf(g, source, graph.Refusal(call)), isCall && slices.Contains(s.refusable, call) && (s.HasInternalSteps || g.Forbids(source, call))
	}
	if s.HasInternalSteps {
		ofEdge, ofTarget, _ := strings.Cut(word, "-")
		edge, isEdge := numberBelow(ofEdge, len(g.Target))
		target, isTarget := numberBelow(ofTarget, g.NumStates())
		ids := trace.IDs{StateID: target, CallID: g.Call(g.EdgeLabel[edge]), OutcomeID: edge}
		return trace.Step{Label: g.Label(edge), State: g.State(target), IDs: ids, Chain: []trace.Step{{IDs: trace.IDs{StateID: g.Target[edge]}}}}, isEdge && isTarget
	}
	position, isEdge := numberBelow(word, int(g.FirstEdge[source+1]-g.FirstEdge[source]))
	if !isEdge {
		return trace.Step{}, false
	}
	return trace.StepOf(g, source, g.FirstEdge[source]+position), true
}

// numberBelow returns 0 for anything else.
func numberBelow(digits string, limit int) (uint32, bool) {
	number, err := strconv.ParseUint(digits, 10, 32)
	if err != nil || number >= uint64(limit) {
		return 0, false
	}
	return uint32(number), true
}
