// Package branches tells how much of a spec's Next a test has gone through.
//
// A branch is a disjunct, or an arm of IF or CASE, on the way from Next to its primed variables.
package branches

import (
	"errors"
	"fmt"
	"strings"
)

// A Branch is one that a summary names.
type Branch struct {
	// Place is FILE:LINE:COLUMN.
	Place string `json:"place"`
	// Name is the action that the branch calls, or else "in" and the definition that holds it.
	Name string `json:"name"`
}

// A Count sums up the branches, and the definitions that --reach names. It is nil where nothing was counted.
type Count struct {
	Total     int      `json:"total"`
	Untaken   []Branch `json:"untaken,omitempty"`
	Reached   []string `json:"reached,omitempty"`
	Unreached []string `json:"unreached,omitempty"`
}

// String gives the clauses for a summary.
func (c *Count) String() string {
	if c == nil {
		return "branches: not counted"
	}
	text := fmt.Sprintf("branches: %d of %d taken", c.Total-len(c.Untaken), c.Total)
	if len(c.Untaken) > 0 {
		text += "; untaken: " + c.untaken(", ")
	}
	if len(c.Reached) > 0 {
		text += "; reached: " + strings.Join(c.Reached, ", ")
	}
	return text
}

func (c *Count) untaken(separator string) string {
	names := make([]string, len(c.Untaken))
	for i, branch := range c.Untaken {
		names[i] = branch.Place + " (" + branch.Name + ")"
	}
	return strings.Join(names, separator)
}

// Check returns an error if a definition was not reached or, with requiresAll, a branch was not taken.
// The subject is such as "the cover", and the remedy is a sentence without its full stop.
func (c *Count) Check(requiresAll bool, subject, remedy string) error {
	var problems []error
	if len(c.Unreached) > 0 {
		problems = append(problems, fmt.Errorf("%s never reaches %s\n%s, or drop --reach (reach in Bazel)",
			subject, strings.Join(c.Unreached, ", "), remedy))
	}
	if requiresAll && len(c.Untaken) > 0 {
		problems = append(problems, fmt.Errorf("%s never takes these branches:\n  %s\n%s, or drop --require-all-branches (require_all_branches in Bazel)",
			subject, c.untaken("\n  "), remedy))
	}
	return errors.Join(problems...)
}
