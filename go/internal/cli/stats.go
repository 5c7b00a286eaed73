package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/internal/model/graph"
)

type stats struct {
	States  int `json:"states"`
	Initial int `json:"initial"`
	// Depth counts the states on the longest of the shortest paths, as TLC does.
	Depth int `json:"depth"`
	// Pairs counts distinct sources and targets, whatever the label.
	Pairs     int   `json:"pairs"`
	Edges     int   `json:"edges"`
	Ambiguous int   `json:"ambiguous"`
	Paths     int64 `json:"paths"`
	Steps     int64 `json:"steps"`
	// Actions counts the edges of each action.
	Actions map[string]int `json:"actions"`
	// Untaken has the places of the branches that no edge takes. It is null if they were not counted.
	Untaken []string          `json:"untaken"`
	Engines []string          `json:"engines"`
	Checks  *coverfile.Checks `json:"checks,omitempty"`
}

func statsCommand() *cobra.Command {
	var asJSON bool
	command := coverReader("stats FILE.cover", "Count a cover's states, edges, paths and steps", nil,
		func(command *cobra.Command, file *coverfile.File, g *graph.Graph) error {
			if asJSON {
				return json.NewEncoder(command.OutOrStdout()).Encode(count(file, g))
			}
			return count(file, g).print(command.OutOrStdout(), file, g)
		})
	command.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return command
}

func count(file *coverfile.File, g *graph.Graph) stats {
	s := stats{States: file.States, Initial: file.Initial, Edges: file.Edges, Paths: file.Paths, Steps: file.Steps, Depth: 1, Engines: file.Checks.FoundBy(), Checks: file.Checks}
	if file.Checks != nil && file.Checks.Branches != nil {
		s.Untaken = []string{}
		for _, branch := range file.Checks.Branches.Untaken {
			s.Untaken = append(s.Untaken, branch.Place)
		}
	}
	byAction := make([]int, len(file.Schema.Actions))
	var targets []uint32
	for state := range uint32(file.States) {
		first, end := g.FirstEdge[state], g.FirstEdge[state+1]
		for edge := first; edge < end; edge++ {
			byAction[g.Label(edge).Action]++
			if g.IsAmbiguous(state, edge) {
				s.Ambiguous++
			}
		}
		targets = append(targets[:0], g.Target[first:end]...)
		slices.Sort(targets)
		s.Pairs += len(slices.Compact(targets))
	}
	parents := g.Parents()
	for state := uint32(file.States - 1); parents[state] != state; state = parents[state] {
		s.Depth++
	}
	s.Actions = map[string]int{}
	for i, action := range file.Schema.Actions {
		s.Actions[action.Name] = byAction[i]
	}
	return s
}

func (s stats) print(out io.Writer, file *coverfile.File, g *graph.Graph) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "states\t%d\ninitial\t%d\ndepth\t%d\npairs\t%d\nedges\t%d\nambiguous\t%d\npaths\t%d\nsteps\t%d\n",
		s.States, s.Initial, s.Depth, s.Pairs, s.Edges, s.Ambiguous, s.Paths, s.Steps)
	fmt.Fprintln(table, "\nedges by action:")
	for _, action := range file.Schema.Actions {
		fmt.Fprintf(table, "  %s\t%d\n", action.Name, s.Actions[action.Name])
	}
	fmt.Fprintf(table, "\n%s\n", strings.ReplaceAll(file.Summary(g), "; ", "\n"))
	return table.Flush()
}
