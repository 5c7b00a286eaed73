package explore

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/format/itf"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/internal/replay/blame"
	"github.com/tlacover/tlacover/go/internal/replay/report"
	"github.com/tlacover/tlacover/go/internal/replay/walk"
	"github.com/tlacover/tlacover/go/tla"
)

// explain retries and shrinks a fault on a trace, for up to some time.
func (m *model) explain(f *walk.Fault, run string, limit time.Duration) *report.Report {
	culprit := "The code is at fault: the spec's invariants hold in all the states before this step.\n"
	if f.IsOfSpec() {
		culprit, m.subject.CheckEnd = "The spec is at fault, and the code follows it all the way.\n", m.checkNext
	}
	where := fmt.Sprintf("step %d of %s", f.Trace.Len(), run)
	finding := blame.Explain(blame.Case{Subject: m.subject, Fault: f, Where: where, MaxTime: limit, MaxAttempts: math.MaxInt})
	finding.Explanation = culprit + finding.Explanation
	r := report.New(m.subject, finding)
	r.IsWholeTest = true
	return r
}

// Adopt gives a file's traces the IDs that they have in the spec, so that it can judge what the code chooses on the way.
func (x *Explorer) Adopt(options walk.Options, file *itf.File) (*walk.Subject, error) {
	m, err := x.newModel(options)
	if err != nil {
		return nil, err
	}
	if !slices.EqualFunc(file.Values.Values(file.Constants), m.subject.Values.Values(m.subject.Constants), tla.Value.Equal) {
		return nil, errors.New("it has other constants than the prepared spec; prepare that with the trace's config")
	}
	imported := func(r values.Ref) V { return m.Import(file.Values.Value(r)) }
	for _, t := range file.Traces {
		start := slices.IndexFunc(m.initial, func(step trace.Step) bool {
			return slices.EqualFunc(m.columnOf, t[0].State, func(column int, r values.Ref) bool { return m.Words(V(step.StateID))[column] == imported(r) })
		})
		if start < 0 {
			return nil, errors.New("the spec lacks its initial state")
		}
		t[0] = m.initial[start]
		for i, step := range t[1:] {
			action, declared := slices.Index(m.methodOf, step.Label.Action), m.types.Actions[step.Label.Action]
			if action < 0 {
				return nil, fmt.Errorf("the spec lacks its action %s", declared.Name)
			}
			words, inputs := []V{heap.SmallInt(action)}, declared.Inputs()
			for j := range inputs {
				if words = append(words, imported(step.Label.Parameters[j])); m.IsWrapped(action, inputs, j) {
					words[1+j] = m.Make(heap.Sequence, words[1+j])
				}
			}
			t[1+i].IDs = trace.IDs{CallID: uint32(m.Make(heap.Sequence, words...))}
		}
	}
	return m.subject, nil
}
