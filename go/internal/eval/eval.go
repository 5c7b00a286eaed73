// Package eval is tlacover's own model checker. It explores a spec's state graph breadth first, on all
// cores, and tells states apart by their values and not by a fingerprint.
package eval

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/eval/tree"
	"github.com/tlacover/tlacover/go/internal/model/branches"
	"github.com/tlacover/tlacover/go/internal/model/graph"
)

// Options say how to explore.
type Options struct {
	Workers, MaxStates int
	// Listed are the operators that are actions, in place of the default rule.
	Listed []string
	// ViewMayMerge is set if the config's VIEW is a tuple of variables, and so may take two states for one.
	ViewMayMerge bool
	// SkipsTemporal leaves temporal properties to another checker. Without it, they are unsupported.
	SkipsTemporal bool
	// IsSampled asks for a Sample.
	IsSampled bool
	// HasNoMemos, Print and Skipped are the machine's, and Progress takes the number of states so far. Workers call these at any time; each may be nil.
	HasNoMemos bool
	Print      func(string)
	Skipped    func(*machine.Error)
	Progress   func(states int)
}

// A Cut is an exploration that met the limit of states, or whose context ended.
type Cut struct {
	// Found has the states so far, and no edges.
	Found *graph.Found
	// Cause is nil for the limit of states.
	Cause error
}

func (c *Cut) Error() string { return fmt.Sprint("the exploration was cut short: ", c.Cause) }

// A Result is a graph that the evaluator has found.
type Result struct {
	*graph.Found
	Sample   Sample
	Branches *branches.Count
}

type explorer struct {
	Options
	tree    *tree.Tree
	store   *heap.Store
	states  *stateSet
	workers []*worker
	stop    atomic.Bool
	// taken counts the states that workers have taken to expand.
	taken   atomic.Int64
	initial int
}

// Explore checks a spec and returns its graph. Its error is a *Failure or a *Cut, unless a value does not fit into a graph.
func Explore(ctx context.Context, t *tree.Tree, options Options) (*Result, error) {
	e := newExplorer(t, options)
	defer context.AfterFunc(ctx, func() { e.stop.Store(true) })()
	found := e.search()
	switch {
	case ctx.Err() != nil:
		return nil, &Cut{e.exportStates(), context.Cause(ctx)}
	case found != nil && !found.isStopped():
		return nil, e.explain(found)
	case e.states.len() > e.MaxStates:
		return nil, &Cut{Found: e.exportStates()}
	}
	var sample Sample
	if e.IsSampled {
		sample = e.pick(e.states.len(), func(i int) uint32 { return uint32(i) })
	}
	return e.export(sample)
}

func newExplorer(t *tree.Tree, options Options) *explorer {
	if t.View != 0 {
		// Which of the states with one view is kept must not depend on timing.
		options.Workers = 1
	}
	return &explorer{Options: options, tree: t, store: heap.NewStore(t.Texts, t.KeysFirst), states: newStateSet(len(t.Variables), len(t.Observed))}
}

// search goes level by level, so that a fault is found by a shortest trace.
func (e *explorer) search() *finding {
	first, f := e.newWorker(false)
	e.workers = []*worker{first}
	if f == nil {
		f = first.begin()
	}
	e.initial = e.states.len()
	for start, end := 0, e.initial; f == nil && start < end && !e.stop.Load(); start, end = end, e.states.len() {
		f = e.expandLevel(start, end)
	}
	return f
}

// blockStates is how many states a worker takes at once.
const blockStates = 64

func (e *explorer) expandLevel(start, end int) (first *finding) {
	e.taken.Store(int64(start))
	count := min(e.Workers, (end-start+blockStates-1)/blockStates)
	for len(e.workers) < count {
		e.workers = append(e.workers, nil)
	}
	findings := make([]*finding, count)
	var others sync.WaitGroup
	for i := 1; i < count; i++ {
		others.Add(1)
		go func() {
			defer others.Done()
			if e.workers[i] == nil {
				e.workers[i], findings[i] = e.newWorker(false)
			}
			if findings[i] == nil {
				findings[i] = e.workers[i].expandUpTo(end)
			}
		}()
	}
	findings[0] = e.workers[0].expandUpTo(end)
	others.Wait()
	for _, f := range findings {
		first = e.workers[0].earlier(first, f)
	}
	return first
}
