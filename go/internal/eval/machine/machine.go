// Package machine evaluates a spec, by the rules of Lamport's Specifying Systems, chapters 14 to 18.
//
// It works in three stages. Resolving inlines every definition, and gives a graph of nodes in which equal
// expressions are one node. Compiling turns each node into a Go closure. Since a node is a pure function of
// the variables and bound names in it, its results are remembered by their values. Actions become closures
// that call a continuation for each step. Every worker has a Machine of its own, so none of that needs a lock.
package machine

import (
	"sync/atomic"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/tree"
)

// A V is a value.
type V = heap.V

// Options are the same for all workers.
type Options struct {
	// Stop ends a long evaluation with a Stopped error.
	Stop *atomic.Bool
	// Print takes what the spec prints. It may be nil.
	Print func(string)
	// Skipped takes the error of a branch that gives no step, since an earlier one has passed the test. It may be nil.
	Skipped func(*Error)
	// Listed are the operators that are actions, in place of the default rule.
	Listed []string
	// IsPrecise keeps equal expressions apart, so that an error cites the right one. It is slower.
	IsPrecise bool
	// HasNoMemos is for tests, which compare the results with and without them.
	HasNoMemos bool
}

// A Machine evaluates one spec on one goroutine.
type Machine struct {
	*heap.Heap
	Options
	tree *tree.Tree

	// current and next hold the variables. One without a value is None.
	current, next []V
	unassigned    int
	// perState are the results that hold only for the current state.
	perState []*V
	calls    calls
	label    labelState
	// isFatal is set while an error that nothing may catch is on its way up.
	isFatal bool
	// memoWords is the size of all tables of results.
	memoWords int

	builder
	model
	branchList
	seeker
}

// New compiles a spec. Its error is an *Error.
func New(t *tree.Tree, store *heap.Store, options Options) (*Machine, error) {
	m := newMachine(t, store, options)
	return m, m.Guard(m.readModel)
}

func newMachine(t *tree.Tree, store *heap.Store, options Options) *Machine {
	width := len(t.Variables)
	m := &Machine{
		Heap: store.NewHeap(), Options: options, tree: t,
		current: make([]V, width), next: make([]V, width), unassigned: width, builder: newBuilder(t),
	}
	if m.Stop == nil {
		m.Stop = &atomic.Bool{}
	}
	return m
}

// Load makes a state the current one.
func (m *Machine) Load(state []V) {
	copy(m.current, state)
	for _, result := range m.perState {
		*result = heap.None
	}
	m.perState = m.perState[:0]
}

// checkStop is called wherever an evaluation can take long.
func (m *Machine) checkStop() {
	if m.Stop.Load() {
		m.isFatal = true
		panic(&Error{Kind: Stopped, Message: "the evaluation was stopped"})
	}
}
