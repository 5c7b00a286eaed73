package load

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/internal/format/itf"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/replay/engine"
	"github.com/tlacover/tlacover/go/internal/replay/host"
)

// A Trace is a file's walks, with the driver that is to take them.
type Trace struct {
	Subject *engine.Subject
	Walks   []cover.Path
	// Notes tell how the walks differ from the file. Caveat is that of the cover, if one was needed.
	Notes, Caveat string
}

// OpenTrace opens the cover, as OpenCover does, only if the trace needs it.
func OpenTrace(b engine.Binding, options engine.Options, path, namedCover string) (*Trace, error) {
	types, err := SchemaOf(b, namedCover)
	if err == nil {
		err = host.Watch(path)
	}
	if err != nil {
		return nil, err
	}
	var used Cover
	loadCover := func() (g *graph.Graph, hidden []string, err error) {
		if used, err = OpenCover(b, namedCover); err != nil {
			return nil, nil, err
		}
		g, err = engine.WholeGraph(used.File, options)
		return g, used.File.Hidden, errors.Join(err, used.File.Close())
	}
	file, err := itf.Open(path, types, loadCover)
	var read *walks
	if err == nil {
		read = walksOf(file)
	}
	if err == nil && options.FollowsChoices && used.File == nil {
		if err = moveIntoCover(read, types, loadCover); err != nil {
			err = fmt.Errorf("under runner.FollowChoices, %s needs the cover for the other outcomes of its steps: %w", path, err)
		}
	}
	if err != nil {
		return nil, err
	}
	subject, err := engine.NewSubject(b, options, coverfile.Model{Module: b.Module, Schema: types, Hidden: read.Hidden}, read.Graph)
	if err != nil {
		return nil, err
	}
	subject.Steered = read.Steered
	return &Trace{subject, read.Walks, strings.Join(file.Notes, "; "), used.Caveat}, nil
}

// SchemaOf needs no cover if there are bindings, so a trace replays while the model fails.
func SchemaOf(b engine.Binding, namedCover string) (*schema.Schema, error) {
	if b.Schema == "" {
		c, err := OpenCover(b, namedCover)
		if err != nil {
			return nil, err
		}
		return c.File.Schema, c.File.Close()
	}
	types := &schema.Schema{}
	if json.Unmarshal([]byte(b.Schema), types) != nil || types.Validate() != nil {
		return nil, errors.New("the bindings were edited, or come from a later tlacover; generate them again")
	}
	return types, nil
}

// walks are a file's traces in a graph, which replay still needs.
type walks struct {
	Graph   *graph.Graph
	Walks   []cover.Path
	Steered []bool
	Hidden  []string
}

func walksOf(file *itf.File) *walks {
	w := &walks{Graph: file.Graph, Hidden: file.Hidden}
	g := &graph.Graph{Values: file.Values, Width: len(file.Schema.Variables), Constants: file.Constants}
	for _, t := range file.Traces {
		walk := cover.Path{Start: t[0].StateID}
		for i, step := range t {
			state, label := uint32(len(g.FirstEdge)), uint32(len(g.Labels))
			switch {
			case file.Graph != nil && i > 0:
				walk.Edges = append(walk.Edges, step.OutcomeID)
			case file.Graph != nil:
			case i == 0:
				walk.Start, g.Initial = state, append(g.Initial, state)
			case step.IsRefusal:
				g.Labels, walk.Edges = append(g.Labels, *step.Label), append(walk.Edges, graph.Refusal(label))
				continue
			default:
				g.Labels, walk.Edges = append(g.Labels, *step.Label), append(walk.Edges, uint32(len(g.Target)))
				g.EdgeLabel, g.Target, w.Steered = append(g.EdgeLabel, label), append(g.Target, state), append(w.Steered, step.IsAmbiguous)
			}
			g.FirstEdge, g.Variables = append(g.FirstEdge, uint32(len(g.Target))), append(g.Variables, step.State...)
		}
		w.Walks = append(w.Walks, walk)
	}
	if file.Graph == nil {
		g.FirstEdge, w.Graph = append(g.FirstEdge, uint32(len(g.Target))), g
	}
	return w
}
