package stream

import (
	"fmt"

	"github.com/tlacover/tlacover/go/internal/model/values"
)

// Growth names the variable that took the most new values in the latest quarter of the states, with its last value.
// Those values must have a larger number or collection than the first eighth has. It returns "" if no variable's do.
func (b *Builder) Growth() string {
	const maxShown = 80
	count, width := b.NumStates(), b.width()
	best, mostNew, late := 0, 0, max(count*3/4, 1)
	for variable := range width {
		seen := values.Seen{}
		fresh := 0
		for state := range count {
			if seen.Add(b.variables[state*width+variable]) && state >= late {
				fresh++
			}
		}
		if fresh > mostNew && !b.declared.GetVariables()[variable].GetObserved() && b.extent(variable, late, count) > b.extent(variable, 0, count/8+1) {
			best, mostNew = variable, fresh
		}
	}
	if mostNew == 0 {
		return ""
	}
	last := []rune(b.interner.Value(b.variables[(count-1)*width+best]).String())
	if len(last) > maxShown {
		last = append(last[:maxShown], []rune("...")...)
	}
	return fmt.Sprintf("the variable %s keeps growing: it took %d new values in the last %d states, and is now %s",
		b.declared.GetVariables()[best].GetName(), mostNew, count-late, string(last))
}

// extent returns the largest number, length or depth in a variable's values, going by a sample of some states.
func (b *Builder) extent(variable, start, end int) (largest int) {
	const sampled = 1000
	table, seen := b.interner.Table, values.Seen{}
	var measure func(r values.Ref, depth int)
	measure = func(r values.Ref, depth int) {
		switch kind := table.Kind(r); {
		case !seen.Add(r):
		case kind == values.Int:
			largest = max(largest, table.Int(r), -table.Int(r))
		case kind == values.String:
			largest = max(largest, len(table.Text(r)))
		case kind >= values.Set:
			largest = max(largest, depth, len(table.Elements(r)))
			for _, part := range table.Words(r) {
				measure(part, depth+1)
			}
		}
	}
	for state := end - 1; state >= start; state -= (end-start)/sampled + 1 {
		measure(b.variables[state*b.width()+variable], 0)
	}
	return largest
}
