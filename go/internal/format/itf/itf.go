// Package itf reads a trace for replay: one in the Informal Trace Format, or TLC's JSON.
// docs/formats.md lists what tlacover adds to ITF.
package itf

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
)

// Version is that of tlacover's additions.
const Version = 2

// MaxFileBytes is the size of the largest trace.
const MaxFileBytes = 256 << 20

// A Trace is some walks in a graph: its own, in which each state has at most one edge, or the cover's.
type Trace struct {
	Graph *graph.Graph
	// Walks are to be taken in order, by one driver. There are several in a failure
	// that is blamed on Reset, and where several of the cover's edges fit a step.
	Walks []cover.Path
	// Steered tells, for each edge, whether its label may leave its target open. It is nil for the cover's graph.
	Steered []bool
	// Hidden are the variables that the config's VIEW leaves out.
	Hidden []string
	// Notes tell the user how the walks differ from the file.
	Notes []string
}

// A CoverLoader returns the cover's graph and its hidden variables. It is called
// only for a trace that lacks constants or the labels of steps.
type CoverLoader func() (g *graph.Graph, hidden []string, err error)

// Open reads a trace whose variables, actions and values must fit the schema.
func Open(path string, s *schema.Schema, loadCover CoverLoader) (*Trace, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the trace: %w; a path counts from the test's folder, and under Bazel the file must be in data", err)
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(file, MaxFileBytes+1))
	if err == nil && len(text) > MaxFileBytes {
		err = errors.New("it is larger than 256 MiB, the limit")
	}
	var trace *Trace
	if err == nil {
		trace, err = Parse(text, s, loadCover)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot replay %s: %w", path, err)
	}
	return trace, nil
}

// Parse is Open for a file's content.
func Parse(text []byte, s *schema.Schema, loadCover CoverLoader) (*Trace, error) {
	d, err := readDocument(text)
	if err != nil {
		return nil, err
	}
	var seen remarks
	if err := d.resolveNames(s, &seen); err != nil {
		return nil, err
	}
	var trace *Trace
	if d.isSelfContained(s) {
		trace, err = build(d, s, &seen)
	} else {
		trace, err = locate(d, s, loadCover, &seen)
	}
	if err != nil {
		return nil, err
	}
	trace.Notes = seen.notes(len(trace.Walks))
	return trace, nil
}

// remarks are the parts of a file that are not replayed just as they stand.
type remarks struct {
	stutteringSteps, stepsWithSeveralEdges         int
	unknownConstants, unknownActions, unknownPicks nameSet
}

type nameSet map[string]bool

func (s *nameSet) add(name string) {
	if *s == nil {
		*s = nameSet{}
	}
	(*s)[name] = true
}

func (r *remarks) notes(walks int) (notes []string) {
	if r.stepsWithSeveralEdges > 0 {
		notes = append(notes, fmt.Sprintf("several edges fit %d of its steps, so the count is of %d paths that take them all",
			r.stepsWithSeveralEdges, walks))
	}
	if r.stutteringSteps > 0 {
		notes = append(notes, fmt.Sprintf("stuttering steps left out: %d", r.stutteringSteps))
	}
	list := func(what string, names nameSet) {
		if len(names) > 0 {
			notes = append(notes, what+": "+strings.Join(slices.Sorted(maps.Keys(names)), " "))
		}
	}
	list("constants that the driver does not get", r.unknownConstants)
	list("names that are no actions, whose steps were found by their states", r.unknownActions)
	list("picks that are no parameters, and were not compared", r.unknownPicks)
	return notes
}
