package explore

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/model/strict"
	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/replay/engine"
	"github.com/tlacover/tlacover/go/internal/replay/report"
)

// A Tally counts what was explored. States are distinct ones.
type Tally struct {
	Steps, Runs, States int64
	Deepest             int
	// ByAction counts the steps that were taken, and Refusals those that were refused.
	ByAction, Refusals []int64
	Omitted            []string
	Summary            string
	Limits             []strict.Limit
}

func (t *Tally) add(other Tally) {
	t.Steps, t.Runs, t.Deepest = t.Steps+other.Steps, t.Runs+other.Runs, max(t.Deepest, other.Deepest)
	if t.ByAction == nil {
		t.ByAction, t.Refusals = make([]int64, len(other.ByAction)), make([]int64, len(other.Refusals))
	}
	for i := range t.ByAction {
		t.ByAction[i] += other.ByAction[i]
		t.Refusals[i] += other.Refusals[i]
	}
}

func (x *exploration) sumUp() string {
	t, w, spec := x.tally, x.by, x.spec
	states := progress.Count(t.States, "distinct state")
	if t.States >= maxDistinct {
		states = fmt.Sprintf("at least %d distinct states", maxDistinct)
	}
	parts := []string{fmt.Sprintf("explored a random sample, not every behaviour: %s and %s in %s, the longest with %s, under the seed %d",
		progress.Count(t.Steps, "step"), states, progress.Count(t.Runs, "run"), progress.Count(t.Deepest, "step"), x.Seed)}
	add := func(applies bool, part string) {
		if applies {
			parts = append(parts, part)
		}
	}
	var counts, never []string
	for i, action := range x.types.Actions {
		if counts = append(counts, fmt.Sprint(action.Name, " ", t.ByAction[i])); t.ByAction[i] == 0 {
			never = append(never, action.Name)
		}
	}
	add(never != nil, "never taken: "+strings.Join(never, ", "))
	add(len(w.initial) > maxInitial, fmt.Sprintf("only from the first %d initial states", maxInitial))
	parts = append(parts, report.Additions(w.subject, engine.Tally{Refusals: t.Refusals})...)
	add(x.options.FollowsChoices, "the code made its own choices")
	add(w.subject.Omitted != nil, "not compared: "+strings.Join(w.subject.Omitted, " "))
	parts = append(parts, w.Checked(), map[bool]string{true: "deadlock: checked", false: "deadlock: not checked"}[spec.Tree.Deadlock])
	bounds := slices.Concat(spec.Tree.Constraints, spec.Tree.ActionConstraints)
	add(len(bounds) > 0, "within the constraints: "+spec.Names(bounds...))
	x.tally.Limits = append(w.limits(t.Refusals), strict.Each("never taken", never, "Check its guard and the config's bounds, or give more runner.Steps")...)
	x.tally.Omitted = w.subject.Omitted
	return strings.Join(append(parts, "checked by one engine only: native"), "; ") + "\n  steps by action: " + strings.Join(counts, ", ")
}

// limits leaves out what any exploration has: it is a sample, by one engine, and checks no temporal property.
func (w *walker) limits(refusals []int64) []strict.Limit {
	limits := report.Limits(w.subject, engine.Tally{Refusals: refusals})
	if len(w.initial) > maxInitial {
		limits = append(limits, strict.Limit{
			Text: fmt.Sprintf("only from the first %d initial states", maxInitial), Remedy: "Give the config fewer", Name: "initial states",
		})
	}
	return limits
}
