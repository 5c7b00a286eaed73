package covering

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/tlacover/tlacover/go/internal/model/notation"
	"github.com/tlacover/tlacover/go/internal/model/strict"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/replay/covering/choices"
	"github.com/tlacover/tlacover/go/internal/replay/walk"
)

// followChoices makes every call in every state that the code's choices lead to.
func (s *Session) followChoices() (Tally, error) {
	options := choices.Options{Refusable: s.refusable, Shard: s.Shard, TakesPairs: s.file.Checks.EdgePairs > 0}
	if s.HasInternalSteps {
		// No call's outcome is known before it is made, so each shard must make them all.
		options.Shard = walk.OnlyShard
	}
	tally, err := s.followPlan(choices.NewPlan(s.Subject, s.graph, options))
	if err == nil && tally.Steps == 0 && s.Shard != walk.OnlyShard {
		// A shard too many repeats the others' work: replaying nothing must never pass.
		options.Shard = walk.OnlyShard
		return s.followPlan(choices.NewPlan(s.Subject, s.graph, options))
	}
	return tally, err
}

func (s *Session) followPlan(plan *choices.Plan) (Tally, error) {
	s.progress.Status("following the code's choices")
	var first *walk.Fault
	s.WalkAtOnce(s.Workers, plan.TakeTrips, func(f *walk.Fault) {
		plan.Stop()
		first = cmp.Or(first, f)
	})
	if first != nil && !first.IsOnTrace {
		return Tally{}, first.Cause
	}
	if first != nil {
		return Tally{}, s.explain(first, fmt.Sprintf("step %d of a path that the code chose", first.Trace.Len()), nil)
	}
	found, err := plan.Tally(len(s.Schema.Actions))
	if err != nil {
		return Tally{}, fmt.Errorf("runner.FollowChoices: %w", err)
	}
	tally := Tally{Edges: found.Taken, Paths: found.Trips, Steps: found.Steps, NeverChosen: int64(len(found.NeverChosen))}
	s.countRefusals(&tally, found.Refusals)
	tally.Note(s.HasInternalSteps, "its calls stood for %s too", progress.Count(found.InternalSteps, "internal step"))
	tally.Note(s.HasInternalSteps && s.Shard != walk.OnlyShard, "with internal steps, every shard does all the work")
	tally.Note(found.Shortsighted > 0, "in %s, calls were looked for only in the nearest %d that internal steps lead to", progress.Count(found.Shortsighted, "state"), walk.MaxLookahead)
	tally.Note(true, "the code never chose %s", progress.Count(tally.NeverChosen, "outcome"))
	tally.Note(found.Unreached > 0 && s.Shard == walk.OnlyShard, "its choices never led to %s", progress.Count(found.Unreached, "more edge"))
	tally.Note(found.Undecided > 0, "the omitted variables hide whether it took %s", progress.Count(found.Undecided, "edge"))
	tally.Note(found.LeftBounds > 0 && s.HasInternalSteps, "%s left the constraints, where the evaluator alone checked the outcome", progress.Count(found.LeftBounds, "call"))
	if found.LeftBounds > 0 && !s.HasInternalSteps {
		text := progress.Count(found.LeftBounds, "step") + " may have left the constraints"
		tally.Note(true, "%s, and could not be checked", text)
		tally.Limits = append(tally.Limits, strict.Each(text, s.file.Checks.Constraints, "Bound the spec's actions by guards instead")...)
	}
	tally.Note(s.file.Checks.EdgePairs > 0, "pairs of edges were taken only where its choices led")
	tally.Details = s.describeNeverChosen(found.NeverChosen)
	return s.complete(tally), nil
}

// describeNeverChosen returns a line for each of the nearest outcomes that the code never chose, some for each action.
func (s *Session) describeNeverChosen(moves []choices.Move) (lines []string) {
	const maxPerAction = 3
	counts := make([]int, len(s.Schema.Actions))
	for _, move := range moves {
		step := trace.StepOf(s.graph, move.Source, move.Edge)
		counts[step.Label.Action]++
		if counts[step.Label.Action] > maxPerAction {
			continue
		}
		var before, changes []string
		for i, value := range s.Values.Values(s.graph.State(move.Source)) {
			name := s.Schema.Variables[i].Name
			before = append(before, name+" = "+value.String())
			changes = append(changes, notation.Changes(name, value, s.Values.Value(step.State[i]))...)
		}
		lines = append(lines, fmt.Sprintf("never chosen: %s with %s, from %s", notation.Cut(s.Label(&step), 200),
			notation.Cut(cmp.Or(strings.Join(changes, ", "), "no change"), 200), notation.Cut(strings.Join(before, ", "), 200)))
	}
	for action, count := range counts {
		if count > maxPerAction {
			lines = append(lines, fmt.Sprintf("never chosen: %d more of %s", count-maxPerAction, s.Schema.Actions[action].Name))
		}
	}
	return lines
}
