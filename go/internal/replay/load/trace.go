package load

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/go/internal/format/itf"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/replay/driver"
	"github.com/tlacover/tlacover/go/internal/replay/host"
	"github.com/tlacover/tlacover/go/internal/replay/walk"
	"github.com/tlacover/tlacover/go/tla"
)

// A TraceFile has been read, and fits the bindings.
type TraceFile struct {
	*itf.File
	// Caveat is that of the cover, if one was needed.
	Caveat string

	binding          driver.Binding
	options          walk.Options
	path, namedCover string
	// inCover is set once the cover has been read.
	inCover *walk.Subject
}

// OpenTrace opens the cover, as OpenCover does, only if the trace needs it.
func OpenTrace(b driver.Binding, options walk.Options, path, namedCover string) (*TraceFile, error) {
	types, err := SchemaOf(b, namedCover)
	if err == nil {
		err = host.Watch(path)
	}
	if err != nil {
		return nil, err
	}
	f := &TraceFile{binding: b, options: options, path: path, namedCover: namedCover}
	f.File, err = itf.Open(path, types, f.loadCover)
	return f, err
}

func (f *TraceFile) loadCover() (g *graph.Graph, hidden []string, err error) {
	c, err := OpenCover(f.binding, f.namedCover)
	if err != nil {
		return nil, nil, err
	}
	f.Caveat = c.Caveat
	g, err = walk.ReadGraph(c.File, f.options)
	if err == nil {
		f.inCover, err = NewSubject(f.binding, f.options, c.File, g)
	}
	return g, c.File.Hidden, errors.Join(err, c.File.Close())
}

// NeedsModel reports whether a trace cannot be judged by its own steps.
func NeedsModel(options walk.Options, types *schema.Schema) bool {
	return options.FollowsChoices || types.Internal != nil || types.Environment != nil
}

// NewSubject gives the file's traces their IDs, in the cover if they need that and else in a model of their own.
func (f *TraceFile) NewSubject() (*walk.Subject, error) {
	f.Module = f.binding.Module
	if f.Graph == nil && !NeedsModel(f.options, f.Schema) {
		return walk.NewSubject(f.binding, f.options, f.Meta, walk.TraceModel(f.Traces))
	}
	if f.Graph == nil {
		if err := f.moveIntoCover(); err != nil {
			return nil, fmt.Errorf("under runner.FollowChoices, --internal or --environment, %s needs the cover for the other outcomes of its steps: %w", f.path, err)
		}
	}
	return f.inCover, nil
}

func (f *TraceFile) moveIntoCover() error {
	const sameBounds = "make the cover with the trace's spec and constants"
	g, _, err := f.loadCover()
	if err != nil {
		return err
	}
	if !slices.EqualFunc(f.Values.Values(f.Constants), g.Values.Values(g.Constants), tla.Value.Equal) {
		return errors.New("their constants differ; " + sameBounds)
	}
	for i, t := range f.Traces {
		f.Traces[i], err = f.inCover.Locate(walk.GraphLocator{Meta: f.inCover.Meta, Graph: g}, t, f.Values)
		if err != nil {
			return fmt.Errorf("the cover %w; %s", err, sameBounds)
		}
	}
	return nil
}

// SchemaOf needs no cover if there are bindings, so a trace replays while the model fails.
func SchemaOf(b driver.Binding, namedCover string) (*schema.Schema, error) {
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
