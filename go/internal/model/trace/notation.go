package trace

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/notation"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/tla"
)

const (
	// LabelWidth is about the most that a label takes in a terminal.
	LabelWidth = 100
	// A trace of more than maxSpacious steps has one line for what each changed, but for the last few.
	maxSpacious, lastFew, lineWidth = 8, 3, 110
	indent                          = "       "
)

// Call returns a step's action with what the driver is given, such as Place(2).
func (m Meta) Call(step *Step) string {
	call := m.Invocation(step)
	call.Result = tla.Value{}
	return call.String()
}

// Invocation returns a step's label with its values. Only a call that is taken has a result.
func (m Meta) Invocation(step *Step) notation.Invocation {
	switch {
	case step.Label == nil:
		return notation.Invocation{Action: "Reset"}
	case step.IsRefusal || step.Role != graph.Called:
		return notation.CallOf(m.Values, m.Schema, step.Label)
	}
	return notation.LabelOf(m.Values, m.Schema, step.Label)
}

// Label returns a step's whole label.
func (m Meta) Label(step *Step) string { return m.Title(step, nil, 0) }

// Title returns a step's call in about some width, and says so if that has a result, is refused, or is no call at all.
func (m Meta) Title(step *Step, brief *notation.Brief, width int) string {
	title := brief.Label(m.Invocation(step), width)
	switch {
	case step.IsRefusal:
		return title + " is refused"
	case step.Role == graph.Environment:
		return title + ", by the environment"
	}
	return title
}

// Brief returns what shortens the labels and values of some steps. More are labels that the steps do not hold.
func (m Meta) Brief(steps []Step, more ...notation.Invocation) *notation.Brief {
	var seen values.Seen
	var states []tla.Value
	for _, step := range steps {
		for _, s := range append(slices.Clip(step.Chain), step) {
			if s.Label != nil {
				more = append(more, m.Invocation(&s))
			}
			for _, r := range s.State {
				if seen.Add(r) {
					states = append(states, m.Values.Value(r))
				}
			}
		}
	}
	slices.Reverse(states)
	return notation.NewBrief(more, states, m.Values.Values(m.Constants))
}

// A Printer writes traces for a terminal.
type Printer struct {
	Meta
	Brief *notation.Brief
	// IsFolded marks the variables that are left out, unless it is nil.
	IsFolded []bool
	// Differences start with the places that differ. Where not all changes fit, those near these places come first, and then the shortest.
	Differences []string
}

// Format returns a trace's last steps, at most limit, each with what it changed. The state before them is given too.
func (p Printer) Format(t Trace, limit int) string {
	first, title := max(0, t.Len()-limit), "(initial state)"
	if first > 0 {
		title = "(the state after the earlier steps, which are not shown)"
	}
	var text strings.Builder
	fmt.Fprintf(&text, "%3d. %s\n%s", first, title, p.FormatState(&t[first]))
	for i := first + 1; i < len(t); i++ {
		step, isCramped := &t[i], t.Len()-first > maxSpacious && i <= t.Len()-lastFew
		title := p.Title(step, p.Brief, LabelWidth)
		if i == t.Len() {
			title = p.Label(step)
		}
		fmt.Fprintf(&text, "%3d. %s\n", i, title)
		if step.Chain == nil {
			text.WriteString(indented(indent, p.changes(&t[i-1], step, isCramped)))
		}
		for j, before := 0, &t[i-1]; j < len(step.Chain); j, before = j+1, &step.Chain[j] {
			link, title := &step.Chain[j], "its own step"
			if link.Role == graph.Internal {
				title = "internal: " + p.Title(link, p.Brief, LabelWidth-len("internal: "))
			}
			text.WriteString(indent + "· " + title + "\n" + indented(indent+"    ", p.changes(before, link, isCramped)))
		}
	}
	return text.String()
}

// FormatState returns indented lines for a step's state. It leaves most of a large variable to the page.
func (p Printer) FormatState(step *Step) string {
	const maxLines = 16
	var lines []string
	for i, variable := range p.Schema.Variables {
		if p.IsFolded == nil || !p.IsFolded[i] {
			own := p.Brief.Whole(variable.Name, p.Values.Value(step.State[i]))
			if len(own) > maxLines {
				own = append(own[:maxLines/2], fmt.Sprintf("(%d more lines of %s are on the page)", len(own)-maxLines/2, variable.Name))
			}
			lines = append(lines, own...)
		}
	}
	return indented(indent, lines)
}

func (p Printer) changes(before, after *Step, isCramped bool) (lines []string) {
	for i, variable := range p.Schema.Variables {
		if (p.IsFolded == nil || !p.IsFolded[i]) && before.State[i] != after.State[i] {
			lines = append(lines, p.Brief.Changes(variable.Name, p.Values.Value(before.State[i]), p.Values.Value(after.State[i]))...)
		}
	}
	if !isCramped || len(lines) < 2 {
		return lines
	}
	slices.SortStableFunc(lines, func(a, b string) int { return cmp.Or(p.nearness(b)-p.nearness(a), len(a)-len(b)) })
	line := lines[0]
	for i, change := range lines[1:] {
		if len(line+change) > lineWidth {
			return []string{fmt.Sprintf("%s; … %d more", line, len(lines)-1-i)}
		}
		line += "; " + change
	}
	return []string{line}
}

// nearness counts the names and keys with which a change starts as some difference does.
func (p Printer) nearness(change string) (most int) {
	words := func(text string) []string {
		return strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(".[]: ", r) })
	}
	own := words(change)
	for _, difference := range p.Differences {
		n, other := 0, words(difference)
		for n < min(len(own), len(other)) && own[n] == other[n] {
			n++
		}
		most = max(most, n)
	}
	return most
}

func indented(prefix string, lines []string) string {
	var text strings.Builder
	for _, line := range lines {
		text.WriteString(prefix + line + "\n")
	}
	return text.String()
}
