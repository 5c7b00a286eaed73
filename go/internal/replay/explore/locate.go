package explore

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/format/itf"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/replay/walk"
	"github.com/tlacover/tlacover/go/tla"
)

// Types are those of the bindings.
func (x *Explorer) Types() *schema.Schema { return x.types }

// Unbounded returns the spec as the judge of what a cover's constraints leave out.
func (x *Explorer) Unbounded(options walk.Options) (*walk.Unbounded, error) {
	m, err := x.newModel(options)
	if err != nil {
		return nil, err
	}
	return &walk.Unbounded{Subject: m.subject, Locator: m}, nil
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
	for i, t := range file.Traces {
		start, _ := m.StateOf(file.Values.Values(t[0].State))
		at := slices.IndexFunc(m.initial, func(step trace.Step) bool { return m.Canonical(step.StateID) == m.Canonical(start) })
		if at < 0 {
			return nil, errors.New("the spec lacks its initial state")
		}
		if x.types.Internal != nil || x.types.Environment != nil {
			file.Traces[i], err = m.subject.Locate(m, t, file.Values)
			if err != nil {
				return nil, fmt.Errorf("the spec %w", err)
			}
			continue
		}
		t[0] = m.initial[at]
		for j, step := range t[1:] {
			declared := m.types.Actions[step.Label.Action]
			call, isKnown := m.CallOf(step.Label.Action, file.Values.Values(step.Label.Parameters[:len(declared.Inputs())]))
			if !isKnown {
				return nil, fmt.Errorf("the spec lacks its action %s", declared.Name)
			}
			t[1+j].IDs = trace.IDs{CallID: call}
		}
	}
	return m.subject, nil
}

// StateOf knows every state. The result, which no step reads, is that of the first initial one.
func (m *model) StateOf(state []tla.Value) (uint32, bool) {
	columns := slices.Clone(m.Words(V(m.initial[0].StateID)))
	for i, column := range m.columnOf {
		columns[column] = m.Import(state[i])
	}
	return uint32(m.Make(heap.Sequence, columns...)), true
}

func (m *model) CallOf(method int, inputs []tla.Value) (uint32, bool) {
	action := slices.Index(m.methodOf, method)
	if action < 0 {
		return 0, false
	}
	words := []V{heap.SmallInt(action)}
	for i, input := range inputs {
		words = append(words, m.Import(input))
		if m.IsWrapped(action, m.types.Actions[method].Inputs(), i) {
			words[1+i] = m.Make(heap.Sequence, words[1+i])
		}
	}
	return uint32(m.Make(heap.Sequence, words...)), true
}
