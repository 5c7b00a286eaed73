package lanes

import (
	"maps"
	"slices"

	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/tla"
)

func isRecord(t *schema.Type) bool {
	return t.Kind == schema.Record || t.Kind == schema.Tuple || slices.ContainsFunc(t.Variants, func(v schema.Variant) bool { return isRecord(v.Type) })
}

// holdsRecords reports whether a type is a set, bag or sequence of records, or a function to such.
func holdsRecords(t *schema.Type) bool {
	switch t.Kind {
	case schema.Set, schema.Sequence:
		return isRecord(t.Elem) || holdsRecords(t.Elem)
	case schema.Map:
		return isRecord(t.Key) && t.Elem.Kind == schema.Int || holdsRecords(t.Elem)
	}
	return false
}

// contents are records, by their text.
type contents map[string]tla.Value

func (c contents) add(t *schema.Type, v tla.Value) {
	switch {
	case isRecord(t):
		c[v.String()] = v
	case t.Kind == schema.Map && !holdsRecords(t.Elem):
		for _, key := range v.Keys() {
			c[key.String()] = key
		}
	default:
		for _, element := range v.Elements() {
			c.add(t.Elem, element)
		}
	}
}

// findNetworks takes all containers but those, such as logs, in which each node changes only its own part.
func (f *finder) findNetworks() {
	f.isNetwork = slices.Clone(f.isContainer)
	for v := range f.variables {
		c := f.familyOf(v)
		if c == nil || !f.isContainer[v] {
			continue
		}
		f.isNetwork[v] = false
		for step, lane := range f.LaneOf {
			changed := f.changedKeys(c, step, func(other int) bool { return other == v })
			if len(changed) > 1 || len(changed) == 1 && lane != None && lane != c.firstLane+changed[0] {
				f.isNetwork[v] = true
			}
		}
	}
}

// traffic has the messages that each step sends and takes.
type traffic struct {
	sent, taken [][]tla.Value
	// isInLabels is set if a step has a message as an argument.
	isInLabels bool
}

// findTraffic adds the arrows. A message that moves from one variable to another, such as out of a send buffer, is still on its way.
func (f *finder) findTraffic() traffic {
	t := traffic{sent: make([][]tla.Value, len(f.steps)), taken: make([][]tla.Value, len(f.steps))}
	var before contents
	senders := map[string]int{}
	for i, step := range f.steps {
		now, taken := contents{}, contents{}
		for v, variable := range f.variables {
			if f.isNetwork[v] {
				now.add(variable.Type, step.State[v])
			}
		}
		if step.Action == "" {
			before, senders = now, map[string]int{}
			continue
		}
		for _, argument := range step.Arguments {
			for _, v := range append(argument.Elements(), argument) {
				if _, isMessage := before[v.String()]; isMessage {
					taken[v.String()], t.isInLabels = v, true
				}
			}
		}
		isNamed := len(taken) > 0
		for text, v := range before {
			if _, isLeft := now[text]; !isLeft && !isNamed {
				taken[text] = v
			}
		}
		for _, text := range slices.Sorted(maps.Keys(taken)) {
			t.taken[i] = append(t.taken[i], taken[text])
			if sender, isKnown := senders[text]; isKnown {
				f.Arrows = append(f.Arrows, Arrow{sender, i, taken[text]})
			}
		}
		for _, text := range slices.Sorted(maps.Keys(now)) {
			if _, isOld := before[text]; !isOld {
				senders[text], t.sent[i] = i, append(t.sent[i], now[text])
			}
		}
		before = now
	}
	return t
}
