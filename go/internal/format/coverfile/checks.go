package coverfile

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
)

// Checks say what was checked of a model, and what limits that.
type Checks struct {
	// Engines are those that found the graph: "native", "tlc" or both.
	Engines    []string `json:"engines,omitempty"`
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
		clause("only a sample, because of", c.Random) + clause("not tracked", c.Untracked) + clause("never fire", c.NeverFire) + c.soleEngine()
}

// FoundBy returns the engines. Without a word on them, as in the first release, it was TLC.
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
	return clause("checked by one engine only", c.FoundBy())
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
