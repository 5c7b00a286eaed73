// Package seeking checks the evaluator's two ways through an action against each other. Covers are made with
// Successors, which TLC checks. Exploration and validation use Seek, which skips what cannot fit its goal.
package seeking

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/eval/tree"
	"github.com/tlacover/tlacover/go/internal/format/coverfile"
)

type step struct {
	label heap.V
	next  []heap.V
}

type checker struct {
	*machine.Machine
	t    testing.TB
	dice *rand.Rand
	// seen has steps from any state. Most of them are wrong in another.
	seen []step
}

// CheckCover is Check for the spec that a cover holds.
func CheckCover(t testing.TB, path string, states int) {
	t.Helper()
	file, err := coverfile.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	text, err := file.ReadTree()
	if err != nil {
		t.Fatal(err)
	}
	Check(t, text, nil, states)
}

// Check goes through so many states of random behaviours. In each, Seek must find just those successors that fit a goal.
func Check(t testing.TB, text []byte, listed []string, states int) {
	t.Helper()
	spec, err := tree.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	m, err := machine.New(spec, heap.NewStore(spec.Texts, spec.KeysFirst), machine.Options{Listed: listed})
	if err != nil {
		t.Fatal(err)
	}
	c := &checker{Machine: m, t: t, dice: rand.New(rand.NewPCG(1, 2))}
	const maxSteps = 3000
	var initial, steps []step
	c.must("Init", func() { m.Initial(c.collect(&initial, func() heap.V { return heap.None })) })
	c.compare("at the start", initial, machine.Goal{Action: machine.InitialState, Next: c.some(initial[0].next)})
	for i := 0; i < states && len(c.seen) < maxSteps; i++ {
		if len(steps) == 0 || i%60 == 59 {
			steps = initial
		}
		state := steps[c.dice.IntN(len(steps))].next
		steps = nil
		m.Load(state)
		c.must("Successors", func() { m.Successors(c.collect(&steps, m.Label)) })
		c.seen = append(c.seen, steps...)
		where := "in " + m.Format(m.Make(heap.Sequence, state...))
		for _, goal := range c.goals(steps, len(spec.Actions)) {
			c.compare(where, steps, goal)
		}
		// Past the constraints, a spec need not make sense.
		steps = slices.DeleteFunc(steps, func(s step) (isOutside bool) {
			m.Load(s.next)
			c.must("a constraint", func() { isOutside = m.FirstFalse(m.Constraints) != nil })
			return isOutside
		})
	}
	if len(c.seen) == 0 {
		t.Error("the model has no step to seek")
	}
}

func (c *checker) must(what string, evaluate func()) {
	c.t.Helper()
	if err := c.Guard(evaluate); err != nil {
		c.t.Fatalf("%s: %s", what, err.(*machine.Error).Describe(func(p tree.Place) string { return fmt.Sprint(p) }))
	}
}

func (c *checker) collect(steps *[]step, label func() heap.V) func() bool {
	return func() bool {
		*steps = append(*steps, step{label(), slices.Clone(c.Next())})
		return true
	}
}

// goals asks for each action, and for parts of steps that are there, that are not, and that are put together from two.
func (c *checker) goals(steps []step, actions int) (goals []machine.Goal) {
	const tries = 20
	for action := machine.AnyAction; action < actions; action++ {
		goals = append(goals, machine.Goal{Action: action})
	}
	one := func() step {
		from := c.seen
		if len(steps) > 0 && c.dice.IntN(3) > 0 {
			from = steps
		}
		return from[c.dice.IntN(len(from))]
	}
	for range min(tries, 4*len(c.seen), 2+20_000/(len(steps)+1)) {
		s := one()
		label := c.Words(s.label)
		goals = append(goals,
			machine.Goal{Action: label[0].Small(), Parameters: label[1:], Next: s.next},
			machine.Goal{Action: label[0].Small(), Parameters: c.some(label[1:]), Next: c.some([]step{s, one()}[c.dice.IntN(2)].next)},
			machine.Goal{Action: machine.AnyAction, Next: c.some(s.next)})
	}
	return goals
}

// some leaves a random share of the values open.
func (c *checker) some(all []heap.V) []heap.V {
	kept, share := slices.Clone(all), c.dice.Float64()*1.4-0.2
	for i := range kept {
		if c.dice.Float64() < share {
			kept[i] = heap.None
		}
	}
	return kept
}

func (c *checker) compare(where string, steps []step, goal machine.Goal) {
	c.t.Helper()
	fits := func(wanted, got []heap.V) bool {
		return slices.EqualFunc(wanted, got[:len(wanted)], func(a, b heap.V) bool { return a == heap.None || a == b })
	}
	// Equal values have equal numbers.
	want, got := map[heap.V]bool{}, map[heap.V]bool{}
	key := func(label heap.V, next []heap.V) heap.V {
		return c.Make(heap.Sequence, append([]heap.V{max(label, heap.False)}, next...)...)
	}
	for _, s := range steps {
		if fits(goal.Next, s.next) && (goal.Action < 0 || c.Words(s.label)[0].Small() == goal.Action && fits(goal.Parameters, c.Words(s.label)[1:])) {
			want[key(s.label, s.next)] = true
		}
	}
	c.Shuffle = []func(int) int{nil, c.dice.IntN}[c.dice.IntN(2)]
	what := fmt.Sprintf("%s, seeking action %d with %s and %s", where, goal.Action, c.format(goal.Parameters), c.format(goal.Next))
	c.must(what, func() { c.Seek(goal, func(label heap.V) bool { got[key(label, c.Next())] = true; return true }) })
	if !maps.Equal(got, want) {
		c.t.Fatalf("%s:\ngot  %s\nwant %s", what, c.format(slices.Sorted(maps.Keys(got))), c.format(slices.Sorted(maps.Keys(want))))
	}
}

func (c *checker) format(all []heap.V) (texts []string) {
	for _, v := range all {
		if v == heap.None {
			texts = append(texts, "_")
		} else {
			texts = append(texts, c.Format(v))
		}
	}
	return texts
}
