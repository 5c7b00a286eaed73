package validate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/notation"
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

func (s *search) stepTitle(n *node, title string) string {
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

// invocationOf gives each pick as the values that it took.
func (s *search) invocationOf(label V, out *heap.Exporter) notation.Invocation {
	if label == heap.None {
		return notation.Invocation{Action: "no change"}
	}
	words := s.Words(label)
	action := s.Spec.Tree.Actions[words[0].Small()]
	call := notation.Invocation{Action: action.Name}
	for i, v := range words[1:] {
		taken := []V{v}
		if i >= len(words)-1-len(action.Picks) {
			taken = s.Words(v)
		}
		refs := out.ExportAll(taken)
		if out.Err() != nil {
			// A value that is too deep to export can still be written.
			return notation.Invocation{Action: s.FormatLabel(label)}
		}
		call.Arguments = append(call.Arguments, out.To.Values(refs)...)
	}
	return call
}

// lastSteps lists those of the last few events, with the unobserved ones among them.
func (s *search) lastSteps(last *node) string {
	var nodes []*node
	for n, events := last, 0; n != nil && events < maxShownEvents && len(nodes) < maxShownSteps; n = n.parent {
		nodes = append(nodes, n)
		if n.parent != nil && n.parent.chain == nil && n.event != nil {
			events++
		}
	}
	slices.Reverse(nodes)
	_, titles := s.titlesOf(nodes)
	return strings.Join(titles, "\n  ")
}

// titlesOf returns the labels of some steps, and titles in which those are shortened.
func (s *search) titlesOf(nodes []*node) (calls []notation.Invocation, titles []string) {
	out := s.NewExporter()
	for _, n := range nodes {
		calls = append(calls, s.invocationOf(n.label, out))
	}
	brief := notation.NewBrief(calls, nil, nil)
	for i, n := range nodes {
		titles = append(titles, s.stepTitle(n, brief.Label(calls[i], trace.LabelWidth)))
	}
	return calls, titles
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
	for _, n := range nodes {
		steps = append(steps, trace.Step{State: out.ExportAll(n.state), Role: n.role})
	}
	if err := out.Err(); err != nil {
		return fmt.Errorf("%w\nThe state cannot be shown: %w", r, err)
	}

	meta := trace.Meta{Module: s.Module, Schema: &schema.Schema{Variables: s.Columns}, Values: out.To.Table}
	calls, titles := s.titlesOf(nodes)
	r.text += "\n\nThis is a behaviour that gets as far, with its last steps and the state after them:\n  " +
		s.lastSteps(last) + "\n" + trace.Printer{Meta: meta, Brief: meta.Brief(steps[len(steps)-1:])}.FormatState(steps.Last())
	if rejected != "" {
		steps, titles = append(steps, trace.Step{State: steps.Last().State}), append(titles, rejected)
	}
	r.page = page.Failure{
		Headline: headline, Details: details, Explanation: "This is a behaviour that gets as far.",
		Meta: meta, Traces: []trace.Trace{steps}, Events: titles, Calls: calls, StateMatches: rejected == "",
	}
	return r
}
