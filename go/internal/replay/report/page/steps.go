package page

import (
	"regexp"
	"slices"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/notation"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/replay/report/lanes"
	"github.com/tlacover/tlacover/go/tla"
)

var word = regexp.MustCompile(`\w+`)

var roleNames = map[graph.Role]string{graph.Called: "call", graph.Internal: "internal", graph.Environment: "environment"}

// addCall adds a step of a trace, and then the steps of the spec that it stands for.
func (b *builder) addCall(t trace.Trace, number int, hasFailed bool) {
	call, before := &t[number], &t[max(number-1, 0)]
	s := b.step(call, number)
	s.Note = b.noteOf(hasFailed)
	s.Rows = append(b.resultRows(call, hasFailed), b.rows(before, call, hasFailed)...)
	if b.Graph != nil {
		b.addNeighbours(&s, t)
	} else {
		s.State = uint32(len(slices.DeleteFunc(slices.Clone(t[1:number+1]), func(s trace.Step) bool { return s.IsRefusal })))
	}
	b.Failed, b.Steps = len(b.Steps), append(b.Steps, s)
	if call.Chain == nil {
		b.take(call, number)
	}
	for i := range call.Chain {
		link := &call.Chain[i]
		s := b.step(link, number)
		if link.Role != graph.Internal {
			s.Role = "own"
		}
		s.Note, s.Rows = "The code is compared only after the last of a call's steps.", b.rows(before, link, false)
		b.Steps, before = append(b.Steps, s), link
		b.take(link, number)
	}
}

func (b *builder) step(own *trace.Step, number int) step {
	s := step{Number: number, Role: roleNames[own.Role], Lane: lanes.None, Neighbours: []neighbour{}}
	switch {
	case b.Events != nil:
		s.Label = b.Events[number]
	case own.Role == graph.Internal:
		s.Label = b.Title(own, b.brief, labelWidth-len("    internal: "))
	default:
		s.Label = b.Title(own, b.brief, labelWidth)
	}
	whole := b.Label(own)
	if b.Events != nil && number < len(b.Calls) {
		whole = b.Calls[number].String()
	}
	if whole != s.Label && (b.Events == nil || len(whole) > labelWidth) {
		s.Whole = whole
	}
	return s
}

func (b *builder) noteOf(hasFailed bool) string {
	switch {
	case b.Events != nil && hasFailed:
		return "This is the state before the event, and no step from this state fits."
	case b.Events != nil:
		return "This state fits what was recorded."
	case hasFailed && b.Actual == nil:
		return "The code's state was not read."
	case hasFailed:
		return ""
	}
	return "The code's state was the same."
}

func (b *builder) resultRows(call *trace.Step, hasFailed bool) []row {
	result := b.Invocation(call).Result
	if result.Kind() == tla.KindInvalid {
		return nil
	}
	c := comparison{want: result, got: result}
	if hasFailed && b.Result != nil {
		c.got = *b.Result
	}
	return c.appendRows(nil, b.Schema.ResultName())
}

func (b *builder) rows(before, after *trace.Step, hasFailed bool) (rows []row) {
	for i, variable := range b.Schema.Variables {
		// At every earlier step, the runner found the two equal.
		want := b.Values.Value(after.State[i])
		c := comparison{b.Values.Value(before.State[i]), want, want, b.Omitted != nil && b.Omitted[i]}
		if hasFailed && b.Actual != nil && !c.isOmitted {
			c.got = b.Actual[i]
		}
		isCited := hasFailed && b.Events != nil && slices.Contains(word.FindAllString(b.Failure.Details, -1), variable.Name)
		for _, r := range c.appendRows(nil, variable.Name) {
			r.Cited = isCited
			rows = append(rows, r)
		}
	}
	return rows
}

func (b *builder) addNeighbours(s *step, t trace.Trace) {
	g := b.Graph
	s.State, s.Gist = t[s.Number].StateID, b.brief.Gist(b.Invocation(&t[s.Number]))
	for edge := g.FirstEdge[s.State]; edge < g.FirstEdge[s.State+1]; edge++ {
		if s.Number < t.Len() && edge == t[s.Number+1].OutcomeID {
			continue
		}
		s.Others++
		if s.Others <= maxNeighbours {
			call := notation.LabelOf(b.Values, b.Schema, g.Label(edge))
			s.Neighbours = append(s.Neighbours, neighbour{call.String(), b.brief.Gist(call), g.Target[edge]})
		}
	}
}

// take notes the step that was last added as one of the spec's.
func (b *builder) take(s *trace.Step, number int) {
	taken := lanes.Step{State: b.Values.Values(s.State)}
	switch {
	case number == 0 || len(b.taken) == 0:
	case b.Events == nil:
		taken.Invocation = b.Invocation(s)
	case number < len(b.Calls):
		taken.Invocation = b.Calls[number]
	}
	b.taken, b.positions = append(b.taken, taken), append(b.positions, position{len(b.Steps) - 1, b.Failed})
}

func (b *builder) addLanes() {
	diagram := lanes.Find(b.Schema.Variables, b.taken)
	if diagram == nil {
		return
	}
	b.Lanes = diagram.Names
	for i, at := range b.positions {
		b.Steps[at.own].Lane = diagram.LaneOf[i]
		if b.Steps[at.own].Role == "own" {
			b.Steps[at.call].Lane = diagram.LaneOf[i]
		}
	}
	for i, a := range diagram.Arrows {
		// A message that several steps of one call look at arrives once.
		to := b.positions[a.To]
		isRepeat := slices.ContainsFunc(diagram.Arrows[:i], func(other lanes.Arrow) bool {
			isSameCall := b.positions[other.To].call == to.call || b.Events != nil && b.Steps[to.own].Role == "internal"
			return isSameCall && other.From == a.From && other.Message.Equal(a.Message)
		})
		if !isRepeat {
			b.Arrows = append(b.Arrows, arrow{b.positions[a.From].own, to.own, a.Message.String()})
		}
	}
}
