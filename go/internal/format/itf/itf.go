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

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/trace"
)

// Version is that of tlacover's additions.
const Version = 2

// MaxFileBytes is the size of the largest trace.
const MaxFileBytes = 256 << 20

// A File is what has been read. Its Meta has no Module.
type File struct {
	trace.Meta
	// Traces are to be taken in order, by one driver. There are several in a failure
	// that is blamed on Reset, and where several of the cover's edges fit a step.
	Traces []trace.Trace
	// Graph is the cover's if the steps were looked up there. If not, they have no IDs.
	Graph *graph.Graph
	// Notes tell the user how the traces differ from the file.
	Notes []string
}

// A CoverLoader returns the cover's graph and its hidden variables. It is called
// only for a trace that lacks constants or the labels of steps.
type CoverLoader func() (g *graph.Graph, hidden []string, err error)

// Open reads a trace whose variables, actions and values must fit the schema.
func Open(path string, s *schema.Schema, loadCover CoverLoader) (*File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the trace: %w; a path counts from the test's folder, and under Bazel the file must be in data", err)
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(file, MaxFileBytes+1))
	if err == nil && len(text) > MaxFileBytes {
		err = errors.New("it is larger than 256 MiB, the limit")
	}
	var read *File
	if err == nil {
		read, err = Parse(text, s, loadCover)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot replay %s: %w", path, err)
	}
	return read, nil
}

// Parse is Open for a file's content.
func Parse(text []byte, s *schema.Schema, loadCover CoverLoader) (*File, error) {
	d, err := readDocument(text)
	if err != nil {
		return nil, err
	}
	var seen remarks
	if err := d.resolveNames(s, &seen); err != nil {
		return nil, err
	}
	var read *File
	if d.isSelfContained(s) {
		read, err = build(d, s, &seen)
	} else {
		read, err = locate(d, s, loadCover, &seen)
	}
	if err != nil {
		return nil, err
	}
	read.Notes = seen.notes(len(read.Traces))
	return read, nil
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
