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
	"github.com/tlacover/tlacover/go/internal/replay/report/lanes"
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
	// maxSteps counts internal steps too.
	maxSteps      = 200
	labelWidth    = 70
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
	// Calls has the labels of a log's steps, which hold none themselves.
	Calls []notation.Invocation
}

type data struct {
	Module      string `json:"module"`
	Headline    string `json:"headline"`
	Details     string `json:"details"`
	Explanation string `json:"explanation"`
	Command     string `json:"command"`
	Skipped     int    `json:"skipped"`
	IsLog       bool   `json:"log"`
	Steps       []step `json:"steps"`
	// Failed is the position of the last call among the steps. Its internal steps follow it.
	Failed int      `json:"failed"`
	Lanes  []string `json:"lanes"`
	Arrows []arrow  `json:"arrows"`
}

type step struct {
	// Number is 0 for Reset. The steps that a call stands for follow it, and have its number.
	Number int `json:"number"`
	// Role is "call", "environment" or "internal", or "own" for a call's own step among its internal ones.
	Role string `json:"role"`
	// Label is shortened, and Whole is set if it is.
	Label string `json:"label"`
	Whole string `json:"whole,omitempty"`
	// Gist is shorter still, for the picture of the graph.
	Gist string `json:"gist,omitempty"`
	// Note says what became of the comparison.
	Note  string `json:"note"`
	Lane  int    `json:"lane"`
	State uint32 `json:"state"`
	Rows  []row  `json:"rows"`
	// Neighbours are some of the Others: the edges from this state that the trace does not take next.
	Neighbours []neighbour `json:"neighbours"`
	Others     int         `json:"others"`
}

type neighbour struct {
	Label string `json:"label"`
	Gist  string `json:"gist"`
	State uint32 `json:"state"`
}

// An arrow goes from one position among the steps to another.
type arrow struct {
	From    int    `json:"from"`
	To      int    `json:"to"`
	Message string `json:"message"`
}

// A builder makes a page's data.
type builder struct {
	Failure
	data
	brief *notation.Brief
	// taken are the spec's steps in order, and positions has the place on the page of each, and of its call.
	taken     []lanes.Step
	positions []position
}

type position struct{ own, call int }

// Write writes the page. All text goes in as JSON, whose encoder escapes < and >.
func (f Failure) Write(out io.Writer) error {
	b := &builder{Failure: f, data: data{
		Module: f.Module, Headline: f.Headline, Details: f.Details, Explanation: f.Explanation, Command: f.Command,
		IsLog: f.Events != nil, Lanes: []string{}, Arrows: []arrow{},
	}}
	all := slices.Concat(f.Traces...)
	b.Skipped = len(all)
	for shown := 0; b.Skipped > 0 && shown < maxSteps; b.Skipped-- {
		shown += 1 + len(all[b.Skipped-1].Chain)
	}
	b.brief = f.Brief(all[b.Skipped:], f.Calls...)
	count := 0
	for _, t := range f.Traces {
		for number := range t {
			if count++; count > b.Skipped {
				b.addCall(t, number, count == len(all) && !f.StateMatches)
			}
		}
	}
	b.addLanes()
	text, err := json.Marshal(b.data)
	if err != nil {
		return err
	}
	_, err = strings.NewReplacer("/*STYLE*/", style, "/*SCRIPT*/", script, "/*DATA*/", string(text)).WriteString(out, markup)
	return err
}
