package explore

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/strict"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/internal/replay/engine"
	"github.com/tlacover/tlacover/go/tla"
)

// A Guide lets a fuzzer's bytes or a saved trace make the choices. It is for one goroutine.
type Guide struct {
	*Model
	options engine.Options
	walker  *walker
}

// NewGuide returns an error if the spec cannot be evaluated.
func (m *Model) NewGuide(options engine.Options) (*Guide, error) {
	w, err := m.newWalker(options)
	return &Guide{m, options, w}, err
}

// Limits returns those that are known before any run.
func (g *Guide) Limits() []strict.Limit { return g.walker.limits(nil) }

// Fuzz makes one run, in which each two bytes seed one choice. A failure is shrunk for up to some time, and is a *report.Report.
func (g *Guide) Fuzz(input []byte, depth int, shrinkTime time.Duration) (err error) {
	if g.walker.Used() > maxWords {
		if g.walker, err = g.newWalker(g.options); err != nil {
			return err
		}
	}
	e := g.walker.newEpisode(0, depth)
	reseed := func() {
		if len(input) >= 2 {
			e.source.Seed(mix(uint64(input[0])<<8|uint64(input[1])), 0)
			input = input[2:]
		}
	}
	failed, err := e.fly(func() error {
		reseed()
		err := e.start(e.initial[e.dice.IntN(min(len(e.initial), maxInitial))])
		for err == nil && len(input) >= 2 && !e.isOver && e.Deepest < depth {
			reseed()
			e.temper.forget()
			_, err = e.step()
		}
		if err == nil {
			e.pilot.End()
		}
		return err
	})
	if failed == nil {
		return err
	}
	r := g.walker.explain(failed, "the fuzzer's run", shrinkTime)
	r.IsWholeTest = true
	// A driver that hangs may yet wake up in it.
	if g.walker, err = g.newWalker(g.options); err != nil {
		return errors.Join(r, err)
	}
	return r
}

// Follow makes the calls of a trace, while the spec judges what the code chooses. It returns the number of steps.
func (g *Guide) Follow(name string, trace *graph.Graph, path cover.Path) (steps int, err error) {
	const runs = 256
	w := g.walker
	if !slices.EqualFunc(trace.Values.Values(trace.Constants), w.out.To.Values(w.subject.Graph.Constants), tla.Value.Equal) {
		return 0, fmt.Errorf("%s has other constants than the prepared spec; prepare that with the trace's config", name)
	}
	walk, err := w.walkOf(trace, path)
	if err != nil {
		return 0, fmt.Errorf("cannot replay %s: %w", name, err)
	}
	isWhole := false
	// Code with chance in it needs many runs to make the trace's choices.
	for range runs {
		failed, taken, err := w.attempt(walk)
		if err != nil {
			return 0, err
		}
		if failed != nil {
			return 0, w.report(failed, "The code does not follow "+name+".")
		}
		isWhole = isWhole || taken == len(path.Edges)
	}
	if !isWhole {
		return 0, fmt.Errorf("in each of %d runs, the code chose an outcome after which a step of %s is not enabled, so the rest could not be checked", runs, name)
	}
	return len(path.Edges), nil
}

// walkOf returns visits with only what attempt needs.
func (w *walker) walkOf(trace *graph.Graph, path cover.Path) ([]*visit, error) {
	start := slices.IndexFunc(w.initial, func(v *visit) bool {
		return slices.EqualFunc(w.columnOf, trace.State(path.Start), func(column int, r values.Ref) bool {
			return v.state[column] == w.Import(trace.Values.Value(r))
		})
	})
	if start < 0 {
		return nil, errors.New("the spec lacks its initial state")
	}
	walk := []*visit{w.initial[start]}
	for _, step := range path.Edges {
		label := trace.Label(step)
		action, inputs := slices.Index(w.methodOf, label.Action), w.types.Actions[label.Action].Inputs()
		if action < 0 {
			return nil, fmt.Errorf("the spec lacks its action %s", w.types.Actions[label.Action].Name)
		}
		words := []V{heap.SmallInt(action)}
		for i := range inputs {
			if words = append(words, w.Import(trace.Values.Value(label.Parameters[i]))); w.IsWrapped(action, inputs, i) {
				words[1+i] = w.Make(heap.Sequence, words[1+i])
			}
		}
		walk = append(walk, &visit{label: w.Make(heap.Sequence, words...), isRefusal: graph.IsRefusal(step)})
	}
	return walk, nil
}
