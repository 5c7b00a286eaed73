package walk

import (
	"container/heap"
	"slices"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/tla"
)

// Chains are tried in the order of these costs. A step that brings the state nearer to the driver's more than pays for itself.
const costOfStep, costOfOtherArguments, costOfDistance = 2, 1, 5

// A link is a step of a chain: some internal steps, a call's own step, and some more internal steps.
type link struct {
	trace.Step
	// before is nil at the chain's source, whose Step is that of the visit.
	before *link
	source *Visit
	// own is the call's own step, once the chain has taken it.
	own *link
	// cost is that of all the internal steps since Reset. order makes the search repeatable.
	cost, distance, order int
	// borrows is set once the chain has a step that belongs to another call. That explains a failure badly.
	borrows bool
}

// visit returns the call that a whole chain stands for.
func (l *link) visit() *Visit {
	v := &Visit{Step: l.own.Step, Parent: l.source, Depth: l.source.Depth + 1, cost: l.cost}
	v.State, v.StateID, v.IsOutOfBounds = l.State, l.StateID, l.IsOutOfBounds
	if l.before.before != nil {
		v.Chain = l.steps()
	}
	return v
}

func (l *link) steps() (steps []trace.Step) {
	for ; l.before != nil; l = l.before {
		steps = append(steps, l.Step)
	}
	slices.Reverse(steps)
	return steps
}

// A chainSearch finds the chains that fit one observation, the likeliest first. It can be left, and taken up again.
type chainSearch struct {
	observation
	subject *Subject
	gauge   gauge
	queue   links
	known   map[linkKey]bool
	// base is the cost of the first source, so that the searches of different calls can be weighed against each other.
	base int
	// nearest is the whole chain that comes nearest to fitting, and wrongResult one that differs already in its result.
	nearest, wrongResult *link
	steps                []trace.Step
}

type linkKey struct {
	state      uint32
	isPastCall bool
}

func (s *Subject) newChainSearch(seen observation, sources []*Visit, d *digests) *chainSearch {
	c := &chainSearch{observation: seen, subject: s, gauge: newGauge(d, seen.state), known: map[linkKey]bool{}, base: sources[0].cost}
	for _, source := range sources {
		c.addSource(source)
	}
	return c
}

func (c *chainSearch) addSource(v *Visit) { c.add(&link{Step: v.Step, source: v, cost: v.cost}) }

func (c *chainSearch) add(l *link) {
	key := linkKey{c.subject.Model.Canonical(l.StateID), l.own != nil}
	if c.known[key] {
		return
	}
	c.known[key] = true
	l.distance, l.order = c.gauge.distanceTo(l.State), len(c.known)
	if l.own != nil && (c.nearest == nil || l.isNearer(c.nearest)) {
		c.nearest = l
	}
	heap.Push(&c.queue, l)
}

// isOpen reports whether any chain is left to try.
func (c *chainSearch) isOpen() bool { return len(c.queue) > 0 }

func (c *chainSearch) nextRank() int { return c.queue[0].rank() - c.base }

// advance takes the likeliest chain. If that fits, it returns its visit. With goesOn, or else, it queues all that are one step longer.
func (c *chainSearch) advance(goesOn bool) (fit *Visit, err error) {
	l := heap.Pop(&c.queue).(*link)
	if l.own != nil && l.distance == 0 {
		fit, err = c.shorten(l)
	}
	if err != nil || fit != nil && !goesOn {
		return fit, err
	}
	if l.own == nil {
		err = c.addOwnSteps(l)
	}
	if err == nil {
		err = c.addInternalSteps(l)
	}
	return fit, err
}

func (c *chainSearch) addOwnSteps(from *link) (err error) {
	model := c.subject.Model
	c.steps, _, err = model.Outcomes(c.steps[:0], from.StateID, c.step.CallID, c.mayRefuse)
	if err != nil {
		return err
	}
	for _, step := range choose(c.steps, c.step.Role, c.choice) {
		if step.IsRefusal != c.isRefused {
			continue
		}
		if err := model.Complete(&step); err != nil {
			return err
		}
		l := &link{Step: step, before: from, source: from.source, cost: from.cost, borrows: from.borrows}
		l.own = l
		if c.result.Kind() == tla.KindInvalid || c.subject.Values.Value(step.Label.Result()).Equal(c.result) {
			c.add(l)
		} else if c.wrongResult == nil {
			c.wrongResult = l
		}
	}
	return nil
}

func (c *chainSearch) addInternalSteps(from *link) (err error) {
	c.steps, err = c.subject.Model.InternalSteps(c.steps[:0], from.StateID)
	for _, step := range c.steps {
		l := &link{Step: step, before: from, source: from.source, own: from.own, cost: from.cost + costOfStep}
		l.borrows = from.borrows || c.subject.belongsElsewhere(&step, &c.step)
		if !sharesArgument(c.subject.Values, step.Label, c.step.Label) {
			l.cost += costOfOtherArguments
		}
		c.add(l)
	}
	return err
}

// sharesArgument also looks into the call's arguments, since a message names the node that takes it.
func sharesArgument(table *values.Table, step, call *graph.Label) bool {
	return slices.ContainsFunc(call.Parameters, func(argument values.Ref) bool {
		return slices.Contains(step.Parameters, argument) ||
			table.Kind(argument) == values.Function && len(step.Parameters) > 0 && slices.Contains(table.Elements(argument), step.Parameters[0])
	})
}

// choose keeps the outcomes that have a role. Of the environment's, the runner picks one.
func choose(outcomes []trace.Step, role graph.Role, choice int) []trace.Step {
	outcomes = slices.DeleteFunc(outcomes, func(step trace.Step) bool { return step.Role != role })
	if role != graph.Environment || choice == anyChoice || len(outcomes) == 0 {
		return outcomes
	}
	return outcomes[choice%len(outcomes):][:1]
}

func (l *link) isNearer(other *link) bool {
	return other.borrows && !l.borrows || other.borrows == l.borrows && l.distance < other.distance
}

func (l *link) rank() int { return l.cost + costOfDistance*l.distance }

// links are a container/heap.
type links []*link

func (q links) Len() int      { return len(q) }
func (q links) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *links) Push(l any)   { *q = append(*q, l.(*link)) }

func (q links) Less(i, j int) bool {
	return q[i].rank() < q[j].rank() || q[i].rank() == q[j].rank() && q[i].order < q[j].order
}

func (q *links) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
