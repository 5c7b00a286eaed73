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
	"github.com/tlacover/tlacover/go/internal/model/notation"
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
		parts[i] = "_"
		if argument.Kind() != tla.KindInvalid {
			parts[i] = notation.Cut(argument.String(), 200)
		}
	}
	return e.Action + "(" + strings.Join(parts, ", ") + ")"
}

// whyNot tells why an event's own step does not lead from a state to what the event claims.
func (s *search) whyNot(state []V, c claim) (string, error) {
	if c.calls[0].action == stuttering {
		return "A stuttering step changes nothing.", nil
	}
	precise, err := s.Precise()
	if err != nil {
		return "", err
	}
	var reasons []string
	err = precise.Try(func(on *steps.Stepper) {
		on.Load(state)
		for _, of := range c.calls {
			reasons = append(reasons, s.whyNotCall(on, c, of)...)
		}
	})
	if reasons == nil {
		reasons = append(reasons, "The spec offers no such step in this state: a set that an \\E ranges over is empty or lacks an argument, or an IF takes its other branch.")
		reasons = append(reasons, s.nearestCall(state, c.calls[0])...)
	}
	return strings.Join(reasons, "\n"), err
}

// nearestCall shows the call of the event's action whose arguments differ least from the event's, if any is enabled.
func (s *search) nearestCall(state []V, of call) (sentences []string) {
	if of.action < 0 {
		return nil
	}
	const maxCalls = 10_000
	inputs, fewest, seen := s.Schema.Actions[slices.Index(s.Actions, of.action)].Inputs(), 0, 0
	// Without its arguments, the action may range over an infinite set. Then there is nothing to add.
	s.Guard(func() {
		s.Load(state)
		s.Seek(machine.Goal{Action: of.action}, func(label V) bool {
			found := s.differences(inputs, claim{nil, of.sure, of.guessed, of.rules}, s.Words(label)[1:])
			if size := sizeOf(found); size > 0 && (sentences == nil || size < fewest) {
				sentences, fewest = s.contrast("  The event has %s = %s, and that call has %s.", found), size
				sentences = slices.Insert(sentences, 0, "The nearest call that it offers is "+s.FormatLabel(label)+".")
			}
			seen++
			return seen < maxCalls
		})
	})
	return sentences
}

func (s *search) whyNotCall(on *steps.Stepper, c claim, of call) (reasons []string) {
	goal := c.goal(on, of)
	goal.TriesAllBranches = false
	// What the goal cannot say is compared afterwards.
	var closest []V
	on.Seek(goal, func(label V) bool {
		next := on.AppendNext(nil)
		if !s.fitsLabel(of, label) {
			return true
		}
		if found := s.differences(s.Columns, c, next); found != nil {
			reasons = append(reasons, fmt.Sprintf("With %s, %s becomes %s.", s.labelOf(label, "an initial state"), found[0].path, s.formatHeld(found[0])))
			closest = next
		}
		return len(reasons) < maxObstacles-1
	})
	if closest != nil {
		// A guess that does not fit is false as an equation too, and so leads to the conjunct that gives the variable its value.
		goal.Next = slices.Clone(goal.Next)
		for i := range goal.Next {
			if guess := c.guessed[i]; guess != heap.None && !s.matches(c.rules, guess, closest[i]) {
				goal.Next[i] = guess
			}
		}
	}
	var obstacles []machine.Obstacle
	findObstacles := func() { obstacles = on.Obstacles(goal, func(label V) bool { return s.mayBecome(label, of) }) }
	if closest == nil {
		findObstacles()
	} else {
		// The spec may fail on a guess, and the reasons above will do then.
		on.Guard(findObstacles)
	}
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
