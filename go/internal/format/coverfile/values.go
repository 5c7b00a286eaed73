package coverfile

import (
	"errors"
	"math"

	"github.com/tlacover/tlacover/go/internal/format/varint"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/values"
)

func at(refs []values.Ref, i int) values.Ref {
	if i < len(refs) {
		return refs[i]
	}
	return values.Absent
}

// partsOf returns the words of the parent's value, if it is a node of the same kind.
func partsOf(table *values.Table, before values.Ref, kind values.Kind) []values.Ref {
	if before == values.Absent || table.Kind(before) != kind {
		return nil
	}
	return table.Words(before)
}

// readValues fills in the values of a graph.
func (f *File) readValues(g *graph.Graph) error {
	g.Values, g.Width = values.NewTable(f.ValueWords), len(f.Schema.Variables)
	g.Variables = make([]values.Ref, 0, f.States*g.Width)
	v := valueReader{table: g.Values, nodes: make([]values.Ref, 0, f.nodes)}
	var z inflater
	for index, b := range f.blocks {
		data, err := z.section(f, b.valueSection)
		if err != nil {
			return err
		}
		v.in.Reset(data)
		if index == 0 {
			v.head(g, &f.Header)
		}
		for state, parent := b.firstState, 0; state < b.endState() && v.in.Err() == nil; state++ {
			var before []values.Ref
			if state >= f.Initial {
				parent += v.in.Below(state-parent, "parent")
				before = g.State(uint32(parent))
			}
			g.Variables = v.list(g.Variables, g.Width, before, 0)
		}
		if f.hasBlocks() && len(v.nodes) != b.endNode() {
			v.in.Fail(errNodeCount)
		}
		if err := v.in.Close(); err != nil {
			return err
		}
	}
	return g.Values.Err()
}

var errNodeCount = errors.New("a block has the wrong number of values")

type valueReader struct {
	in    varint.Reader
	table *values.Table
	nodes []values.Ref
	// kept has the numbers of the nodes that are read, unless all are.
	kept *rankedSet
	// The words of the node being read, for each depth.
	scratch [values.MaxDepth][]values.Ref
}

// head reads the constants and the labels.
func (v *valueReader) head(g *graph.Graph, header *Header) {
	s := header.Schema
	g.Constants = v.list(nil, len(s.Constants), nil, 0)
	for range header.Labels {
		action := v.in.Below(len(s.Actions), "action")
		if v.in.Err() != nil {
			return
		}
		parameters := v.list(nil, len(s.Actions[action].Parameters), nil, 0)
		g.Labels = append(g.Labels, graph.Label{Action: action, Parameters: parameters})
	}
	if s.ResultName() != "" && v.in.Err() == nil {
		g.GroupByCall()
	}
}

// zero stands in for a value after an error.
const zero values.Ref = 1

func (v *valueReader) list(refs []values.Ref, count int, before []values.Ref, depth int) []values.Ref {
	for i := range count {
		head := v.in.Uint()
		if head == codeSame && i < len(before) {
			refs = append(refs, before[i])
		} else if refs = append(refs, v.value(head, at(before, i), depth)); v.in.Err() != nil {
			break
		}
	}
	return refs
}

func (v *valueReader) value(head uint64, before values.Ref, depth int) values.Ref {
	payload := head >> codeBits
	switch head & (1<<codeBits - 1) {
	case codeSmallInt:
		if r, ok := values.SmallInt(varint.Unzigzag(payload)); ok {
			return r
		}
	case codeEarlier:
		if v.kept != nil {
			payload = uint64(v.kept.rank(int(payload)))
		}
		if payload < uint64(len(v.nodes)) {
			return v.nodes[payload]
		}
	case codeNode:
		if r := v.node(values.Kind(payload&(1<<kindBits-1)), payload>>kindBits, before, depth); r != values.Absent {
			v.nodes = append(v.nodes, r)
			return r
		}
	}
	v.in.Fail(errors.New("a value is malformed"))
	return zero
}

func (v *valueReader) node(kind values.Kind, size uint64, before values.Ref, depth int) values.Ref {
	switch {
	case kind == values.Bool && size <= 1, kind == values.Int && size <= math.MaxUint32:
		return v.table.Append(kind, values.Ref(size))
	case kind == values.String, kind == values.ModelValue:
		return v.table.AppendText(kind, string(v.in.Bytes(size)))
	case kind < values.Set || depth == values.MaxDepth:
		return values.Absent
	}
	words := v.list(v.scratch[depth][:0], v.in.Count(size), partsOf(v.table, before, kind), depth+1)
	v.scratch[depth] = words
	if kind == values.Function &&
		(len(words) < 2 || v.table.Kind(words[0]) != values.Set || len(v.table.Words(words[0])) != len(words)-1) {
		return values.Absent
	}
	return v.table.Append(kind, words...)
}
