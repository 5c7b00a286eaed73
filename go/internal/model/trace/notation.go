package trace

import (
	"fmt"
	"strings"

	"github.com/tlacover/tlacover/go/internal/model/notation"
)

// Call returns a step's action with what the driver is given, such as Place(2).
func (m Meta) Call(step *Step) string {
	if step.Label == nil {
		return "Reset"
	}
	return notation.Call(m.Values, m.Schema, step.Label)
}

// Label returns a step's call, and says so if that has a result or is refused.
func (m Meta) Label(step *Step) string {
	switch {
	case step.Label == nil:
		return m.Call(step)
	case step.IsRefusal:
		return m.Call(step) + " is refused"
	}
	return notation.Label(m.Values, m.Schema, step.Label)
}

// Format returns a trace's last steps, at most limit, each with what it changed. The state before them is given in full.
func (m Meta) Format(t Trace, limit int) string {
	first, title := max(0, t.Len()-limit), "(initial state)"
	if first > 0 {
		title = "(the state after so many steps)"
	}
	text := []string{fmt.Sprintf("%3d. %s\n", first, title), m.FormatState(&t[first], nil)}
	for i := first + 1; i < len(t); i++ {
		text = append(text, fmt.Sprintf("%3d. %s\n", i, m.Label(&t[i])), m.FormatState(&t[i], &t[i-1]))
	}
	return strings.Join(text, "")
}

// FormatState returns indented lines for what has changed since an earlier step, or for the whole state if that is nil.
func (m Meta) FormatState(step, since *Step) string {
	var text strings.Builder
	for i, value := range m.Values.Values(step.State) {
		var lines []string
		if name := m.Schema.Variables[i].Name; since == nil {
			lines = notation.Whole(name, value)
		} else {
			lines = notation.Changes(name, m.Values.Value(since.State[i]), value)
		}
		for _, line := range lines {
			fmt.Fprintf(&text, "       %s\n", line)
		}
	}
	return text.String()
}
