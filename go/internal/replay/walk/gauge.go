package walk

import (
	"hash/maphash"

	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/tla"
)

// A gauge measures how far the states of a model are from an observed one. It tells values apart by their digests,
// so that none is copied. A collision cannot make a pass, since the driver compares the state that is found.
type gauge struct {
	digests *digests
	// observed is nil for a variable that is not compared.
	observed []*outline
}

// An outline is an observed value. Its parts are a set's elements by their digests, or a function's values by their keys' digests.
type outline struct {
	digest uint64
	kind   tla.Kind
	number int
	parts  map[uint64]*outline
}

func newGauge(d *digests, state []tla.Value) gauge {
	g := gauge{d, make([]*outline, len(state))}
	for i, value := range state {
		if value.Kind() != tla.KindInvalid {
			g.observed[i] = outlineOf(value)
		}
	}
	return g
}

// distanceTo is 0 just if the state fits.
func (g gauge) distanceTo(state []values.Ref) (sum int) {
	for i, observed := range g.observed {
		if observed != nil {
			sum += g.distance(state[i], observed)
		}
	}
	return sum
}

// distance is about the number of edits that turn one value into the other.
func (g gauge) distance(r values.Ref, o *outline) int {
	const farthestNumber = 16
	table := g.digests.table
	switch kind := table.Kind(r); {
	case g.digests.of(r) == o.digest:
		return 0
	case kind == values.Int && o.kind == tla.KindInt:
		return min(max(table.Int(r)-o.number, o.number-table.Int(r)), farthestNumber)
	case kind < values.Set || o.parts == nil || (kind == values.Set) != (o.kind == tla.KindSet):
		return 1
	}
	sum := len(o.parts)
	for i, element := range table.Elements(r) {
		if part := o.parts[g.digests.ofKey(r, i)]; part != nil {
			sum += g.distance(element, part) - 1
		} else {
			sum++
		}
	}
	return max(sum, 1)
}

func outlineOf(value tla.Value) *outline {
	o := &outline{kind: value.Kind(), number: value.Int()}
	if o.kind < tla.KindSet {
		o.digest = digestOfAtom(value)
		return o
	}
	keys, elements := value.Keys(), value.Elements()
	o.digest, o.parts = uint64(o.kind), make(map[uint64]*outline, len(elements))
	for i, element := range elements {
		part := outlineOf(element)
		key := part.digest
		if o.kind == tla.KindFunction {
			key = outlineOf(keys[i]).digest
		}
		o.parts[key] = part
		o.digest += digestOfPart(key, part.digest)
	}
	return o
}

var seed = maphash.MakeSeed()

func digestOfAtom(value tla.Value) uint64 {
	type atom struct {
		kind   tla.Kind
		isTrue bool
		number int
		text   string
	}
	return maphash.Comparable(seed, atom{value.Kind(), value.Bool(), value.Int(), value.Text()})
}

// digestOfPart gives what is added up, since the table and the driver may order a value's parts differently.
func digestOfPart(key, value uint64) uint64 { return maphash.Comparable(seed, [2]uint64{key, value}) }

// digests remembers those of a table's values, for one goroutine.
type digests struct {
	table *values.Table
	known map[values.Ref]uint64
}

func (s *Subject) newDigests() *digests { return &digests{s.Values, map[values.Ref]uint64{}} }

func (d *digests) of(r values.Ref) uint64 {
	digest, isKnown := d.known[r]
	switch kind := d.table.Kind(r); {
	case isKnown:
		return digest
	case kind < values.Set:
		digest = digestOfAtom(d.table.Value(r))
	default:
		digest = uint64(tla.KindFunction)
		if kind == values.Set {
			digest = uint64(tla.KindSet)
		}
		for i, element := range d.table.Elements(r) {
			digest += digestOfPart(d.ofKey(r, i), d.of(element))
		}
	}
	d.known[r] = digest
	return digest
}

func (d *digests) ofKey(r values.Ref, i int) uint64 {
	if d.table.Kind(r) == values.Set {
		return d.of(d.table.Elements(r)[i])
	}
	return d.of(d.table.Key(r, i))
}
