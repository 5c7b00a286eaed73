// Package page writes a failure as one HTML page that needs no other file.
package page

import (
	"cmp"
	_ "embed"
	"encoding/json"
	"io"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/notation"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/tla"
)

var (
	//go:embed page.html
	markup string
	//go:embed page.css
	style string
	//go:embed page.js
	script string
)

const (
	maxSteps      = 200
	maxNeighbours = 6
)

// A Failure is walks whose last step went wrong.
type Failure struct {
	Module      string `json:"module"`
	Headline    string `json:"headline"`
	Details     string `json:"details"`
	Explanation string `json:"explanation"`
	Command     string `json:"command"`

	Graph  *graph.Graph   `json:"-"`
	Schema *schema.Schema `json:"-"`
	Walks  []cover.Path   `json:"-"`
	// Actual is the driver's last state, or nil if the step did not end.
	Actual  []tla.Value `json:"-"`
	Omitted []bool      `json:"-"`
	// Result is what the last step returned, if that is wrong. With StateMatches, something else than the step is.
	Result       *tla.Value `json:"-"`
	StateMatches bool       `json:"-"`
	// RecordedStart is set for a recorded run, in which no driver was read. It is the title of the first state.
	RecordedStart string `json:"-"`
}

type data struct {
	Failure
	Skipped int    `json:"skipped"`
	Steps   []step `json:"steps"`
}

type step struct {
	// Number is 0 for Reset.
	Number int    `json:"number"`
	Label  string `json:"label"`
	State  uint32 `json:"state"`
	Rows   []row  `json:"rows"`
	// Neighbours are some of the Others: the edges from this state that the walk does not take next.
	Neighbours []neighbour `json:"neighbours"`
	Others     int         `json:"others"`
}

type neighbour struct {
	Label string `json:"label"`
	State uint32 `json:"state"`
}

// Write writes the page. All text goes in as JSON, whose encoder escapes < and >.
func (f Failure) Write(out io.Writer) error {
	d := data{Failure: f}
	for w, walk := range slices.Backward(f.Walks) {
		for number := len(walk.Edges); number >= 0; number-- {
			if len(d.Steps) == maxSteps {
				d.Skipped += number + 1
				break
			}
			d.Steps = append(d.Steps, f.step(walk, number, w == len(f.Walks)-1 && number == len(walk.Edges) && !f.StateMatches))
		}
	}
	slices.Reverse(d.Steps)
	text, err := json.Marshal(d)
	if err != nil {
		return err
	}
	_, err = strings.NewReplacer("/*STYLE*/", style, "/*SCRIPT*/", script, "/*DATA*/", string(text)).WriteString(out, markup)
	return err
}

func (f Failure) step(walk cover.Path, number int, hasFailed bool) step {
	g := f.Graph
	s := step{Number: number, Label: cmp.Or(f.RecordedStart, "Reset"), State: notation.StateAfter(g, walk.Start, walk.Edges[:number]), Neighbours: []neighbour{}}
	want := g.Values.Values(g.State(s.State))
	before := want
	if number > 0 {
		s.Label = notation.Label(g, f.Schema, walk.Edges[number-1])
		before = g.Values.Values(g.State(notation.StateAfter(g, walk.Start, walk.Edges[:number-1])))
	}
	if name := f.Schema.ResultName(); name != "" && number > 0 && !graph.IsRefusal(walk.Edges[number-1]) {
		result := g.Values.Value(g.Label(walk.Edges[number-1]).Result())
		c := comparison{before: result, want: result, got: result}
		if hasFailed && f.Result != nil {
			c.got = *f.Result
		} else if hasFailed && f.Actual == nil {
			c.instead = "not read"
		}
		s.Rows = c.appendRows(s.Rows, name)
	}
	for i, variable := range f.Schema.Variables {
		// At every earlier step, the runner found the two equal.
		c := comparison{before: before[i], want: want[i], got: want[i]}
		switch {
		case f.RecordedStart != "" && hasFailed:
			c.instead = "no step from this state fits"
		case f.RecordedStart != "":
			c.instead = "fits what was recorded"
		case f.Omitted[i]:
			c.instead = "not compared"
		case hasFailed && f.Actual == nil:
			c.instead = "not read"
		case hasFailed:
			c.got = f.Actual[i]
		}
		s.Rows = c.appendRows(s.Rows, variable.Name)
	}
	for edge := g.FirstEdge[s.State]; edge < g.FirstEdge[s.State+1]; edge++ {
		if number < len(walk.Edges) && edge == walk.Edges[number] {
			continue
		}
		if s.Others++; s.Others <= maxNeighbours {
			s.Neighbours = append(s.Neighbours, neighbour{notation.Label(g, f.Schema, edge), g.Target[edge]})
		}
	}
	return s
}
