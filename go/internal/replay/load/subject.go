package load

import (
	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/internal/format/prepared"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/replay/driver"
	"github.com/tlacover/tlacover/go/internal/replay/explore"
	"github.com/tlacover/tlacover/go/internal/replay/walk"
)

// NewSubject is for a cover's graph. If internal steps can leave its constraints, the cover's own tree tells where they lead.
func NewSubject(b driver.Binding, options walk.Options, file *coverfile.File, g *graph.Graph) (*walk.Subject, error) {
	s, err := walk.NewSubject(b, options, file.Meta(g), walk.GraphModel{Graph: g})
	if err != nil || file.Unbounded == nil {
		return s, err
	}
	tree, err := file.ReadTree()
	if err != nil {
		return s, err
	}
	spec, err := steps.Open(preparedOf(file, g, tree))
	if err != nil {
		return s, err
	}
	explorer, err := explore.New(spec, b, file.Schema)
	if err == nil {
		s.Unbounded, err = explorer.Unbounded(options)
	}
	return s, err
}

func preparedOf(file *coverfile.File, g *graph.Graph, tree []byte) *prepared.Spec {
	spec := &prepared.Spec{
		Module: file.Module, Schema: file.Schema, Hidden: file.Hidden, Tree: tree, ResultType: &schema.Type{Kind: schema.Generic},
		Actions: file.Unbounded.Actions, Listed: file.Unbounded.Listed, Constants: map[string]string{},
	}
	for i, constant := range file.Schema.Constants {
		spec.Constants[constant.Name] = g.Values.Value(g.Constants[i]).String()
	}
	return spec
}
