package validate

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/format/events"
	"github.com/tlacover/tlacover/go/tla"
)

const maxObstacles, maxOverlapping = 3, 4

// faultAt is for a spec that fails in a state, or on an event from there.
func (s *search) faultAt(n *node, e *item, cause error) error {
	if !errors.Is(cause, steps.ErrSpec) {
		return cause
	}
	e = cmp.Or(e, s.furthest.due())
	headline, details, _ := strings.Cut(cause.Error(), "\n")
	if isUnlisted(cause) {
		details += "\nAn event can give the argument that the spec takes from such a set."
	}
	return s.describe(newRejection(e, cause), n, e.Place()+": "+headline, details, "")
}

func isUnlisted(cause error) bool { return strings.Contains(fmt.Sprint(cause), "cannot be listed") }

// reject explains why an event cannot follow a node.
func (s *search) reject(n *node, e *item, damage []string) error {
	if n.depth < 0 && !e.IsInitial {
		return errors.New("the spec has no initial state; check Init and the config's constants")
	}
	n, details, err := s.explain(n, e)
	if err != nil {
		return err
	}
	if s.unobserved != nil {
		details += "\nNo internal or environment steps help."
	}
	var others []string
	for _, other := range n.open.first(maxOverlapping + 1) {
		if other != e && len(others) < maxOverlapping {
			others = append(others, other.Place())
		}
	}
	if others != nil {
		details += "\nNo order with the events that overlap it helps: " + strings.Join(others, ", ")
	}
	for _, where := range damage {
		details += "\nAn event that would help may be lost: " + where + "."
	}
	title := cmp.Or(s.titleOf(e.Event), "this line")
	return s.describe(newRejection(e, nil), n, fmt.Sprintf("%s: no behaviour of %s explains %s", e.Place(), s.Module, title), details, e.Place()+": "+title)
}

func (s *search) titleOf(e *events.Event) string {
	if len(e.Arguments) == 0 || e.IsInitial {
		return e.Action
	}
	parts := make([]string, len(e.Arguments))
	for i, argument := range e.Arguments {
		if parts[i] = "_"; argument.Kind() != tla.KindInvalid {
			parts[i] = fmt.Sprintf("%.200s", argument)
		}
	}
	return e.Action + "(" + strings.Join(parts, ", ") + ")"
}

// whyNot tells why an event's own step does not lead from a state to what the event claims.
func (s *search) whyNot(state []V, c claim) (string, error) {
	var reasons []string
	if c.calls[0].action == stuttering {
		return "A stuttering step changes nothing.", nil
	}
	precise, err := s.Precise()
	if err != nil {
		return "", err
	}
	err = precise.Try(func(on *steps.Stepper) {
		on.Load(state)
		for _, of := range c.calls {
			reasons = append(reasons, s.whyNotCall(on, c, of)...)
		}
	})
	if reasons == nil {
		reasons = append(reasons, "The spec offers no such step in this state: a set that an \\E ranges over is empty or lacks an argument, or an IF takes its other branch.")
	}
	return strings.Join(reasons, "\n"), err
}

func (s *search) describeChange(name string, before, after V) string {
	switch path, _, part := s.Parting(before, after); {
	case before == after:
		return fmt.Sprintf("The event says that %s stays as it is.", name)
	case path != "":
		return fmt.Sprintf("The event says that %s changes, with %s%s = %s.", name, name, path, s.Format(part))
	}
	return fmt.Sprintf("The event says that %s becomes %s.", name, s.Format(after))
}

func (s *search) whyNotCall(on *steps.Stepper, c claim, of call) (reasons []string) {
	goal := c.goal(on, of)
	goal.TriesAllBranches = false
	// What the goal cannot say is compared afterwards.
	on.Seek(goal, func(label V) bool {
		next := on.AppendNext(nil)
		if column := s.misfitColumn(c, next); column >= 0 && s.fitsLabel(of, label) {
			reasons = append(reasons, fmt.Sprintf("With %s, %s becomes %s.", s.labelOf(label, "an initial state"), s.Columns[column].Name, s.Format(next[column])))
		} else if column < 0 {
			reasons = append(reasons, fmt.Sprintf("The spec allows %s, which has other arguments.", s.labelOf(label, "")))
		}
		return len(reasons) < maxObstacles
	})
	obstacles := on.Obstacles(goal, func(label V) bool { return s.mayBecome(label, of) })
	if of.action != machine.AnyAction {
		obstacles = obstacles[:min(len(obstacles), 1)]
	}
	for _, o := range obstacles[:min(len(obstacles), maxObstacles-len(reasons))] {
		first, rest, _ := strings.Cut(o.Describe(s.Cite), "\n")
		if quote := s.Quote(o.Place); quote != "" {
			first += "\n    " + quote
		}
		reasons = append(reasons, strings.TrimSpace(first+"\n"+rest))
	}
	if more := len(obstacles) - maxObstacles; more > 0 {
		reasons = append(reasons, fmt.Sprintf("The other %d actions have a false conjunct too, and get no further than these.", more))
	}
	return slices.Compact(reasons)
}

func (s *search) labelOf(label V, otherwise string) string {
	if label == heap.None {
		return otherwise
	}
	return s.FormatLabel(label)
}
