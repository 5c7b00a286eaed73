package validate

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/format/atomicfile"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/notation"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/replay/host"
	"github.com/tlacover/tlacover/go/internal/replay/page"
)

const maxShownSteps = 5

// A Rejection is the furthest event that no behaviour explains, or one at which the spec itself fails.
type Rejection struct {
	File string
	Line int

	text  string
	cause error
	page  page.Failure
}

func (r *Rejection) Error() string { return r.text }

// Unwrap returns an error that wraps steps.ErrSpec, or nil.
func (r *Rejection) Unwrap() error { return r.cause }

// Advice saves the page, in the chosen folder if there is one, and says where it is.
func (r *Rejection) Advice(name, chosenFolder, command string) string {
	if r.page.Graph == nil {
		return ""
	}
	r.page.Command = command
	output, err := host.NewOutput(chosenFolder, name)
	if err == nil {
		err = atomicfile.Write(output.Base+".html", r.page.Write)
	}
	if err != nil {
		return "\nThe page could not be saved: " + err.Error()
	}
	if output.IsBazels {
		return fmt.Sprintf("\n%s.html, among the test's outputs, steps through the events.", filepath.Base(output.Base))
	}
	return fmt.Sprintf("\nA page that steps through the events:\n  %s.html", output.Base)
}

// describe completes a rejection with the steps that led to a node. The rejected one, unless it is "", follows on the page.
func (s *search) describe(r *Rejection, last *node, headline, details, rejected string) error {
	r.text = strings.TrimSpace(headline + "\n" + details)
	if last.depth < 0 {
		return r
	}
	var nodes []*node
	for n := last; n != nil && n.depth >= 0 && len(nodes) < keptSteps; n = n.parent {
		nodes = append(nodes, n)
	}
	slices.Reverse(nodes)
	out := s.NewExporter()
	g, types := &graph.Graph{Values: out.To.Table, Width: len(s.Columns)}, &schema.Schema{Variables: s.Columns}
	var walk cover.Path
	addStep := func(title string, state []V) {
		if number := uint32(len(g.FirstEdge)); number > 0 {
			g.Labels, types.Actions = append(g.Labels, graph.Label{Action: len(g.Labels)}), append(types.Actions, schema.Action{Name: title})
			g.EdgeLabel, g.Target, walk.Edges = append(g.EdgeLabel, number-1), append(g.Target, number), append(walk.Edges, number-1)
		}
		g.FirstEdge, g.Variables = append(g.FirstEdge, uint32(len(g.Target))), append(g.Variables, out.ExportAll(state)...)
	}
	var titles []string
	for _, n := range nodes {
		title := "(initial state)"
		if n.event != nil && !n.event.IsInitial {
			title = n.event.Place() + ": " + s.labelOf(n.label, "no change")
		}
		addStep(title, n.state)
		titles = append(titles, title)
	}
	if rejected != "" {
		addStep(rejected, last.state)
	}
	g.FirstEdge = append(g.FirstEdge, uint32(len(g.Target)))
	if err := out.Err(); err != nil {
		return fmt.Errorf("%w\nThe state cannot be shown: %w", r, err)
	}

	r.text += "\n\nThis is a behaviour that gets as far, with its last steps and the state after them:\n  " +
		strings.Join(titles[max(0, len(titles)-maxShownSteps):], "\n  ") + "\n"
	for i, value := range g.Values.Values(g.State(uint32(len(nodes) - 1))) {
		for _, line := range notation.Whole(s.Columns[i].Name, value) {
			r.text += "       " + line + "\n"
		}
	}
	r.page = page.Failure{
		Module: s.Module, Headline: headline, Details: details, Explanation: "This is a behaviour that gets as far.",
		Graph: g, Schema: types, Walks: []cover.Path{walk}, RecordedStart: titles[0], StateMatches: rejected == "",
	}
	return r
}
