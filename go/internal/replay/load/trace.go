package load

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/tlacover/tlacover/go/internal/format/itf"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/replay/driver"
	"github.com/tlacover/tlacover/go/internal/replay/host"
	"github.com/tlacover/tlacover/go/internal/replay/walk"
)

// A TraceFile has been read, and fits the bindings.
type TraceFile struct {
	*itf.File
	// Caveat is that of the cover, if one was needed.
	Caveat string

	binding          driver.Binding
	options          walk.Options
	path, namedCover string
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
	return g, c.File.Hidden, errors.Join(err, c.File.Close())
}

// NewSubject gives the file's traces their IDs, in the cover if they need that and else in a model of their own.
func (f *TraceFile) NewSubject() (*walk.Subject, error) {
	if f.Graph == nil && f.options.FollowsChoices {
		if err := moveIntoCover(f.File, f.loadCover); err != nil {
			return nil, fmt.Errorf("under runner.FollowChoices, %s needs the cover for the other outcomes of its steps: %w", f.path, err)
		}
	}
	f.Module = f.binding.Module
	if f.Graph == nil {
		return walk.NewSubject(f.binding, f.options, f.Meta, walk.TraceModel(f.Traces))
	}
	return walk.NewSubject(f.binding, f.options, f.Meta, walk.GraphModel{Graph: f.Graph})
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
