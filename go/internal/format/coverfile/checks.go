package coverfile

import (
	"cmp"
	"strings"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
)

// Checks say what TLC checked of a model, and what limits that.
type Checks struct {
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
}

// String gives the checks on one line. It always speaks of invariants, properties and deadlock.
func (c *Checks) String() string {
	deadlock := "checked"
	if !c.Deadlock {
		deadlock = "not checked"
	}
	return "invariants: " + cmp.Or(strings.Join(c.Invariants, ", "), "none") +
		"; properties: " + cmp.Or(strings.Join(c.Properties, ", "), "none") +
		clause("in initial states only", c.InitialOnly) + clause("postconditions", c.Postconditions) +
		"; deadlock: " + deadlock + clause("within the constraints", c.Constraints) +
		clause("only a sample, because of", c.Random) + clause("not tracked", c.Untracked) + clause("never fire", c.NeverFire)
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
