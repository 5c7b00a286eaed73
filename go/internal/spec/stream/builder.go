package stream

import (
	"cmp"
	"errors"
	"math"

	"github.com/tlacover/tlacover/go/internal/format/varint"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/internal/spec/streampb"
)

// A Builder gathers batches. It keeps them in the order of arrival, since the
// plugin's numbers can be checked only once all states are in.
type Builder struct {
	interner  *values.Interner
	declared  *streampb.Schema
	constants []values.Ref
	workers   map[int32]*worker

	numbers   []uint32     // the plugin's number for each state
	variables []values.Ref // len(declared.Variables) for each state
	initial   []uint32     // by the plugin's numbers
	edges     []edgeBatch

	// Renumbered are states to which Finish gives their canonical numbers, in place.
	Renumbered []uint32
}

type worker struct {
	decoder
	labels []rawLabel
	// The canonical number of each label, once all are known.
	ranks []uint32
	// These are as in a Batch. A dropped label that is on no edge has no rank.
	droppedLabels []rawLabel
	droppedRanks  []uint32
	dropped       []byte
}

type rawLabel struct {
	action     int
	parameters values.Ref // a sequence
}

type edgeBatch struct {
	worker *worker
	data   []byte
}

// NewBuilder starts the graph of a model.
func NewBuilder(declared *streampb.Schema) (*Builder, error) {
	b := &Builder{interner: values.NewInterner(), declared: declared, workers: map[int32]*worker{}}
	var err error
	b.constants, err = decodeAll(b.interner, declared.GetConstantValues())
	if err != nil {
		return nil, err
	}
	if len(b.constants) != len(declared.GetConstants()) {
		return nil, errors.New("constants and their values differ in number")
	}
	return b, nil
}

// NumStates returns the number of states so far.
func (b *Builder) NumStates() int { return len(b.numbers) }

func (b *Builder) width() int { return len(b.declared.GetVariables()) }

// Add takes a batch and keeps parts of it.
func (b *Builder) Add(batch *streampb.Batch) error {
	w := b.workers[batch.GetWorker()]
	if w == nil {
		w = &worker{decoder: decoder{interner: b.interner}}
		b.workers[batch.GetWorker()] = w
	}
	w.addTexts(batch.GetStrings())

	labelsErr, droppedErr := w.addLabels(&w.labels, batch.GetLabels()), w.addLabels(&w.droppedLabels, batch.GetDroppedLabels())
	w.dropped = append(w.dropped, batch.GetDropped()...)

	states := varint.NewReader(batch.GetStates())
	for states.Len() > 0 {
		head := states.Uint()
		number := uint32(states.Check(head>>1, math.MaxInt32, "state"))
		b.numbers = append(b.numbers, number)
		if head&1 == 1 {
			b.initial = append(b.initial, number)
		}
		for range b.width() {
			b.variables = append(b.variables, w.value(states, 0))
		}
	}

	b.edges = append(b.edges, edgeBatch{w, batch.GetEdges()})
	return cmp.Or(labelsErr, droppedErr, states.Err(), b.interner.Err())
}

func (w *worker) addLabels(list *[]rawLabel, data []byte) error {
	in := varint.NewReader(data)
	for in.Len() > 0 {
		label := rawLabel{action: in.Below(math.MaxInt32, "action"), parameters: w.value(in, 0)}
		if w.interner.Kind(label.parameters) != values.Sequence {
			in.Fail(errors.New("a label's parameters are not a sequence"))
		}
		*list = append(*list, label)
	}
	return in.Err()
}
