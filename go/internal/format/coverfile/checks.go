package coverfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/model/branches"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/strict"
	"github.com/tlacover/tlacover/go/internal/progress"
)

// Checks say what was checked of a model, and what limits that.
type Checks struct {
	// Engines are those that found the graph: "native", "tlc" or both.
	Engines []string `json:"engines,omitempty"`
	// Chosen is the user's choice of engine, if that was "tlc" or "audit". It tells a choice from a fall-back.
	Chosen string `json:"chosen,omitempty"`
	// Audited counts the states in which TLC has confirmed the evaluator's steps.
	Audited    int      `json:"audited,omitempty"`
	Invariants []string `json:"invariants,omitempty"`
	Properties []string `json:"properties,omitempty"`
	// InitialOnly are the config's other properties, which speak only of initial states.
	InitialOnly    []string `json:"initialOnly,omitempty"`
	Postconditions []string `json:"postconditions,omitempty"`
	Deadlock       bool     `json:"deadlock"`
	Constraints    []string `json:"constraints,omitempty"`
	// Random are the operators that make the graph a sample.
	Random []string `json:"random,omitempty"`
	// Untracked is what the spec read, in which a change cannot be noticed.
	Untracked []string `json:"untracked,omitempty"`
	NeverFire []string `json:"neverFire,omitempty"`
	// Branches is nil if the evaluator has not found the graph, or the cover is older than this field.
	Branches *branches.Count `json:"branches,omitempty"`
	// EdgePairs counts the pairs of consecutive edges, if the paths take them all.
	EdgePairs int64 `json:"edgePairs,omitempty"`
}

// String gives the checks on one line. It always speaks of invariants, properties and deadlock.
func (c *Checks) String() string {
	deadlock := "checked"
	if !c.Deadlock {
		deadlock = "not checked"
	}
	pairs := ""
	if c.EdgePairs > 0 {
		pairs = fmt.Sprintf("pairs of consecutive edges: %d; ", c.EdgePairs)
	}
	return pairs + "invariants: " + cmp.Or(strings.Join(c.Invariants, ", "), "none") +
		"; properties: " + cmp.Or(strings.Join(c.Properties, ", "), "none") +
		clause("in initial states only", c.InitialOnly) + clause("postconditions", c.Postconditions) +
		"; deadlock: " + deadlock + clause("within the constraints", c.Constraints) +
		clause("only a sample, because of", c.Random) + clause("not tracked", c.Untracked) + clause("never fire", c.NeverFire) +
		"; " + c.Branches.String() + c.soleEngine()
}

// FoundBy returns the engines. A cover that does not name them was made by TLC.
func (c *Checks) FoundBy() []string {
	if c == nil || len(c.Engines) == 0 {
		return []string{"tlc"}
	}
	return c.Engines
}

func (c *Checks) soleEngine() string {
	if len(c.FoundBy()) > 1 {
		return ""
	}
	text := clause("checked by one engine only", c.FoundBy())
	if c.Chosen == "audit" {
		text += "; " + progress.Audited(c.Audited)
	}
	return text
}

func clause(title string, names []string) string {
	if len(names) == 0 {
		return ""
	}
	return "; " + title + ": " + strings.Join(names, ", ")
}

// Summary gives a model's checks, or what its graph shows if the cover does not have them.
func (m *Model) Summary(g *graph.Graph) string {
	if m.Checks == nil {
		return "this cover does not say what TLC checked" + clause("never fire", NeverFire(m.Schema, g))
	}
	return m.Checks.String()
}

// Limits returns those of the summary that neither the config nor --engine has asked for.
func (c *Checks) Limits() []strict.Limit {
	if c == nil {
		return []strict.Limit{{Text: "this cover does not say what TLC checked", Remedy: "Make it again, with `go generate` or `tlacover cover`"}}
	}
	limits := slices.Concat(
		strict.Each("in initial states only", c.InitialOnly, "Name it as an INVARIANT in the config, or give it a temporal operator"),
		strict.Each("only a sample, because of", c.Random, `Replace it with \E over all its outcomes`),
		strict.Each("not tracked", c.Untracked, "Give the spec a constant or a data file in its place"),
		strict.Each("never fire", c.NeverFire, "Check its guard and the config's bounds"))
	// The evaluator works alone only by choice, unless its audit could not be done.
	if engines := c.FoundBy(); len(engines) == 1 && engines[0] != cmp.Or(c.Chosen, "native") && c.Audited == 0 {
		limits = append(limits, strict.Limit{
			Text:   "checked by one engine only: " + engines[0],
			Remedy: "Remove what `tlacover cover --force` says the other cannot check, or make the cover with --engine " + engines[0] + " (engine in Bazel)",
		})
	}
	return limits
}

// NeverFire returns the actions that have no edge.
func NeverFire(s *schema.Schema, g *graph.Graph) (names []string) {
	fires := make([]bool, len(s.Actions))
	for _, label := range g.Labels {
		fires[label.Action] = true
	}
	for i, action := range s.Actions {
		if !fires[i] {
			names = append(names, action.Name)
		}
	}
	return names
}
