package validate

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/format/loose"
	"github.com/tlacover/tlacover/go/internal/model/notation"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/tla"
)

// A difference is a place at which an event says one thing and the spec holds another.
type difference struct {
	path       string
	said, held V
	// size counts the entries that only one side has, and is at least 1.
	size int
}

func sizeOf(differences []difference) (size int) {
	for _, d := range differences {
		size += d.size
	}
	return size
}

// differences compares a claim with a state, or with a label's parameters.
func (r *typer) differences(fields []schema.Field, c claim, held []V) (found []difference) {
	for i, sure := range c.sure {
		if said := cmp.Or(sure, c.guessed[i]); said != heap.None {
			found = r.appendDifferences(found, c.rules, difference{fields[i].Name, said, held[i], 1})
		}
	}
	return found
}

// appendDifferences goes into functions with the same keys. Where sets or bags differ in one element, it goes into that.
func (r *typer) appendDifferences(found []difference, rules loose.Rules, d difference) []difference {
	if r.matches(rules, d.said, d.held) {
		return found
	}
	said, held := stored{r.Heap, d.said}, stored{r.Heap, d.held}
	if said.Kind() != held.Kind() || said.Kind() < tla.KindSet {
		return append(found, d)
	}
	part, saidParts, heldParts := "a key of ", said.Keys(), held.Keys()
	if said.Kind() == tla.KindSet {
		part, saidParts, heldParts = "an element of ", said.Elements(), held.Elements()
	}
	var unmatched []stored
	before := len(found)
	for _, key := range saidParts {
		at := slices.Index(heldParts, key)
		if at < 0 {
			at = slices.IndexFunc(heldParts, func(other stored) bool { return loose.MatchesKey(rules, key, other) })
		}
		if at < 0 {
			unmatched = append(unmatched, key)
			continue
		}
		if own := heldParts[at].v; said.Kind() == tla.KindFunction && r.Apply(d.said, key.v) != r.Apply(d.held, own) {
			found = r.appendDifferences(found, rules, difference{d.path + "[" + r.Format(own) + "]", r.Apply(d.said, key.v), r.Apply(d.held, own), 1})
		}
		heldParts = slices.Delete(heldParts, at, at+1)
	}
	switch left := len(unmatched) + len(heldParts); {
	case len(found) > before && (left == 0 || loose.IsOpen(said) && len(unmatched) == 1):
		return found
	case len(unmatched) == 1 && len(heldParts) == 1 && heldParts[0].Kind() == tla.KindFunction:
		return r.appendDifferences(found, rules, difference{"(" + part + d.path + ")", unmatched[0].v, heldParts[0].v, 1})
	default:
		d.size = max(1, left+sizeOf(found[before:]))
		return append(found[:before], d)
	}
}

// formatHeld gives a value's size too if the event has left it open, since a long value is cut short.
func (r *typer) formatHeld(d difference) string {
	if held := (stored{r.Heap, d.held}); held.Kind() >= tla.KindSet && (stored{r.Heap, d.said}).Kind() == tla.KindModelValue {
		return fmt.Sprintf("one of size %d, %s", len(held.Elements()), notation.Cut(r.Format(d.held), 100))
	}
	return r.Format(d.held)
}

// contrast has a sentence for each of the first differences. The format takes the path, the event's value and the spec's.
func (r *typer) contrast(format string, differences []difference) (sentences []string) {
	const maxShown = 5
	for _, d := range differences[:min(len(differences), maxShown)] {
		sentences = append(sentences, fmt.Sprintf(format, d.path, r.Format(d.said), r.formatHeld(d)))
	}
	return sentences
}
