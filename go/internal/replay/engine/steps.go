package engine

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/model/graph"
)

// maxFlagSteps keeps a command short enough to paste.
const maxFlagSteps = 2000

// FormatSteps returns the cover's checksum and, after a colon for each walk, its
// initial state and each edge's position among those of its source: 1a2b3c4d:0.4.4
// A refusal is r and its call.
func (s *Session) FormatSteps(walks []cover.Path) string {
	if len(walks)+CountSteps(walks) > maxFlagSteps {
		return ""
	}
	text := fmt.Sprintf("%08x", s.File.Checksum)
	for _, walk := range walks {
		text += fmt.Sprintf(":%d", walk.Start)
		for i, edge := range walk.Edges {
			if graph.IsRefusal(edge) {
				text += fmt.Sprintf(".r%d", s.Graph.LabelNumber(edge))
				continue
			}
			text += fmt.Sprintf(".%d", edge-s.Graph.FirstEdge[s.Graph.StateAfter(walk.Start, walk.Edges[:i])])
		}
	}
	return text
}

// ParseSteps undoes FormatSteps.
func (s *Session) ParseSteps(text string) ([]cover.Path, error) {
	malformed := fmt.Errorf("-tlacover.steps=%.100q names no steps of this cover; copy it whole from the failure's report", text)
	parts := strings.Split(text, ":")
	if len(parts) < 2 {
		return nil, malformed
	}
	if parts[0] != fmt.Sprintf("%08x", s.File.Checksum) {
		return nil, fmt.Errorf("-tlacover.steps is for another cover than this one of %s; run the whole test, "+
			"or replay the saved trace with -tlacover.trace", s.Model.Module)
	}
	g, walks := s.Graph, make([]cover.Path, len(parts)-1)
	for w := range walks {
		walk := &walks[w]
		first, end := uint32(0), uint32(len(g.Initial))
		for i, digits := range strings.Split(parts[w+1], ".") {
			digits, isRefusal := strings.CutPrefix(digits, "r")
			position, err := strconv.ParseUint(digits, 10, 32)
			if call := uint32(position); isRefusal {
				if err != nil || i == 0 || !slices.Contains(s.refusable, call) || !g.Forbids(g.StateAfter(walk.Start, walk.Edges), call) {
					return nil, malformed
				}
				walk.Edges = append(walk.Edges, graph.Refusal(call))
				continue
			}
			if err != nil || uint32(position) >= end-first {
				return nil, malformed
			}
			if i == 0 {
				walk.Start = uint32(position)
			} else {
				walk.Edges = append(walk.Edges, first+uint32(position))
			}
			state := g.StateAfter(walk.Start, walk.Edges)
			first, end = g.FirstEdge[state], g.FirstEdge[state+1]
		}
	}
	return walks, nil
}
