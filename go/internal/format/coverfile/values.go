package coverfile

import (
	"errors"
	"math"

	"github.com/tlacover/tlacover/go/internal/format/varint"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/values"
)

// writeValues writes the constants, the labels and the states. A step changes
// little, so each state is written as it differs from its parent.
func writeValues(w *writer, g *graph.Graph) (size int64, words int) {
	v := valueWriter{writer: w, table: g.Values, numbers: make([]uint32, g.Values.Size())}
	v.list(g.Constants, nil)
	for _, label := range g.Labels {
		w.uint(uint64(label.Action))
		v.list(label.Parameters, nil)
	}
	previous := uint32(0)
	for state, parent := range g.Parents() {
		var before []values.Ref
		if int(parent) != state {
			w.uint(uint64(parent - previous))
			before, previous = g.State(parent), parent
		}
		v.list(g.State(uint32(state)), before)
	}
	return w.endSection(), v.words
}

type valueWriter struct {
	*writer
	table *values.Table
	// The number + 1 of each node that has been written, by its position.
	numbers      []uint32
	nodes, words int
}

func (v *valueWriter) list(refs, before []values.Ref) {
	for i, r := range refs {
		v.value(r, at(before, i))
	}
}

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

func (v *valueWriter) value(r, before values.Ref) {
	switch {
	case r == before:
		v.uint(codeSame)
	case r.IsSmallInt():
		v.uint(varint.Zigzag(int64(v.table.Int(r)))<<codeBits | codeSmallInt)
	case v.numbers[r.Position()] != 0:
		v.uint(uint64(v.numbers[r.Position()]-1)<<codeBits | codeEarlier)
	default:
		v.node(r, before)
	}
}

func (v *valueWriter) node(r, before values.Ref) {
	kind, words := v.table.Kind(r), v.table.Words(r)
	head := func(size uint64) { v.uint((size<<kindBits|uint64(kind))<<codeBits | codeNode) }
	switch kind {
	case values.Bool, values.Int:
		head(uint64(words[0]))
	case values.String, values.ModelValue:
		text := v.table.Text(r)
		head(uint64(len(text)))
		v.pending = append(v.pending, text...)
	default:
		head(uint64(len(words)))
		v.list(words, partsOf(v.table, before, kind))
	}
	v.nodes++
	v.words += 1 + len(words)
	v.numbers[r.Position()] = uint32(v.nodes)
}

// readValues fills in the values of a graph.
func readValues(data []byte, g *graph.Graph, header *Header) error {
	in := varint.NewReader(data)
	g.Values = values.NewTable(max(0, min(header.ValueWords, 2*len(data))))
	v := valueReader{in: in, table: g.Values}
	s := header.Schema
	g.Constants = v.list(nil, len(s.Constants), nil, 0)
	for range header.Labels {
		action := in.Below(len(s.Actions), "action")
		if in.Err() != nil {
			return in.Err()
		}
		parameters := v.list(nil, len(s.Actions[action].Parameters), nil, 0)
		g.Labels = append(g.Labels, graph.Label{Action: action, Parameters: parameters})
	}
	g.Width = len(s.Variables)
	g.Variables = make([]values.Ref, 0, in.Count(uint64(header.States)*uint64(g.Width)))
	for state, parent := 0, 0; state < header.States && in.Err() == nil; state++ {
		var before []values.Ref
		if state >= header.Initial {
			parent += in.Below(state-parent, "parent")
			before = g.State(uint32(parent))
		}
		g.Variables = v.list(g.Variables, g.Width, before, 0)
	}
	return errors.Join(in.Close(), g.Values.Err())
}

type valueReader struct {
	in    *varint.Reader
	table *values.Table
	nodes []values.Ref
	// The words of the node being read, for each depth.
	scratch [values.MaxDepth][]values.Ref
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
