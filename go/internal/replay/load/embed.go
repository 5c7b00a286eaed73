package load

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/format/itf"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/model/values"
)

const sameBounds = "make the cover with the trace's spec and constants"

// An embedding finds a file's steps in the cover's graph.
type embedding struct {
	*itf.File
	graph  *graph.Graph
	hidden []string
}

func moveIntoCover(file *itf.File, loadCover itf.CoverLoader) error {
	g, hidden, err := loadCover()
	if err != nil {
		return err
	}
	e := embedding{file, g, hidden}
	if !e.areEqual(file.Constants, g.Constants) {
		return errors.New("their constants differ; " + sameBounds)
	}
	for i, t := range file.Traces {
		path, err := e.pathOf(t)
		if err != nil {
			return fmt.Errorf("%w; %s", err, sameBounds)
		}
		file.Traces[i] = trace.Of(g, path)
	}
	file.Graph, file.Values, file.Constants, file.Hidden = g, g.Values, g.Constants, hidden
	return nil
}

func (e embedding) areEqual(inFile, inGraph []values.Ref) bool {
	return slices.EqualFunc(inFile, inGraph, func(a, b values.Ref) bool { return e.Values.Value(a).Equal(e.graph.Values.Value(b)) })
}

func (e embedding) leadsTo(step trace.Step, state uint32) bool {
	for i, variable := range e.Schema.Variables {
		if !slices.Contains(e.hidden, variable.Name) && !e.areEqual(step.State[i:i+1], e.graph.State(state)[i:i+1]) {
			return false
		}
	}
	return true
}

func (e embedding) pathOf(t trace.Trace) (path cover.Path, err error) {
	start := slices.IndexFunc(e.graph.Initial, func(state uint32) bool { return e.leadsTo(t[0], state) })
	if start < 0 {
		return path, errors.New("the cover lacks its initial state")
	}
	path.Start = e.graph.Initial[start]
	for i, step := range t[1:] {
		edge, ok := e.edgeOf(e.graph.StateAfter(path.Start, path.Edges), step)
		if !ok {
			return path, fmt.Errorf("the cover lacks its step %d", i+1)
		}
		path.Edges = append(path.Edges, edge)
	}
	return path, nil
}

func (e embedding) edgeOf(source uint32, step trace.Step) (uint32, bool) {
	g, own := e.graph, step.Label
	// A refusal's label has no result.
	fits := func(label graph.Label) bool {
		return label.Action == own.Action && e.areEqual(own.Parameters, label.Parameters[:len(own.Parameters)])
	}
	if step.IsRefusal {
		call := slices.IndexFunc(g.Labels, fits)
		return graph.Refusal(uint32(call)), call >= 0 && g.Forbids(source, uint32(call))
	}
	for edge := g.FirstEdge[source]; edge < g.FirstEdge[source+1]; edge++ {
		if fits(*g.Label(edge)) && e.leadsTo(step, g.Target[edge]) {
			return edge, true
		}
	}
	return 0, false
}
