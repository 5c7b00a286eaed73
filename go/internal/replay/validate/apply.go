package validate

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/format/events"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/tla"
)

// apply returns what an operation makes of a value, or why that has no such part or is of another kind.
func (r *typer) apply(t *schema.Type, current V, o events.Operation) (V, error) {
	if len(o.Path) == 0 && o.Name == events.Update {
		return r.read(t, o.Args[0]), nil
	}
	if t.Kind == schema.Optional {
		t = t.Elem
	}
	if len(o.Path) > 0 {
		key := o.Path[0]
		o.Path = o.Path[1:]
		return r.edit(t, current, key, func(t *schema.Type, part V) (V, error) { return r.apply(t, part, o) })
	}
	if current == heap.None {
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
		return r.applyToFunction(t, current, o)
	}
	return heap.None, r.misfit(o.Name, current)
}

func (r *typer) misfit(operation string, current V) error {
	return fmt.Errorf("%s does not apply to %s with these arguments", operation, r.Format(current))
}

func (r *typer) applyToSet(element *schema.Type, set V, operation string, argument tla.Value) (V, error) {
	added := []tla.Value{argument}
	switch {
	case operation == events.Clear:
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

func (r *typer) applyToFunction(t *schema.Type, f V, o events.Operation) (_ V, err error) {
	switch o.Name {
	case events.Clear, events.ClearBag:
		return r.EmptySequence, nil
	case events.SetKey:
		return r.apply(t, f, events.Operation{Name: events.Update, Path: o.Args[:1], Args: o.Args[1:]})
	case events.ResetKey:
		return r.edit(t, f, o.Args[0], r.nothing)
	case events.AddElementToBag, events.RemoveElementFromBag:
		return r.edit(t, f, o.Args[0], func(_ *schema.Type, count V) (V, error) {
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
			if f, err = r.apply(t, f, events.Operation{Name: events.Update, Path: []tla.Value{key}, Args: elements[i : i+1]}); err != nil {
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
func (r *typer) nothing(t *schema.Type, _ V) (V, error) {
	if t.Kind == schema.Optional {
		return r.Import(t.None.Value()), nil
	}
	return r.readText(generic, "Nil"), nil
}

// edit changes a function at a key, which it adds if that is new. The part is then None.
func (r *typer) edit(t *schema.Type, f V, given tla.Value, change func(t *schema.Type, part V) (V, error)) (V, error) {
	if f == heap.None || r.Domain(f) == heap.None {
		return heap.None, fmt.Errorf("the path leads to %s, in a part that is no function or that the value lacks", given)
	}
	key := r.among(r.Words(r.Domain(f)), r.readKey(t, given))
	kind, words, at := r.Locate(f, key)
	part, err := change(r.partOf(t, key), r.Apply(f, key))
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
