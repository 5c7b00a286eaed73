package steps

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/eval/tree"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/values"
)

var errUnknownEdge = errors.New("tlacover's own evaluator does not find a step that TLC has found, so it cannot tell whether that is a call; " +
	"make the cover with --engine both to see where they differ")

// RolesOf returns those of the edges of the spec's graph. Marks that only name actions need no evaluator, unless that is asked for.
func (s *Spec) RolesOf(ctx context.Context, g *graph.Graph, mustEvaluate bool) ([]graph.Role, error) {
	roles := make([]graph.Role, len(g.Target))
	if !mustEvaluate && !slices.ContainsFunc(slices.Concat(s.Tree.Internal, s.Tree.Environment), func(m tree.Mark) bool { return m.Symbol != 0 }) {
		for edge := range roles {
			switch name := s.Tree.Actions[s.Actions[g.Label(uint32(edge)).Action]].Name; {
			case slices.Contains(s.Schema.Environment, name):
				roles[edge] = graph.Environment
			case slices.Contains(s.Schema.Internal, name):
				roles[edge] = graph.Internal
			}
		}
		return roles, nil
	}
	var stop atomic.Bool
	defer context.AfterFunc(ctx, func() { stop.Store(true) })()
	stepper, err := s.NewStepper(&stop)
	m := edgeMarker{Stepper: stepper, graph: g, imported: map[values.Ref]V{}, found: map[edgeKey]graph.Role{}}
	for state := uint32(0); int(state) < g.NumStates() && err == nil && !stop.Load(); state++ {
		err = m.mark(state, roles)
	}
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	return roles, err
}

// An edgeMarker finds each state's steps again, since under a VIEW an edge's target need not be the state that its step leads to.
type edgeMarker struct {
	*Stepper
	graph    *graph.Graph
	imported map[values.Ref]V
	found    map[edgeKey]graph.Role
}

// An edgeKey has the variables that a VIEW shows, with the result.
type edgeKey struct {
	action int
	target V
}

func (m *edgeMarker) mark(state uint32, roles []graph.Role) error {
	g, source := m.graph, m.columnsOf(state, heap.False)
	clear(m.found)
	err := m.Try(func(on *Stepper) {
		on.Load(source)
		on.Seek(machine.Goal{Action: machine.AnyAction}, func(label V) bool {
			m.found[m.keyOf(m.Words(label)[0].Small(), slices.Clone(on.Next()))] = on.Role(label)
			return true
		})
	})
	for edge := g.FirstEdge[state]; edge < g.FirstEdge[state+1] && err == nil; edge++ {
		result, label := heap.None, g.Label(edge)
		if m.ResultColumn >= 0 {
			result = m.valueOf(label.Result())
		}
		role, isFound := m.found[m.keyOf(m.Actions[label.Action], m.columnsOf(g.Target[edge], result))]
		if !isFound {
			return errUnknownEdge
		}
		roles[edge] = role
	}
	return err
}

func (m *edgeMarker) keyOf(action int, columns []V) edgeKey {
	columns = columns[:len(m.Tree.Variables)]
	for i := range columns {
		if slices.Contains(m.Hidden, m.Columns[i].Name) {
			columns[i] = heap.False
		}
	}
	return edgeKey{action, m.Make(heap.Sequence, columns...)}
}

func (m *edgeMarker) columnsOf(state uint32, result V) (columns []V) {
	for _, r := range m.graph.State(state) {
		columns = append(columns, m.valueOf(r))
	}
	if m.ResultColumn >= 0 {
		columns = slices.Insert(columns, m.ResultColumn, result)
	}
	return columns
}

func (m *edgeMarker) valueOf(r values.Ref) V {
	v, isKnown := m.imported[r]
	if !isKnown {
		v = m.Import(m.graph.Values.Value(r))
		m.imported[r] = v
	}
	return v
}
