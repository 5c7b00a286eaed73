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
// A refusal is r and its call.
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
	g, traces := s.graph, make([]trace.Trace, len(parts)-1)
	for w := range traces {
		var path cover.Path
		first, end := uint32(0), uint32(len(g.Initial))
		for i, digits := range strings.Split(parts[w+1], ".") {
			digits, isRefusal := strings.CutPrefix(digits, "r")
			position, err := strconv.ParseUint(digits, 10, 32)
			if call := uint32(position); isRefusal {
				if err != nil || i == 0 || !slices.Contains(s.refusable, call) || !g.Forbids(g.StateAfter(path.Start, path.Edges), call) {
					return nil, malformed
				}
				path.Edges = append(path.Edges, graph.Refusal(call))
				continue
			}
			if err != nil || uint32(position) >= end-first {
				return nil, malformed
			}
			if i == 0 {
				path.Start = uint32(position)
			} else {
				path.Edges = append(path.Edges, first+uint32(position))
			}
			state := g.StateAfter(path.Start, path.Edges)
			first, end = g.FirstEdge[state], g.FirstEdge[state+1]
		}
		traces[w] = trace.Of(g, path)
	}
	return traces, nil
}
