package validate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/replay/report"
	"github.com/tlacover/tlacover/go/internal/replay/report/page"
)

const maxShownEvents, maxShownSteps = 5, 20

// A page has every state in full, so it gets fewer steps if those would take more than pageBytes.
const pageBytes = 2 << 20

// A Rejection is the furthest event that no behaviour explains, or one at which the spec itself fails.
type Rejection struct {
	File string
	Line int

	text  string
	cause error
	page  page.Failure
}

func newRejection(e *item, cause error) *Rejection {
	file, line := e.Origin()
	return &Rejection{File: file, Line: line, cause: cause}
}

func (r *Rejection) Error() string { return r.text }

// Unwrap returns an error that wraps steps.ErrSpec, or nil.
func (r *Rejection) Unwrap() error { return r.cause }

// Advice saves the page, in the chosen folder if there is one, and says where it is.
func (r *Rejection) Advice(name, chosenFolder, command string) string {
	if r.page.Traces == nil {
		return ""
	}
	r.page.Command = command
	return "\n" + report.Save(r.page, name, chosenFolder)
}

// formatState leaves most of a large variable to the page.
func formatState(meta trace.Meta, step *trace.Step) string {
	const maxLines = 16
	var text strings.Builder
	for i, variable := range meta.Schema.Variables {
		alone := meta
		alone.Schema = &schema.Schema{Variables: []schema.Field{variable}}
		lines := slices.Collect(strings.Lines(alone.FormatState(&trace.Step{State: step.State[i : i+1]}, nil)))
		if len(lines) > maxLines {
			lines = append(lines[:maxLines/2], fmt.Sprintf("       (%d more lines of %s are on the page)\n", len(lines)-maxLines/2, variable.Name))
		}
		text.WriteString(strings.Join(lines, ""))
	}
	return text.String()
}

func (s *search) stepTitle(n *node) string {
	title := s.labelOf(n.label, "no change")
	switch {
	case n.role == graph.Internal:
		title += ", an internal step"
	case n.role == graph.Environment:
		title += ", a step of the environment"
	case n.event == nil || n.event.IsInitial:
		return "(initial state)"
	}
	if n.event == nil {
		return title
	}
	return n.event.Place() + ": " + title
}

// lastSteps lists those of the last few events, with the unobserved ones among them.
func (s *search) lastSteps(last *node) string {
	var titles []string
	for n, events := last, 0; n != nil && events < maxShownEvents && len(titles) < maxShownSteps; n = n.parent {
		titles = append(titles, s.stepTitle(n))
		if n.parent != nil && n.parent.chain == nil && n.event != nil {
			events++
		}
	}
	slices.Reverse(titles)
	return strings.Join(titles, "\n  ")
}

// describe completes a rejection with the steps that led to a node. The rejected one, unless it is "", follows on the page.
func (s *search) describe(r *Rejection, last *node, headline, details, rejected string) error {
	r.text = strings.TrimSpace(headline + "\n" + details)
	if last.depth < 0 {
		return r
	}
	stateBytes := 1
	for _, v := range last.state {
		stateBytes += len(stored{s.Heap, v}.String())
	}
	var nodes []*node
	for n := last; n != nil && n.depth >= 0 && len(nodes) < min(keptSteps, max(maxShownSteps, pageBytes/stateBytes)); n = n.parent {
		nodes = append(nodes, n)
	}
	slices.Reverse(nodes)
	out := s.NewExporter()
	var steps trace.Trace
	var titles []string
	for _, n := range nodes {
		steps, titles = append(steps, trace.Step{State: out.ExportAll(n.state)}), append(titles, s.stepTitle(n))
	}
	if err := out.Err(); err != nil {
		return fmt.Errorf("%w\nThe state cannot be shown: %w", r, err)
	}

	meta := trace.Meta{Module: s.Module, Schema: &schema.Schema{Variables: s.Columns}, Values: out.To.Table}
	r.text += "\n\nThis is a behaviour that gets as far, with its last steps and the state after them:\n  " +
		s.lastSteps(last) + "\n" + formatState(meta, steps.Last())
	if rejected != "" {
		steps, titles = append(steps, *steps.Last()), append(titles, rejected)
	}
	r.page = page.Failure{
		Headline: headline, Details: details, Explanation: "This is a behaviour that gets as far.",
		Meta: meta, Traces: []trace.Trace{steps}, Events: titles, StateMatches: rejected == "",
	}
	return r
}
