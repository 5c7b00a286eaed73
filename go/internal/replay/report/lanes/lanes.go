// Package lanes finds the nodes that a trace's steps belong to, and the messages that pass between them.
//
// Nodes are the keys of functions whose domain stays the same, if a step changes them at one key. A message is a record
// that one step adds to a set, bag or sequence, and a later one has as an argument or takes away.
package lanes

import (
	"cmp"
	"maps"
	"slices"

	"github.com/tlacover/tlacover/go/internal/model/notation"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/tla"
)

// None is the lane of the initial state, and of a step that has none yet.
const None = -1

// Among more than fewLanes nodes, those that take no step get no lane. More than maxLanes would not fit on a page.
const fewLanes, maxLanes, maxNodes = 6, 12, 100

// A Step is a label, with the state after it. A step without an Action starts a trace.
type Step struct {
	notation.Invocation
	State []tla.Value
}

// A Diagram has a lane for each step.
type Diagram struct {
	Names  []string
	LaneOf []int
	Arrows []Arrow
}

// An Arrow is a message, from the step that sent it to one that took it.
type Arrow struct {
	From, To int
	Message  tla.Value
}

// A family is some nodes, with the variables that have a value for each.
type family struct {
	keys      []tla.Value
	variables []int
	// firstLane is that of its first key.
	firstLane int
}

type finder struct {
	variables []schema.Field
	steps     []Step
	// isContainer marks the variables that only hold records in sets, bags or sequences, and isNetwork those that hold messages.
	isContainer, isNetwork []bool
	families               []*family
	Diagram
}

// Find returns nil unless most steps belong to nodes.
func Find(variables []schema.Field, steps []Step) *Diagram {
	f := &finder{variables: variables, steps: steps, Diagram: Diagram{LaneOf: slices.Repeat([]int{None}, len(steps))}}
	for _, variable := range variables {
		f.isContainer = append(f.isContainer, holdsRecords(variable.Type))
	}
	f.chooseFamilies()
	if len(f.families) == 0 {
		return nil
	}
	f.findNetworks()
	traffic := f.findTraffic()
	f.placeTheRest(traffic)

	used, placed, total := map[int]bool{}, 0, 0
	for i, lane := range f.LaneOf {
		if steps[i].Action == "" {
			continue
		}
		total++
		if lane == None {
			f.LaneOf[i] = len(f.Names)
		} else {
			placed++
		}
		used[f.LaneOf[i]] = true
	}
	if len(used) < 2 || len(used) > maxLanes || 2*placed < total || !traffic.isInLabels && !f.nodesHaveMostState() {
		return nil
	}
	if placed < total {
		f.Names = append(f.Names, "others")
	}
	if len(f.Names) > fewLanes {
		f.keepLanes(slices.Sorted(maps.Keys(used)))
	}
	return &f.Diagram
}

func (d *Diagram) keepLanes(kept []int) {
	for i, lane := range d.LaneOf {
		d.LaneOf[i] = slices.Index(kept, lane)
	}
	for i, lane := range kept {
		d.Names[i] = d.Names[lane]
	}
	d.Names = d.Names[:len(kept)]
}

// chooseFamilies takes those that explain the most steps first, and gives these steps their lanes.
func (f *finder) chooseFamilies() {
	var candidates []*family
	for v := range f.variables {
		keys := f.fixedKeys(v)
		if keys == nil || len(keys) > maxNodes {
			continue
		}
		// A sequence of records that keeps its length is an array of nodes.
		f.isContainer[v] = holdsRecords(f.variables[v].Type.Elem)
		i := slices.IndexFunc(candidates, func(c *family) bool { return slices.EqualFunc(c.keys, keys, tla.Value.Equal) })
		if i < 0 {
			i, candidates = len(candidates), append(candidates, &family{keys: keys})
		}
		candidates[i].variables = append(candidates[i].variables, v)
	}
	isOwn := func(v int) bool { return !f.isContainer[v] }
	// count returns the steps that change one node and have no lane yet, and the others that change any.
	count := func(c *family) (single, other int) {
		for step := range f.steps {
			if changed := f.changedKeys(c, step, isOwn); len(changed) == 1 && f.LaneOf[step] == None {
				single++
			} else if len(changed) > 0 {
				other++
			}
		}
		return single, other
	}
	singles := map[*family]int{}
	for _, c := range candidates {
		singles[c], _ = count(c)
	}
	slices.SortStableFunc(candidates, func(a, b *family) int { return cmp.Compare(singles[b], singles[a]) })
	for _, c := range candidates {
		if single, other := count(c); single <= 2*other || len(f.Names)+len(c.keys) > maxNodes {
			continue
		}
		c.firstLane, f.families = len(f.Names), append(f.families, c)
		for _, key := range c.keys {
			name := key.Text()
			if key.Kind() == tla.KindInt {
				name = f.nameOf(c) + " " + key.String()
			}
			f.Names = append(f.Names, name)
		}
		for step := range f.steps {
			if changed := f.changedKeys(c, step, isOwn); len(changed) == 1 && f.LaneOf[step] == None {
				f.LaneOf[step] = c.firstLane + changed[0]
			}
		}
	}
}

// nameOf returns what numbered nodes are called: after their variable, if they have just one.
func (f *finder) nameOf(c *family) string {
	if len(c.variables) == 1 {
		return f.variables[c.variables[0]].Name
	}
	return "node"
}

// fixedKeys returns the keys of a variable that is a function on the same atoms throughout.
func (f *finder) fixedKeys(v int) []tla.Value {
	keys, kind := f.steps[0].State[v].Keys(), f.variables[v].Type.Kind
	if len(keys) == 0 || keys[len(keys)-1].Kind() >= tla.KindSet || kind != schema.Map && kind != schema.Sequence ||
		slices.ContainsFunc(f.steps, func(s Step) bool { return !slices.EqualFunc(s.State[v].Keys(), keys, tla.Value.Equal) }) {
		return nil
	}
	return keys
}

// changedKeys returns the positions of the nodes for which a step has changed some of a family's variables.
func (f *finder) changedKeys(c *family, step int, counts func(variable int) bool) (changed []int) {
	if f.steps[step].Action == "" {
		return nil
	}
	for i, key := range c.keys {
		if slices.ContainsFunc(c.variables, func(v int) bool {
			before, _ := f.steps[step-1].State[v].At(key)
			after, _ := f.steps[step].State[v].At(key)
			return counts(v) && !before.Equal(after)
		}) {
			changed = append(changed, i)
		}
	}
	return changed
}

func (f *finder) familyOf(v int) *family {
	for _, c := range f.families {
		if slices.Contains(c.variables, v) {
			return c
		}
	}
	return nil
}

// nodesHaveMostState tells nodes from the cells of a table, and from what one node knows of its peers.
func (f *finder) nodesHaveMostState() bool {
	var own, shared int
	for v, variable := range f.variables {
		if f.familyOf(v) != nil {
			own += max(1, len(variable.Type.Elem.Fields))
		} else if !f.isContainer[v] {
			shared++
		}
	}
	return own > max(shared, len(f.families))
}
