package eval

import (
	"encoding/binary"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/machine"
)

const batchBytes = 1 << 16

// A worker expands states with a machine of its own.
type worker struct {
	*machine.Machine
	explorer *explorer

	// These hold steps as a graph.Lane does.
	labels, droppedLabels numbering
	batches               [][]byte
	edges, dropped        []byte
	// stateOfView is for a config with a VIEW, which has one worker.
	stateOfView map[heap.V]uint32
	// takenAt has a state from which each branch was taken, even out of the constraints, or noParent.
	// edgeCount counts repeats too.
	takenAt   []uint32
	edgeCount int
	coverage  machine.Coverage

	// These are of the state that is being expanded.
	source  uint32
	current []heap.V
	hasStep bool
	finding *finding
	visit   func() bool
	// isListing is set while its list of edges lacks its end.
	isListing bool
	// onEdge may be nil.
	onEdge func(label heap.V, target uint32)
}

// A numbering counts values from 0, in the order in which it meets them.
type numbering struct {
	all     []heap.V
	numbers map[heap.V]uint64
}

func (n *numbering) of(v heap.V) uint64 {
	number, isKnown := n.numbers[v]
	if !isKnown {
		number = uint64(len(n.all))
		n.all, n.numbers[v] = append(n.all, v), number
	}
	return number
}

func (e *explorer) newWorker(isPrecise bool) (*worker, *finding) {
	w := &worker{explorer: e, stateOfView: map[heap.V]uint32{}, source: noParent}
	options := machine.Options{Stop: &e.stop, Listed: e.Listed, IsPrecise: isPrecise, HasNoMemos: e.HasNoMemos}
	if !isPrecise {
		options.Print, options.Skipped = e.Print, e.Skipped
	}
	var err error
	w.Machine, err = machine.New(e.tree, e.store, options)
	w.takenAt, w.coverage = slices.Repeat([]uint32{noParent}, len(w.Branches)), w.NewCoverage()
	w.labels.numbers, w.droppedLabels.numbers, w.visit = map[heap.V]uint64{}, map[heap.V]uint64{}, w.takeStep
	return w, w.findingOf(err)
}

// begin checks the assumptions, and adds the initial states.
func (w *worker) begin() *finding {
	if len(w.Temporal) > 0 && !w.explorer.SkipsTemporal {
		return w.findingOf(&machine.Error{Kind: machine.Unsupported, Message: "the temporal property " + w.Temporal[0]})
	}
	return w.guarded(func() {
		if assumption := w.FirstFalse(w.Assumptions); assumption != nil {
			w.finding = &finding{Failure: Failure{Kind: FalseAssumption, Place: assumption.Place}, state: noParent}
			return
		}
		w.Initial(func() bool {
			next := w.Next()
			if w.FirstFalseNext(w.Constraints) != nil {
				w.check(Invariant, w.FirstFalseNext(w.Invariants), next)
			} else {
				w.add(next)
			}
			w.check(InitialProperty, w.FirstFalseNext(w.InitialProperties), next)
			return w.finding == nil && !w.isCut()
		})
	})
}

func (w *worker) guarded(evaluate func()) *finding {
	w.finding = nil
	if err := w.Guard(evaluate); err != nil {
		return w.findingOf(err)
	}
	return w.finding
}

func (w *worker) isCut() bool {
	if w.explorer.states.len() > w.explorer.MaxStates {
		w.explorer.stop.Store(true)
	}
	return w.explorer.stop.Load()
}

// expandUpTo goes on after a failure, so that which of a level's failures is reported does not depend on timing.
func (w *worker) expandUpTo(end int) (first *finding) {
	e := w.explorer
	for !w.isCut() {
		start := int(e.taken.Add(blockStates)) - blockStates
		if start >= end {
			break
		}
		if start%(256*blockStates) < blockStates && e.Progress != nil {
			e.Progress(e.states.len())
		}
		for next, last := start, min(start+blockStates, end); next < last && !e.stop.Load(); {
			first = w.earlier(first, w.guarded(func() {
				for w.finding == nil && next < last {
					next++
					w.expand(uint32(next - 1))
				}
			}))
			if first != nil && first.isFinal() {
				e.stop.Store(true)
			}
		}
	}
	return first
}

func (w *worker) expand(source uint32) {
	w.source, w.current, w.hasStep = source, w.explorer.states.state(source), false
	if len(w.edges) > batchBytes-batchBytes/16 {
		w.batches, w.edges = append(w.batches, w.edges), make([]byte, 0, batchBytes)
	}
	w.edges, w.isListing = binary.AppendUvarint(w.edges, uint64(source)), true
	w.Load(w.current)
	w.check(Invariant, w.FirstFalse(w.Invariants), nil)
	if w.finding != nil {
		return
	}
	for i, definition := range w.Observed {
		w.explorer.states.observed(source)[i] = w.Observe(definition)
	}
	w.CoverState(w.coverage)
	w.Successors(w.visit)
	w.edges, w.isListing = append(w.edges, 0), false
	if !w.hasStep && w.explorer.tree.Deadlock {
		w.finding = &finding{Failure: Failure{Kind: Deadlock}, state: source}
	}
}

// takeStep checks a step that leaves the constraints too, as TLC does, but keeps no edge for it.
func (w *worker) takeStep() bool {
	next := w.Next()
	w.hasStep = true
	if w.explorer.IsSampled {
		for _, branch := range w.Through() {
			w.takenAt[branch] = min(w.takenAt[branch], w.source)
		}
	}
	if w.FirstFalseNext(w.Constraints) != nil || w.FirstFalse(w.StepConstraints) != nil {
		w.check(Invariant, w.FirstFalseNext(w.Invariants), next)
		if label := w.LabelIfAny(); label != heap.None {
			w.dropped = binary.AppendUvarint(binary.AppendUvarint(w.dropped, uint64(w.source)), w.droppedLabels.of(label))
		}
	} else if slices.Equal(next, w.current) {
		w.addEdge(w.Label(), w.source)
	} else {
		w.addEdge(w.Label(), w.add(next))
	}
	w.check(StepProperty, w.FirstFalse(w.StepProperties), next)
	return w.finding == nil
}

func (w *worker) add(next []heap.V) uint32 {
	states := w.explorer.states
	if w.View == nil {
		return states.add(next, w.source)
	}
	view := w.NextValue(w.View)
	number, isKnown := w.stateOfView[view]
	if !isKnown {
		number = states.add(next, w.source)
		w.stateOfView[view] = number
	} else if !w.explorer.ViewMayMerge && !slices.Equal(states.state(number), next) {
		w.check(MergingView, w.View, next)
	}
	return number
}

func (w *worker) addEdge(label heap.V, target uint32) {
	w.edges = binary.AppendUvarint(binary.AppendUvarint(w.edges, w.labels.of(label)+1), uint64(target))
	w.edgeCount++
	w.CoverStep(w.coverage)
	if w.onEdge != nil {
		w.onEdge(label, target)
	}
}

// check notes a formula that is false, if any, in the current state or in a step to next.
func (w *worker) check(kind FailureKind, violated *machine.Formula, next []heap.V) {
	if violated == nil || w.finding != nil {
		return
	}
	w.finding = &finding{Failure: Failure{Kind: kind, Name: violated.Name}, state: w.source, next: slices.Clone(next)}
	if next != nil && w.source != noParent {
		w.finding.label = w.Label()
	}
}
