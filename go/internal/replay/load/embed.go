package load

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/format/itf"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/values"
)

const sameBounds = "make the cover with the trace's spec and constants"

// An embedding finds the steps of a trace's own graph in the cover's.
type embedding struct {
	own, whole *graph.Graph
	types      *schema.Schema
	hidden     []string
}

func moveIntoCover(trace *walks, types *schema.Schema, loadCover itf.CoverLoader) error {
	whole, hidden, err := loadCover()
	if err != nil {
		return err
	}
	e := embedding{trace.Graph, whole, types, hidden}
	if !e.areEqual(e.own.Constants, whole.Constants) {
		return errors.New("their constants differ; " + sameBounds)
	}
	for i, walk := range trace.Walks {
		if trace.Walks[i], err = e.walk(walk); err != nil {
			return fmt.Errorf("%w; %s", err, sameBounds)
		}
	}
	trace.Graph, trace.Steered, trace.Hidden = whole, nil, hidden
	return nil
}

func (e embedding) areEqual(own, whole []values.Ref) bool {
	return slices.EqualFunc(own, whole, func(a, b values.Ref) bool { return e.own.Values.Value(a).Equal(e.whole.Values.Value(b)) })
}

func (e embedding) isState(own, whole uint32) bool {
	for i, variable := range e.types.Variables {
		if !slices.Contains(e.hidden, variable.Name) && !e.areEqual(e.own.State(own)[i:i+1], e.whole.State(whole)[i:i+1]) {
			return false
		}
	}
	return true
}

func (e embedding) walk(own cover.Path) (cover.Path, error) {
	start := slices.IndexFunc(e.whole.Initial, func(state uint32) bool { return e.isState(own.Start, state) })
	if start < 0 {
		return own, errors.New("the cover lacks its initial state")
	}
	walk := cover.Path{Start: e.whole.Initial[start]}
	source := walk.Start
	for i, step := range own.Edges {
		found, ok := e.step(source, step)
		if !ok {
			return own, fmt.Errorf("the cover lacks its step %d", i+1)
		}
		walk.Edges, source = append(walk.Edges, found), e.whole.After(source, found)
	}
	return walk, nil
}

func (e embedding) step(source, step uint32) (uint32, bool) {
	g, own := e.whole, e.own.Label(step)
	// A refusal's label has no result.
	fits := func(label graph.Label) bool {
		return label.Action == own.Action && e.areEqual(own.Parameters, label.Parameters[:len(own.Parameters)])
	}
	if graph.IsRefusal(step) {
		call := slices.IndexFunc(g.Labels, fits)
		return graph.Refusal(uint32(call)), call >= 0 && g.Forbids(source, uint32(call))
	}
	for edge := g.FirstEdge[source]; edge < g.FirstEdge[source+1]; edge++ {
		if fits(*g.Label(edge)) && e.isState(e.own.Target[step], g.Target[edge]) {
			return edge, true
		}
	}
	return 0, false
}
