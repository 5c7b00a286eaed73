package validate

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/format/events"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/tla"
)

// An outcome is a value that operations may lead to. A guess only resembles the right one.
type outcome struct {
	value   V
	isGuess bool
}

// outcomesOf returns what operations may make of a column's value, or else why they do not apply. There are several
// if Init has several values to go back to, and where a key is new: the format's own library leaves that out.
func (r *typer) outcomesOf(operations []events.Operation, column int, current V) (outcomes []outcome, err error) {
	starts := []V{heap.None}
	if slices.ContainsFunc(operations, func(o events.Operation) bool { return o.Name == events.Init || o.Name == events.InitRec }) {
		starts = r.initialValues()[column]
	}
	for _, start := range starts {
		r.hasNewKey = false
		for _, skipsNewKeys := range []bool{false, true} {
			if skipsNewKeys && !r.hasNewKey {
				break
			}
			v, misfit := current, error(nil)
			r.hasGuessed, r.skipsNewKeys = false, skipsNewKeys
			for i := 0; i < len(operations) && misfit == nil; i++ {
				v, misfit = r.apply(r.Columns[column].Type, v, start, operations[i])
			}
			if o := (outcome{v, r.hasGuessed}); misfit == nil && !slices.Contains(outcomes, o) {
				outcomes = append(outcomes, o)
			}
			err = cmp.Or(err, misfit)
		}
	}
	return outcomes, err
}

// initialValues returns those that each column has in some initial state.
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
			r.initial[i] = r.Words(r.SetOf(all...))
		}
	}
	return r.initial
}

// apply returns what an operation makes of a value, or why that has no such part or is of another kind.
// The same part of an initial value is there for Init.
func (r *typer) apply(t *schema.Type, current, initial V, o events.Operation) (V, error) {
	if len(o.Path) == 0 && o.Name == events.Update {
		return r.read(t, o.Args[0]), nil
	}
	if t.Kind == schema.Optional {
		t = t.Elem
	}
	if len(o.Path) > 0 {
		key := o.Path[0]
		o.Path = o.Path[1:]
		return r.edit(t, current, key, func(t *schema.Type, key, part V) (V, error) { return r.apply(t, part, r.Apply(initial, key), o) })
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
	number, isInt := r.IntOf(current)
	switch kind := r.Kind(current); {
	case o.Name == events.Unchanged:
		return current, nil
	case isInt && argument.Kind() == tla.KindInt && (o.Name == events.AddInteger || o.Name == events.SubInteger):
		if number += map[string]int{events.AddInteger: 1, events.SubInteger: -1}[o.Name] * argument.Int(); number == int(int32(number)) {
			return r.Int(number), nil
		}
	case kind == heap.Set:
		return r.applyToSet(elementOf(t), current, o.Name, argument)
	case kind == heap.Sequence && o.Name == events.AppendElement:
		return r.Make(heap.Sequence, append(slices.Clone(r.Words(current)), r.read(elementOf(t), argument))...), nil
	case kind == heap.Sequence || kind == heap.Function:
		return r.applyToFunction(t, current, initial, o)
	}
	return heap.None, r.misfit(o.Name, current)
}

func (r *typer) misfit(operation string, current V) error {
	return fmt.Errorf("%s does not apply to %s with these arguments", operation, r.Format(current))
}

func (r *typer) applyToSet(element *schema.Type, set V, operation string, argument tla.Value) (V, error) {
	added := []tla.Value{argument}
	switch {
	case operation == events.Clear || operation == events.ClearBag:
		return r.Empty, nil
	case operation == events.RemoveElement:
		return r.Restrict(heap.Difference, set, r.SetOf(r.among(r.Words(set), r.read(element, argument)))), nil
	case operation == events.AddElements && argument.Kind() >= tla.KindSet:
		added = argument.Elements()
	case operation != events.AddElement:
		return heap.None, r.misfit(operation, set)
	}
	elements := r.readAll(element, added)
	for i, guess := range elements {
		elements[i] = r.among(r.Words(set), guess)
	}
	return r.Unite(set, r.SetOf(elements...)), nil
}

// among returns the element or key that a guess stands for, or else the guess.
func (r *typer) among(elements []V, guess V) V {
	if r.hasGuessed && r.Find(elements, guess) < 0 {
		if at := slices.IndexFunc(elements, func(v V) bool { return r.isKey(guess, v) }); at >= 0 {
			return elements[at]
		}
	}
	return guess
}

func (r *typer) applyToFunction(t *schema.Type, f, initial V, o events.Operation) (_ V, err error) {
	switch o.Name {
	case events.Clear, events.ClearBag:
		return r.EmptySequence, nil
	case events.SetKey:
		return r.setKey(t, f, o.Args[0], func(t *schema.Type) V { return r.read(t, o.Args[1]) })
	case events.ResetKey:
		return r.setKey(t, f, o.Args[0], r.nothing)
	case events.InitRec:
		pairs := r.Pairs(f)
		for i, pair := range pairs {
			pairs[i].Value = cmp.Or(r.Apply(initial, pair.Key), pair.Value)
		}
		return r.FunctionOf(pairs), nil
	case events.AddElementToBag, events.RemoveElementFromBag:
		return r.edit(t, f, o.Args[0], func(_ *schema.Type, _, count V) (V, error) {
			n, _ := r.IntOf(cmp.Or(count, heap.SmallInt(0)))
			if o.Name == events.AddElementToBag {
				return r.Int(n + 1), nil
			}
			// Some specs keep a count of 0, and others drop it.
			r.hasGuessed = r.hasGuessed || n <= 1
			return r.Int(max(n-1, 0)), nil
		})
	case events.UpdateRec:
		elements := o.Args[0].Elements()
		for i, key := range o.Args[0].Keys() {
			if f, err = r.setKey(t, f, key, func(t *schema.Type) V { return r.read(t, elements[i]) }); err != nil {
				break
			}
		}
		if o.Args[0].Kind() == tla.KindFunction {
			return f, err
		}
	}
	return heap.None, r.misfit(o.Name, f)
}

// nothing is what ResetKey leaves.
func (r *typer) nothing(t *schema.Type) V {
	if t.Kind == schema.Optional {
		return r.Import(t.None.Value())
	}
	return r.readText(generic, "Nil")
}

func (r *typer) setKey(t *schema.Type, f V, key tla.Value, value func(*schema.Type) V) (V, error) {
	isNew := false
	edited, err := r.edit(t, f, key, func(t *schema.Type, _, part V) (V, error) {
		isNew = part == heap.None
		return value(t), nil
	})
	r.hasNewKey = r.hasNewKey || isNew
	if isNew && r.skipsNewKeys {
		return f, nil
	}
	return edited, err
}

// edit changes a function at a key, which it adds if that is new. The part is then None.
func (r *typer) edit(t *schema.Type, f V, given tla.Value, change func(t *schema.Type, key, part V) (V, error)) (V, error) {
	if f == heap.None || r.Domain(f) == heap.None {
		return heap.None, fmt.Errorf("the path leads to %s, in a part that is no function or that the value lacks", given)
	}
	key := r.among(r.Words(r.Domain(f)), r.readKey(t, given))
	kind, words, at := r.Locate(f, key)
	part, err := change(r.partOf(t, key), key, r.Apply(f, key))
	switch {
	case err != nil:
		return heap.None, err
	case at < 0:
		return r.FunctionOf(append(r.Pairs(f), heap.Pair{Key: key, Value: part})), nil
	}
	words = slices.Clone(words)
	words[at] = part
	return r.Make(kind, words...), nil
}
