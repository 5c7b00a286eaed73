package bind

import (
	"testing"

	"github.com/tlacover/tlacover/go/internal/values"
	"github.com/tlacover/tlacover/go/tla"
)

func TestRepeatsCannotStandInForAMissingElement(t *testing.T) {
	table := values.NewInterner()
	one, two := table.InternInt(1), table.InternInt(2)
	set, function := table.InternSet([]Ref{one, two}), table.Intern(values.Sequence, []Ref{one, two})
	v := NewValues(table.Table, nil)
	for _, c := range []struct {
		got               []int
		asSet, asIdentity bool
	}{
		{[]int{2, 1}, true, true},
		{[]int{2, 1, 2}, true, false},
		{[]int{1, 1}, false, false},
		{[]int{1, 2, 3}, false, false},
		{[]int{2}, false, false},
		{nil, false, false},
	} {
		var identity tla.Map[int, int]
		for _, n := range c.got {
			identity = append(identity, tla.Entry[int, int]{Key: n, Value: n})
		}
		if EqualSet(v, set, c.got, EqualInt) != c.asSet || EqualEntries(v, function, identity, EqualInt, EqualInt) != c.asIdentity {
			t.Errorf("%v is compared wrongly", c.got)
		}
	}
}
