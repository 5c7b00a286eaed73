package validate

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/format/events"
	"github.com/tlacover/tlacover/go/internal/format/loose"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/tla"
)

// maxReadings bounds the ways to read one event's operations in one state.
const maxReadings = 1 << 16

// errTooOpen is bad input, whereas other errors of operations only rule a state out.
var errTooOpen = errors.New("the event leaves too much open to be checked")

var errManyReadings = fmt.Errorf("%w: its operations can be read in more than %d ways; give more of their values", errTooOpen, maxReadings)

// A reading is a value that operations may lead to. A guess must be compared with matches.
type reading struct {
	value   V
	isGuess bool
}

// An editor applies operations once for each way to make the choices that they leave, such as which element an open value means.
type editor struct {
	*typer
	dialect loose.Dialect
	// choices are those of this run, of which so many have been made.
	choices []choice
	made    int

	isGuess bool
	// SetKey at a new key adds it, but the format's own library leaves it out. That is chosen once, at the first such key.
	hasNewKey, skipsNewKeys bool
}

type choice struct{ taken, count int }

func (d *editor) choose(count int) int {
	if d.made == len(d.choices) {
		d.choices = append(d.choices, choice{count: count})
	}
	d.made++
	return d.choices[d.made-1].taken
}

// rewind prepares the next run, and reports false if all have been made.
func (d *editor) rewind() bool {
	d.made, d.isGuess, d.hasNewKey = 0, false, false
	for ; len(d.choices) > 0; d.choices = d.choices[:len(d.choices)-1] {
		if last := &d.choices[len(d.choices)-1]; last.taken+1 < last.count {
			last.taken++
			return true
		}
	}
	return false
}

// readingsOf returns what operations may make of a column's value, or else why they do not apply.
func (r *typer) readingsOf(operations []events.Operation, dialect loose.Dialect, column int, current V) (readings []reading, err error) {
	d := &editor{typer: r, dialect: dialect}
	hasInit := slices.ContainsFunc(operations, func(o events.Operation) bool { return o.Name == events.Init || o.Name == events.InitRec })
	for runs := 0; runs == 0 || d.rewind(); runs++ {
		if runs == maxReadings {
			return nil, errManyReadings
		}
		v, initial, misfit := current, heap.None, error(nil)
		if hasInit {
			all := r.initialValues()[column]
			initial = all[d.choose(len(all))]
		}
		for i := 0; i < len(operations) && misfit == nil; i++ {
			v, misfit = d.apply(r.Columns[column].Type, v, initial, operations[i])
		}
		if errors.Is(misfit, errTooOpen) {
			return nil, misfit
		}
		if misfit == nil {
			readings = append(readings, reading{v, d.isGuess})
		}
		err = cmp.Or(err, misfit)
	}
	return slices.Compact(readings), err
}

func (r *typer) initialValues() [][]V {
	if r.initial == nil {
		r.initial = make([][]V, len(r.Columns))
		// The search has been through these states, and would have ended at an error.
		r.Guard(func() {
			r.Seek(machine.Goal{Action: machine.InitialState}, func(V) bool {
				for i, v := range r.AppendNext(nil) {
					r.initial[i] = append(r.initial[i], v)
				}
				return true
			})
		})
		for i, all := range r.initial {
			// An interrupt may have left none.
			r.initial[i] = []V{heap.None}
			if all != nil {
				r.initial[i] = r.Words(r.SetOf(all...))
			}
		}
	}
	return r.initial
}

func (d *editor) read(t *schema.Type, given tla.Value) V {
	reader := d.newReader(d.dialect)
	v := d.Import(reader.Read(t, given))
	d.isGuess = d.isGuess || reader.HasGuessed
	return v
}

// among returns the element or key that a value stands for. It also reports whether that is the reader's guess, which is none of them.
func (d *editor) among(held []V, value tla.Value, reader loose.Reader, matches func(loose.Rules, stored, stored) bool) (_ V, isGuess bool) {
	given := d.Import(value)
	if !reader.HasGuessed || d.Find(held, given) >= 0 {
		return given, false
	}
	fitting := slices.DeleteFunc(slices.Clone(held), func(v V) bool {
		return !matches(loose.Rules{Dialect: d.dialect}, stored{d.Heap, given}, stored{d.Heap, v})
	})
	if reader.HasOpen || len(fitting) == 0 {
		fitting = append(fitting, given)
	}
	chosen := fitting[d.choose(len(fitting))]
	return chosen, chosen == given
}

// apply returns what an operation makes of a value, or why that has no such part or is of another kind.
// The same part of an initial value is there for Init.
func (d *editor) apply(t *schema.Type, current, initial V, o events.Operation) (V, error) {
	if len(o.Path) == 0 && o.Name == events.Update {
		return d.read(t, o.Args[0]), nil
	}
	if d.isGuess && current != heap.None && loose.IsOpen(stored{d.Heap, current}) {
		return heap.None, fmt.Errorf("%w: %s applies to a value that an earlier operation has left open; give one Update instead", errTooOpen, o.Name)
	}
	if t.Kind == schema.Optional {
		t = t.Elem
	}
	if len(o.Path) > 0 {
		key := o.Path[0]
		o.Path = o.Path[1:]
		return d.edit(t, current, key, func(t *schema.Type, key, part V) (V, error) { return d.apply(t, part, d.Apply(initial, key), o) })
	}
	if o.Name == events.Init && initial != heap.None {
		return initial, nil
	}
	if current == heap.None || o.Name == events.Init {
		return heap.None, fmt.Errorf("%s applies to a part that the value lacks", o.Name)
	}
	var argument tla.Value
	if len(o.Args) > 0 {
		argument = o.Args[0]
	}
	number, isInt := d.IntOf(current)
	sign := signs[o.Name]
	switch kind := d.Kind(current); {
	case o.Name == events.Unchanged:
		return current, nil
	case isInt && sign != 0 && loose.IsOpen(argument):
		return d.read(t, argument), nil
	case isInt && sign != 0 && argument.Kind() == tla.KindInt:
		if sum := number + sign*argument.Int(); sum == int(int32(sum)) {
			return d.Int(sum), nil
		}
	case (o.Name == events.AddElements || o.Name == events.UpdateRec) && loose.IsOpen(argument):
		return heap.None, fmt.Errorf("%w: %s needs its parts listed; give an Update instead", errTooOpen, o.Name)
	case kind == heap.Set:
		return d.applyToSet(loose.ElementOf(t), current, o.Name, argument)
	case kind == heap.Sequence && o.Name == events.AppendElement:
		return d.Make(heap.Sequence, append(slices.Clone(d.Words(current)), d.read(loose.ElementOf(t), argument))...), nil
	case kind == heap.Sequence || kind == heap.Function:
		return d.applyToFunction(t, current, initial, o)
	}
	return heap.None, d.misfit(o.Name, current)
}

var signs = map[string]int{events.AddInteger: 1, events.SubInteger: -1}

func (d *editor) misfit(operation string, current V) error {
	return fmt.Errorf("%s does not apply to %s with these arguments", operation, d.Format(current))
}

func (d *editor) applyToSet(t *schema.Type, set V, operation string, argument tla.Value) (V, error) {
	given := []tla.Value{argument}
	switch {
	case operation == events.Clear || operation == events.ClearBag:
		return d.Empty, nil
	case operation == events.AddElements && argument.Kind() >= tla.KindSet:
		given = argument.Elements()
	case operation != events.AddElement && operation != events.RemoveElement:
		return heap.None, d.misfit(operation, set)
	}
	var elements []V
	for _, value := range given {
		reader := d.newReader(d.dialect)
		value = reader.Read(t, value)
		element, isGuess := d.among(d.Words(set), value, reader, loose.Matches)
		elements, d.isGuess = append(elements, element), d.isGuess || isGuess
	}
	if operation == events.RemoveElement {
		return d.Restrict(heap.Difference, set, d.SetOf(elements...)), nil
	}
	return d.Unite(set, d.SetOf(elements...)), nil
}

func (d *editor) applyToFunction(t *schema.Type, f, initial V, o events.Operation) (_ V, err error) {
	switch o.Name {
	case events.Clear, events.ClearBag:
		return d.EmptySequence, nil
	case events.SetKey:
		return d.setKey(t, f, o.Args[0], func(t *schema.Type) V { return d.read(t, o.Args[1]) })
	case events.ResetKey:
		return d.setKey(t, f, o.Args[0], d.nothing)
	case events.InitRec:
		pairs := d.Pairs(f)
		for i, pair := range pairs {
			pairs[i].Value = cmp.Or(d.Apply(initial, pair.Key), pair.Value)
		}
		return d.FunctionOf(pairs), nil
	case events.AddElementToBag, events.RemoveElementFromBag:
		return d.edit(t, f, o.Args[0], func(_ *schema.Type, _, count V) (V, error) {
			n, _ := d.IntOf(cmp.Or(count, heap.SmallInt(0)))
			if o.Name == events.AddElementToBag {
				return d.Int(n + 1), nil
			}
			// Some specs keep a count of 0, and others drop it.
			d.isGuess = d.isGuess || n <= 1
			return d.Int(max(n-1, 0)), nil
		})
	case events.UpdateRec:
		elements := o.Args[0].Elements()
		for i, key := range o.Args[0].Keys() {
			if f, err = d.setKey(t, f, key, func(t *schema.Type) V { return d.read(t, elements[i]) }); err != nil {
				break
			}
		}
		if o.Args[0].Kind() == tla.KindFunction {
			return f, err
		}
	}
	return heap.None, d.misfit(o.Name, f)
}

// nothing is what ResetKey leaves.
func (d *editor) nothing(t *schema.Type) V {
	if t.Kind == schema.Optional {
		return d.Import(t.None.Value())
	}
	return d.read(t, tla.String("Nil"))
}

func (d *editor) setKey(t *schema.Type, f V, key tla.Value, value func(*schema.Type) V) (V, error) {
	isNew := false
	edited, err := d.edit(t, f, key, func(t *schema.Type, _, part V) (V, error) {
		isNew = part == heap.None
		return value(t), nil
	})
	if isNew && !d.hasNewKey {
		d.hasNewKey, d.skipsNewKeys = true, d.choose(2) == 1
	}
	if isNew && d.skipsNewKeys {
		return f, nil
	}
	return edited, err
}

// edit changes a function at a key, which it adds if that is new. The part is then None.
func (d *editor) edit(t *schema.Type, f V, given tla.Value, change func(t *schema.Type, key, part V) (V, error)) (V, error) {
	if f == heap.None || d.Domain(f) == heap.None {
		return heap.None, fmt.Errorf("the path leads to %s, in a part that is no function or that the value lacks", given)
	}
	reader := d.newReader(d.dialect)
	given = reader.ReadKey(t, given)
	key, isGuess := d.among(d.Words(d.Domain(f)), given, reader, loose.MatchesKey)
	d.isGuess = d.isGuess || isGuess
	kind, words, at := d.Locate(f, key)
	part, err := change(reader.PartOf(t, given), key, d.Apply(f, key))
	switch {
	case err != nil:
		return heap.None, err
	case at < 0:
		return d.FunctionOf(append(d.Pairs(f), heap.Pair{Key: key, Value: part})), nil
	}
	words = slices.Clone(words)
	words[at] = part
	return d.Make(kind, words...), nil
}
