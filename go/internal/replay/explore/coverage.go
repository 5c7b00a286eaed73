package explore

import (
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/replay/walk"
)

// hasDemands reports whether the spec was prepared with --reach or --require-all-branches.
func (m *model) hasDemands() bool { return m.spec.RequiresAllBranches || len(m.spec.Tree.Reached) > 0 }

// missesDemands reports whether this episode has yet to meet one of those.
func (e *episode) missesDemands() bool {
	if e.spec.RequiresAllBranches {
		return slices.Contains(e.coverage, false)
	}
	return slices.Contains(e.coverage[len(e.Branches):], false)
}

// cover adds what the code has surely gone through, where its last call may have made any of several visits.
func (e *episode) cover(visits []*walk.Visit) error {
	if !slices.Contains(e.coverage, false) {
		return nil
	}
	var common machine.Coverage
	for _, v := range visits {
		own := e.NewCoverage()
		if err := e.walker.Consult(v, func() error { return e.coverVisit(own, v) }); err != nil {
			return err
		}
		for i := range common {
			own[i] = own[i] && common[i]
		}
		common = own
	}
	e.coverage.Add(common)
	return nil
}

func (m *model) coverVisit(c machine.Coverage, v *walk.Visit) error {
	chain := v.Chain
	if chain == nil {
		chain = []trace.Step{v.Step}
	}
	// Cover loads states without a word to evaluateIn.
	m.loaded = heap.None
	return m.Try(func(on *steps.Stepper) {
		var source []V
		if v.Parent != nil {
			source = m.Words(V(v.Parent.StateID))
		}
		for _, step := range chain {
			if step.IsOutOfBounds {
				return
			}
			if !step.IsRefusal {
				on.Cover(c, source, V(step.CallID), m.Words(V(step.StateID)))
			}
			source = m.Words(V(step.StateID))
		}
	})
}
