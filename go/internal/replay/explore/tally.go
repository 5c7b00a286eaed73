package explore

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/strict"
	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/replay/report"
)

// A Tally counts what was explored. States are distinct ones.
type Tally struct {
	Steps, Runs, States, Refusals int64
	// Searched counts the steps on the spec alone, which no driver has seen.
	Searched int64
	Deepest  int
	// Text sums it up.
	Text   string
	Limits []strict.Limit
	// Missed tells what --reach or --require-all-branches has asked for in vain, or is nil.
	Missed error
	// These are by action: the steps that were taken, the internal steps within those, and the calls that were refused.
	byAction, inChains, refusals []int64
	coverage                     machine.Coverage
}

func (t *Tally) makeRoom(actions, goals int) {
	t.byAction, t.inChains, t.refusals = make([]int64, actions), make([]int64, actions), make([]int64, actions)
	t.coverage = make(machine.Coverage, goals)
}

func (t *Tally) add(other Tally) {
	t.Steps, t.Runs, t.Deepest = t.Steps+other.Steps, t.Runs+other.Runs, max(t.Deepest, other.Deepest)
	t.Searched += other.Searched
	if t.byAction == nil {
		t.makeRoom(len(other.byAction), len(other.coverage))
	}
	t.coverage.Add(other.coverage)
	for i := range t.byAction {
		t.byAction[i] += other.byAction[i]
		t.inChains[i] += other.inChains[i]
		t.refusals[i] += other.refusals[i]
	}
}

func (x *exploration) sumUp() Tally {
	t, m, spec := x.tally, x.model, x.spec
	states := progress.Count(t.States, "distinct state")
	if t.States >= maxDistinct {
		states = fmt.Sprintf("at least %d distinct states", maxDistinct)
	}
	var counts, never, neverInternal []string
	var internal int64
	for i, action := range x.types.Actions {
		counts, internal = append(counts, fmt.Sprint(action.Name, " ", t.byAction[i]+t.inChains[i])), internal+t.inChains[i]
		// The code decides on internal steps, so one that it never takes is no limit of the test.
		own := slices.Index(x.methodOf, i)
		switch isInternal := action.HasNoMethod && own >= 0 && m.MayHaveRole(own, graph.Internal); {
		case isInternal && t.byAction[i]+t.inChains[i] == 0:
			neverInternal = append(neverInternal, action.Name)
		case !isInternal && t.byAction[i] == 0:
			never = append(never, action.Name)
		}
	}
	// A test that explores has asked for a sample, by one engine and without temporal properties, so those are no limits.
	s := report.Summary{Limits: append(m.initialLimits(), strict.Each("never taken", never, "Check its guard and the config's bounds, or give more runner.Steps")...)}
	s.Note(true, "explored a random sample, not every behaviour: %s and %s in %s, the longest with %s, under the seed %d",
		progress.Count(t.Steps, "step"), states, progress.Count(t.Runs, "run"), progress.Count(t.Deepest, "step"), x.Seed)
	s.Note(t.Searched > 0, "chosen with %s on the spec alone", progress.Count(t.Searched, "more step"))
	s.Note(spec.HasInternalSteps(), "the calls stood for %s too", progress.Count(internal, "internal step"))
	s.Note(neverInternal != nil, "internal steps never taken: %s", strings.Join(neverInternal, ", "))
	s.Note(never != nil, "never taken: %s", strings.Join(never, ", "))
	count := m.Count(t.coverage)
	s.Note(true, "%s", count)
	// No shard knows what the others have done, and only the first is sure to have a part that searches.
	if x.options.Shard.Index == 0 {
		t.Missed = count.Check(spec.RequiresAllBranches, "an exploration of "+progress.Count(t.Steps, "step"),
			"Check the guards on the way there and the config's bounds, give more runner.Steps")
	}
	s.Note(x.options.Shard.Index > 0 && m.hasDemands(), "shard 1 checks --reach and --require-all-branches")
	s.Note(len(m.initial) > maxInitial, fewInitial, maxInitial)
	t.Refusals = s.AddRefusals(m.subject, t.refusals, func(int) bool { return false })
	s.AddComparisons(m.subject)
	s.Note(x.options.FollowsChoices, "the code made its own choices")
	s.Note(m.subject.Omitted != nil, "not compared: %s", strings.Join(m.subject.Omitted, " "))
	s.Note(true, "%s; deadlock: %s", m.Checked(), map[bool]string{true: "checked", false: "not checked"}[spec.Tree.Deadlock])
	bounds := slices.Concat(spec.Tree.Constraints, spec.Tree.ActionConstraints)
	s.Note(len(bounds) > 0, "within the constraints: %s", spec.Names(bounds...))
	s.Note(true, "checked by one engine only: native")
	t.Text, t.Limits = strings.Join(s.Notes, "; ")+"\n  steps by action: "+strings.Join(counts, ", "), s.Limits
	return t
}

const fewInitial = "only from the first %d initial states"

func (m *model) initialLimits() []strict.Limit {
	if len(m.initial) <= maxInitial {
		return nil
	}
	return []strict.Limit{{Text: fmt.Sprintf(fewInitial, maxInitial), Remedy: "Give the config fewer", Name: "initial states"}}
}
