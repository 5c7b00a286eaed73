package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/model/notation"
	"github.com/tlacover/tlacover/go/internal/model/strict"
	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/replay/engine"
)

// Additions returns what a pass's summary says of the options, and of what they could not check.
func Additions(s *engine.Subject, tally engine.Tally) (notes []string) {
	add := func(applies bool, format string, args ...any) {
		if applies {
			notes = append(notes, fmt.Sprintf(format, args...))
		}
	}
	add(tally.Pieces > 0, "long paths were cut, and replayed in %s", progress.Count(tally.Pieces, "piece"))
	if s.Refused != nil {
		var total int64
		for _, count := range tally.Refusals {
			total += count
		}
		never := neverRefused(s, tally)
		add(true, "tried %s", progress.Count(total, "refusal"))
		add(s.ResetsAfterRefusal, "the state after a refusal was not compared")
		add(never != nil, "no refusal to try: %s", strings.Join(never, ", "))
	}
	if c := tally.Choices; c != nil {
		add(true, "the code never chose %s", progress.Count(len(c.NeverChosen), "outcome"))
		add(c.Unreached > 0 && s.Shard == engine.WholeCover, "its choices never led to %s", progress.Count(c.Unreached, "more edge"))
		add(c.Undecided > 0, "nothing told %s from others", progress.Count(c.Undecided, "edge"))
		add(c.LeftBounds > 0, "%s may have left the constraints, and could not be checked", progress.Count(c.LeftBounds, "step"))
		add(s.Model.Checks.EdgePairs > 0, "pairs were taken only where its choices led")
	}
	add(s.Model.Schema.ResultName() != "", "results compared: %s", s.Model.Schema.ResultName())
	add(s.Invariants != nil, "checked %s of the driver", progress.Count(len(s.Invariants), "invariant"))
	add(s.Synctest, "no goroutine was left behind")
	return notes
}

func neverRefused(s *engine.Subject, tally engine.Tally) (names []string) {
	for i, count := range tally.Refusals {
		// Another shard may have the states that forbid it.
		if name := s.Model.Schema.Actions[i].Name; count == 0 && slices.Contains(s.Refused, name) && !(tally.Edges > 0 && s.Shard != engine.WholeCover && s.ForbidsAnywhere(i)) {
			names = append(names, name)
		}
	}
	return names
}

// Limits returns what a pass has not checked, although no option asked for that.
func Limits(s *engine.Subject, tally engine.Tally) []strict.Limit {
	limits := strict.Each("no refusal to try", neverRefused(s, tally), "Take it out of runner.Refuses")
	for _, name := range s.HiddenByView {
		limits = append(limits, strict.Limit{
			Text: "not compared: " + name, Remedy: fmt.Sprintf("Put it in the config's VIEW, or accept this with runner.Omit(%q)", name),
		})
	}
	if c := tally.Choices; c != nil && c.LeftBounds > 0 {
		limits = append(limits, strict.Each(progress.Count(c.LeftBounds, "step")+" may have left the constraints", s.Model.Checks.Constraints,
			"Bound the spec's actions by guards instead")...)
	}
	return limits
}

// NeverChosen returns a line for each of the nearest outcomes that the code never chose, some for each action.
func NeverChosen(s *engine.Subject, tally engine.Tally) (lines []string) {
	const maxPerAction = 3
	if tally.Choices == nil {
		return nil
	}
	g, types := s.Graph, s.Model.Schema
	counts := make([]int, len(types.Actions))
	for _, move := range tally.Choices.NeverChosen {
		action := g.Label(move.Step).Action
		if counts[action]++; counts[action] > maxPerAction {
			continue
		}
		var before, changes []string
		for i, value := range g.Values.Values(g.State(move.Source)) {
			name := types.Variables[i].Name
			before = append(before, name+" = "+value.String())
			changes = append(changes, notation.Changes(name, value, g.Values.Value(g.State(move.Target)[i]))...)
		}
		if changes == nil {
			changes = []string{"no change"}
		}
		lines = append(lines, fmt.Sprintf("never chosen: %.200s with %.200s, from %.200s",
			notation.Label(g.Values, types, g.Label(move.Step)), strings.Join(changes, ", "), strings.Join(before, ", ")))
	}
	for action, count := range counts {
		if count > maxPerAction {
			lines = append(lines, fmt.Sprintf("never chosen: %d more of %s", count-maxPerAction, types.Actions[action].Name))
		}
	}
	return lines
}
