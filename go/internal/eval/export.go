package eval

import (
	"runtime/debug"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/values"
)

// export uses up the explorer.
func (e *explorer) export(sample Sample) (*Result, error) {
	out := e.workers[0].NewExporter()
	constants, err := e.exportConstants(out)
	if err != nil {
		return nil, err
	}
	var lanes []graph.Lane
	coverage := e.workers[0].coverage
	for _, w := range e.workers {
		coverage.Add(w.coverage)
		lanes = append(lanes, graph.Lane{
			Labels: w.exportLabels(out, w.labels.all), Batches: append(w.batches, w.edges),
			DroppedLabels: w.exportLabels(out, w.droppedLabels.all), Dropped: w.dropped,
		})
	}
	count := e.workers[0].Count(coverage)
	// A constant without a value is added later, and must then find its parts.
	out.SkipsIndex = !slices.Contains(constants, values.Absent)
	found := e.statesIn(out)
	found.Constants, found.Lanes = constants, lanes
	return &Result{found, sample, count}, out.Err()
}

// exportStates leaves out the error of a value that does not fit, since what is cut short is an error anyway.
func (e *explorer) exportStates() *graph.Found { return e.statesIn(e.workers[0].NewExporter()) }

func (e *explorer) statesIn(out *heap.Exporter) *graph.Found {
	e.store.Seal()
	e.states.index.Seal()
	e.workers = nil
	count := e.states.len()
	found := &graph.Found{Values: out.To, Initial: e.initial, Variables: make([]values.Ref, 0, count*e.states.columns)}
	stride := uint32(max(count/4+1, 1<<17))
	for number := range uint32(count) {
		// A few times, what has been copied makes room for the copies.
		if number%stride == 0 {
			e.states.dropBefore(number)
			debug.FreeOSMemory()
		}
		for _, v := range e.states.row(number)[:e.states.columns] {
			found.Variables = append(found.Variables, out.Export(v))
		}
	}
	return found
}

func (e *explorer) exportConstants(out *heap.Exporter) (constants []values.Ref, err error) {
	w := e.workers[0]
	err = w.Guard(func() {
		for _, symbol := range e.tree.Constants {
			r := values.Absent
			if v := w.Constant(symbol); v != heap.None {
				r = out.Export(v)
			}
			constants = append(constants, r)
		}
	})
	return constants, err
}

func (w *worker) exportLabels(out *heap.Exporter, labels []heap.V) (exported []graph.Label) {
	for _, label := range labels {
		words := w.Words(label)
		exported = append(exported, graph.Label{Action: words[0].Small(), Parameters: out.ExportAll(words[1:])})
	}
	return exported
}

func (e *explorer) exportWalk(states [][]heap.V, labels []heap.V) (*graph.Walk, error) {
	w := e.workers[0]
	out := w.NewExporter()
	constants, err := e.exportConstants(out)
	if err != nil {
		return nil, err
	}
	walk := &graph.Walk{Values: out.To, Constants: constants}
	for _, state := range states {
		walk.States = append(walk.States, out.ExportAll(w.withObserved(state)))
	}
	walk.Labels = w.exportLabels(out, labels)
	return walk, out.Err()
}

// withObserved is for a failure's trace, which is worth showing even if a definition has no value in its last state.
func (w *worker) withObserved(state []heap.V) []heap.V {
	columns := slices.Clone(state)
	w.Load(state)
	for _, definition := range w.Observed {
		var v heap.V
		if w.Guard(func() { v = w.Observe(definition) }) != nil {
			v = w.Text("<undefined>", false)
		}
		columns = append(columns, v)
	}
	return columns
}
