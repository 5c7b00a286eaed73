package validate

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/tlacover/tlacover/go/internal/model/branches"
	"github.com/tlacover/tlacover/go/internal/model/notation"
	"github.com/tlacover/tlacover/go/internal/model/strict"
	"github.com/tlacover/tlacover/go/internal/progress"
)

// A Tally tells of a trace that is accepted.
type Tally struct {
	// Events counts all of them. The others count those that name an action, give a variable, do neither, or have no end.
	Events, Named, Changing, Blank, Unfinished int64
	Searched                                   int64
	// Notes tell what was checked, and what was not.
	Notes []string
	// Limits are those of the notes that a strict pass may not have.
	Limits []strict.Limit
}

// AddCaveat notes that nothing tells whether the prepared spec is stale, unless the caveat is "".
func (t *Tally) AddCaveat(caveat string) {
	if caveat != "" {
		t.addLimit(strict.Limit{Text: caveat, Remedy: "Make it again with `tlacover prepare`, and keep the .inputs file beside it", Name: "unrecorded"})
	}
}

func (t *Tally) addLimit(limit strict.Limit) {
	t.Notes, t.Limits = append(t.Notes, limit.Text), append(t.Limits, limit)
}

// String sums it up.
func (t Tally) String() string {
	parts := []string{fmt.Sprintf("a behaviour explains %s, of which %d name an action and %d give a variable",
		progress.Count(t.Events, "event"), t.Named, t.Changing)}
	if t.Unfinished > 0 {
		parts = append(parts, fmt.Sprintf("events without an end, which need not have happened: %d", t.Unfinished))
	}
	return strings.Join(append(parts, t.Notes...), "; ")
}

func (r *run) sumUp(taken *branches.Count) Tally {
	t := r.tally
	t.Searched = r.searched
	list := func(what string, names []string) {
		if slices.Sort(names); len(names) > 0 {
			t.Notes = append(t.Notes, what+": "+notation.Cut(strings.Join(slices.Compact(names), ", "), 400))
		}
	}
	if t.Blank > 0 {
		t.addLimit(strict.Limit{
			Text:   fmt.Sprintf("events that say nothing, and may be any step: %d, the first at %s", t.Blank, r.firstBlank),
			Remedy: `Give each an "event" or a variable`, Name: "any-step",
		})
	}
	var ignored, unnamed []string
	chatter := 0
	for _, l := range r.lanes {
		if l.reader.Damage != "" {
			t.addLimit(strict.Limit{Text: l.reader.Damage, Remedy: "Let the run flush and close its trace", Name: "cut-file"})
		}
		chatter += l.reader.Chatter
		for _, key := range l.reader.Ignored {
			ignored = append(ignored, strconv.Quote(key))
		}
	}
	for i, index := range r.Actions {
		if name := r.Spec.Tree.Actions[index].Name; !r.named[name] && !r.Schema.Actions[i].HasNoMethod && t.Named > 0 {
			unnamed = append(unnamed, name)
		}
	}
	if chatter > 0 {
		t.Notes = append(t.Notes, fmt.Sprintf("lines that are no events: %d", chatter))
	}
	t.Limits = append(t.Limits, strict.Each("temporal property not checked", r.Temporal, "A trace cannot show it, so take it out of this config")...)
	list("keys that were ignored", ignored)
	list("names that are no actions, whose steps were found by their states", slices.Collect(maps.Keys(r.unknown)))
	list("actions that no event names", unnamed)
	if r.HasInternalSteps() {
		t.Notes = append(t.Notes, fmt.Sprintf("internal steps that no event names: %d", r.end.history.internal))
	}
	if len(r.Spec.Tree.Environment) > 0 {
		t.Notes = append(t.Notes, fmt.Sprintf("environment steps that no event names: %d", r.end.history.environment))
	}
	t.Notes = append(t.Notes, taken.String(), r.Checked())
	if bounds := slices.Concat(r.Spec.Tree.Constraints, r.Spec.Tree.ActionConstraints); len(bounds) > 0 {
		t.Notes = append(t.Notes, "constraints that were not applied: "+r.Spec.Names(bounds...))
	}
	return t
}
