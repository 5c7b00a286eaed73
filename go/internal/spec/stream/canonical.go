package stream

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tlacover/tlacover/go/internal/format/varint"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/internal/spec/streampb"
)

// ErrTooManyEdges is returned for a graph past what 32 bits can number.
var ErrTooManyEdges = errors.New("the model has more than 4,294,967,294 edges; use smaller bounds")

const unnumbered = math.MaxUint32

// A place tells where a state and its edges arrived, and what its number will be.
type place struct {
	arrival, batch, offset, number uint32
}

// Finish numbers the graph canonically, and returns it with the actions that its
// labels refer to. It uses up the builder.
func (b *Builder) Finish(verdict *streampb.Verdict) (*graph.Graph, []*streampb.Action, error) {
	if verdict.GetStates() != int64(b.NumStates()) {
		return nil, nil, fmt.Errorf("TLC found %d states but sent %d", verdict.GetStates(), b.NumStates())
	}
	g := &graph.Graph{Values: b.interner.Table, Width: b.width(), Constants: b.constants}
	b.interner.Seal()
	actions, err := b.rankLabels(g, verdict.GetActions())
	if err != nil {
		return nil, nil, err
	}
	places, numEdges, err := b.locate()
	if err != nil {
		return nil, nil, err
	}
	order := b.traverse(g, places, numEdges)
	if len(order) != len(places) {
		return nil, nil, errors.New("a state cannot be reached")
	}
	b.edges = nil
	for i, state := range b.Renumbered {
		b.Renumbered[i] = places[state].number
	}
	g.Dropped, err = b.numberDropped(places)
	if err != nil {
		return nil, nil, err
	}
	g.Variables = make([]values.Ref, 0, len(b.variables))
	for _, state := range order {
		g.Variables = append(g.Variables, b.state(places[state])...)
	}
	*b = Builder{}
	return g, actions, nil
}

func (b *Builder) state(p place) []values.Ref {
	return b.variables[int(p.arrival)*b.width():][:b.width()]
}

// rankLabels sorts the actions by name, and merges and sorts the workers' labels.
func (b *Builder) rankLabels(g *graph.Graph, byIndex []*streampb.Action) ([]*streampb.Action, error) {
	actions := slices.DeleteFunc(slices.Clone(byIndex), func(a *streampb.Action) bool { return a.GetName() == "" })
	slices.SortStableFunc(actions, CompareActions)
	actionRanks := make([]int, len(byIndex))
	for i, action := range byIndex {
		actionRanks[i] = slices.Index(actions, action)
	}

	var labels []rawLabel
	for _, w := range b.workers {
		for i, label := range w.labels {
			if label.action >= len(byIndex) || actionRanks[label.action] < 0 ||
				len(g.Values.Elements(label.parameters)) != len(byIndex[label.action].GetParameters()) {
				return nil, errors.New("a label fits no action")
			}
			w.labels[i].action = actionRanks[label.action]
		}
		labels = append(labels, w.labels...)
	}
	compare := func(a, b rawLabel) int {
		return cmp.Or(cmp.Compare(a.action, b.action), g.Values.Compare(a.parameters, b.parameters))
	}
	slices.SortFunc(labels, compare)
	labels = slices.Compact(labels)
	for _, label := range labels {
		parameters := slices.Clone(g.Values.Elements(label.parameters))
		g.Labels = append(g.Labels, graph.Label{Action: label.action, Parameters: parameters})
	}
	for _, w := range b.workers {
		for _, label := range w.labels {
			rank, _ := slices.BinarySearchFunc(labels, label, compare)
			w.ranks = append(w.ranks, uint32(rank))
		}
		w.droppedRanks = slices.Repeat([]uint32{unnumbered}, len(w.droppedLabels))
		for i, label := range w.droppedLabels {
			if label.action >= len(byIndex) {
				continue
			}
			if rank, found := slices.BinarySearchFunc(labels, rawLabel{actionRanks[label.action], label.parameters}, compare); found {
				w.droppedRanks[i] = uint32(rank)
			}
		}
	}
	return actions, nil
}

// locate checks that each state came once and was expanded once, and that its
// edges are in range. The result is indexed by the plugin's numbers.
func (b *Builder) locate() (places []place, numEdges int, err error) {
	places = make([]place, b.NumStates())
	for i := range places {
		places[i] = place{unnumbered, unnumbered, 0, unnumbered}
	}
	for arrival, number := range b.numbers {
		if int(number) >= len(places) || places[number].arrival != unnumbered {
			return nil, 0, fmt.Errorf("state %d is out of range or came twice", number)
		}
		places[number].arrival = uint32(arrival)
	}
	b.numbers = nil

	expanded := 0
	for i, batch := range b.edges {
		in := varint.NewReader(batch.data)
		for in.Len() > 0 {
			source := in.Below(len(places), "state")
			if in.Err() != nil || places[source].batch != unnumbered {
				return nil, 0, cmp.Or(in.Err(), fmt.Errorf("the edges of state %d came twice", source))
			}
			places[source].batch, places[source].offset = uint32(i), uint32(len(batch.data)-in.Len())
			expanded++
			for in.Below(len(batch.worker.ranks)+1, "label") != 0 {
				in.Below(len(places), "state")
				numEdges++
			}
		}
		if in.Err() != nil {
			return nil, 0, in.Err()
		}
	}
	if expanded != len(places) {
		return nil, 0, fmt.Errorf("TLC stopped early: it explored %d of the %d states that it found", expanded, len(places))
	}
	if numEdges >= unnumbered {
		return nil, 0, ErrTooManyEdges
	}
	return places, numEdges, nil
}

// traverse fills in the edges breadth first, and returns the plugin's number for each state.
func (b *Builder) traverse(g *graph.Graph, places []place, maxEdges int) []uint32 {
	byValue := func(x, y uint32) int { return g.Values.CompareAll(b.state(places[x]), b.state(places[y])) }
	order := append(make([]uint32, 0, len(places)), b.initial...)
	slices.SortFunc(order, byValue)
	for number, state := range order {
		places[state].number = uint32(number)
		g.Initial = append(g.Initial, uint32(number))
	}
	g.FirstEdge = make([]uint32, 1, len(places)+1)
	g.Target = make([]uint32, 0, maxEdges)
	g.EdgeLabel = make([]uint32, 0, maxEdges)

	var in varint.Reader
	var edges []uint64 // label << 32 | target
	for next := 0; next < len(order); next++ {
		source := places[order[next]]
		batch := b.edges[source.batch]
		in.Reset(batch.data[source.offset:])
		edges = edges[:0]
		for label := in.Uint(); label != 0; label = in.Uint() {
			edges = append(edges, uint64(batch.worker.ranks[label-1])<<32|in.Uint())
		}
		for _, edge := range sortEdges(edges, byValue) {
			target := &places[uint32(edge)]
			if target.number == unnumbered {
				target.number = uint32(len(order))
				order = append(order, uint32(edge))
			}
			g.Target = append(g.Target, target.number)
			g.EdgeLabel = append(g.EdgeLabel, uint32(edge>>32))
		}
		g.FirstEdge = append(g.FirstEdge, uint32(len(g.Target)))
	}
	return order
}

func (b *Builder) numberDropped(places []place) (dropped []graph.Attempt, err error) {
	for _, w := range b.workers {
		for in := varint.NewReader(w.dropped); in.Len() > 0; {
			state, label := in.Below(len(places), "state"), in.Below(len(w.droppedRanks), "label")
			if in.Err() != nil {
				return nil, in.Err()
			}
			if rank := w.droppedRanks[label]; rank != unnumbered {
				dropped = append(dropped, graph.Attempt{State: places[state].number, Call: rank})
			}
		}
	}
	slices.SortFunc(dropped, graph.Attempt.Compare)
	return slices.Compact(dropped), nil
}

// sortEdges drops repeats and orders by label, then by the target's value.
func sortEdges(edges []uint64, byValue func(x, y uint32) int) []uint64 {
	slices.Sort(edges)
	edges = slices.Compact(edges)
	for first := 0; first < len(edges); {
		end := first + 1
		for end < len(edges) && edges[end]>>32 == edges[first]>>32 {
			end++
		}
		if end-first > 1 {
			slices.SortFunc(edges[first:end], func(x, y uint64) int { return byValue(uint32(x), uint32(y)) })
		}
		first = end
	}
	return edges
}

// CompareActions gives the order of a schema's actions.
func CompareActions(a, b *streampb.Action) int {
	return cmp.Or(cmp.Compare(a.GetName(), b.GetName()), cmp.Compare(a.GetLocation(), b.GetLocation()))
}
