// Package page writes a failure as one HTML page that needs no other file.
package page

import (
	_ "embed"
	"encoding/json"
	"io"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/notation"
	"github.com/tlacover/tlacover/go/internal/model/trace"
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

// A Failure is traces whose last step went wrong.
type Failure struct {
	Headline, Details, Explanation, Command string

	trace.Meta
	Traces []trace.Trace
	// Graph is the cover's, if the traces lie in it. The page then shows the steps that they did not take.
	Graph *graph.Graph
	// Actual is the driver's last state, or nil if the step did not end.
	Actual  []tla.Value
	Omitted []bool
	// Result is what the last step returned, if that is wrong. With StateMatches, something else than the step is.
	Result       *tla.Value
	StateMatches bool
	// Events is set for a log, in which no driver was read. It has a title for each step of the only trace.
	Events []string
}

type data struct {
	Module      string `json:"module"`
	Headline    string `json:"headline"`
	Details     string `json:"details"`
	Explanation string `json:"explanation"`
	Command     string `json:"command"`
	Skipped     int    `json:"skipped"`
	Steps       []step `json:"steps"`
}

type step struct {
	// Number is 0 for Reset.
	Number int    `json:"number"`
	Label  string `json:"label"`
	State  uint32 `json:"state"`
	Rows   []row  `json:"rows"`
	// Neighbours are some of the Others: the edges from this state that the trace does not take next.
	Neighbours []neighbour `json:"neighbours"`
	Others     int         `json:"others"`
}

type neighbour struct {
	Label string `json:"label"`
	State uint32 `json:"state"`
}

// Write writes the page. All text goes in as JSON, whose encoder escapes < and >.
func (f Failure) Write(out io.Writer) error {
	d := data{Module: f.Module, Headline: f.Headline, Details: f.Details, Explanation: f.Explanation, Command: f.Command}
	for i, t := range slices.Backward(f.Traces) {
		for number := t.Len(); number >= 0; number-- {
			if len(d.Steps) == maxSteps {
				d.Skipped += number + 1
				break
			}
			d.Steps = append(d.Steps, f.step(t, number, i == len(f.Traces)-1 && number == t.Len() && !f.StateMatches))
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

func (f Failure) step(t trace.Trace, number int, hasFailed bool) step {
	own := &t[number]
	s := step{Number: number, Label: f.Label(own), Neighbours: []neighbour{}}
	if f.Events != nil {
		s.Label = f.Events[number]
	}
	if f.Graph != nil {
		f.addNeighbours(&s, t)
	} else {
		for _, earlier := range t[1 : number+1] {
			if !earlier.IsRefusal {
				s.State++
			}
		}
	}
	before, want := f.Values.Values(t[max(number-1, 0)].State), f.Values.Values(own.State)
	if name := f.Schema.ResultName(); name != "" && number > 0 && !own.IsRefusal {
		result := f.Values.Value(own.Label.Result())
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
		case f.Events != nil && hasFailed:
			c.instead = "no step from this state fits"
		case f.Events != nil:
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
	return s
}

func (f Failure) addNeighbours(s *step, t trace.Trace) {
	g := f.Graph
	s.State = t[s.Number].StateID
	for edge := g.FirstEdge[s.State]; edge < g.FirstEdge[s.State+1]; edge++ {
		if s.Number < t.Len() && edge == t[s.Number+1].OutcomeID {
			continue
		}
		s.Others++
		if s.Others <= maxNeighbours {
			s.Neighbours = append(s.Neighbours, neighbour{notation.Label(f.Values, f.Schema, g.Label(edge)), g.Target[edge]})
		}
	}
}
