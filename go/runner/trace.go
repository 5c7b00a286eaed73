package runner

import (
	"encoding/json"
	"errors"
	"strings"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/internal/format/itf"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
)

func replayTrace(b binding, s settings) (Result, error) {
	types, err := schemaOf(b, s)
	if err == nil {
		err = watch(s.traceFile)
	}
	if err != nil {
		return Result{}, err
	}
	var used checkedCover
	trace, err := itf.Open(s.traceFile, types, func() (g *graph.Graph, hidden []string, err error) {
		if used, err = openCover(b, s.coverFile); err != nil {
			return nil, nil, err
		}
		g, err = used.file.Graph()
		return g, used.file.Hidden, errors.Join(err, used.file.Close())
	})
	if err != nil {
		return Result{}, err
	}
	subject, err := newSubject(b, s, coverfile.Model{Module: b.module, Schema: types, Hidden: trace.Hidden}, trace.Graph)
	if err != nil {
		return Result{}, err
	}
	subject.steered = trace.Steered
	result, err := subject.replayWalks(trace.Walks, "The code does not follow "+s.traceFile+".")
	if err != nil {
		return Result{}, err
	}
	result.traceNotes = strings.Join(trace.Notes, "; ")
	if used.isUnchecked {
		result.checks = uncheckedNote
	}
	return result, nil
}

// schemaOf needs no cover if there are bindings, so a trace replays while the model fails.
func schemaOf(b binding, s settings) (*schema.Schema, error) {
	if b.schema == "" {
		c, err := openCover(b, s.coverFile)
		if err != nil {
			return nil, err
		}
		return c.file.Schema, c.file.Close()
	}
	types := &schema.Schema{}
	if json.Unmarshal([]byte(b.schema), types) != nil || types.Validate() != nil {
		return nil, errors.New("the bindings were edited, or come from a later tlacover; generate them again")
	}
	return types, nil
}

// replayWalks takes one driver along the walks, once.
func (s *subject) replayWalks(walks []cover.Path, explanation string) (Result, error) {
	f := s.attempt(walks...)
	if f == nil {
		return Result{Paths: int64(len(walks)), Steps: int64(countSteps(walks)), Omitted: s.omitted}, nil
	}
	if !f.isOnWalk {
		return Result{}, f.asError()
	}
	return Result{}, s.failure(finding{upTo(walks, f), f, explanation})
}
