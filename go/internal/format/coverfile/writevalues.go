package coverfile

import (
	"github.com/tlacover/tlacover/go/internal/format/varint"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/values"
)

type valueWriter struct {
	varints
	table *values.Table
	// numbers has the number + 1 of each node that has been written, by the rank of its position.
	positions    *rankedSet
	numbers      []uint32
	nodes, words int
}

func newValueWriter(table *values.Table) valueWriter {
	positions := newBitset(table.Size())
	for node := range table.Nodes() {
		positions.add(node.Position())
	}
	return valueWriter{table: table, positions: positions.ranked(), numbers: make([]uint32, positions.count())}
}

// head writes what comes before the first state: the constants and the labels.
func (v *valueWriter) head(g *graph.Graph) {
	v.list(g.Constants, nil)
	for _, label := range g.Labels {
		v.uint(uint64(label.Action))
		v.list(label.Parameters, nil)
	}
}

func (v *valueWriter) list(refs, before []values.Ref) {
	for i, r := range refs {
		v.value(r, at(before, i))
	}
}

func (v *valueWriter) value(r, before values.Ref) {
	switch {
	case r == before:
		v.uint(codeSame)
	case r.IsSmallInt():
		v.uint(varint.Zigzag(int64(v.table.Int(r)))<<codeBits | codeSmallInt)
	default:
		if number := &v.numbers[v.positions.rank(r.Position())]; *number != 0 {
			v.uint(uint64(*number-1)<<codeBits | codeEarlier)
		} else {
			v.node(r, before)
			*number = uint32(v.nodes)
		}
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
		v.varints = append(v.varints, text...)
	default:
		head(uint64(len(words)))
		v.list(words, partsOf(v.table, before, kind))
	}
	v.nodes++
	v.words += 1 + len(words)
}
