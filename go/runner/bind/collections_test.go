package bind

import (
	"testing"

	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/tla"
)

func TestIntegersOfAnyWidth(t *testing.T) {
	table := values.NewInterner()
	const wide = 1 << 30
	node := table.InternInt(wide)
	sequence := table.Intern(values.Sequence, []Ref{table.InternInt(-1), node})
	v := NewValues(table.Table, nil)
	if !EqualInts(v, sequence, []int{-1, wide}) {
		t.Error("equal integers differ")
	}
	for _, got := range [][]int{{-1, node.Position()}, {-1, -wide}, {1, wide}, {-1}} {
		if EqualInts(v, sequence, got) {
			t.Errorf("%v is equal", got)
		}
	}
}

func TestDecodedIntsShareNoMemory(t *testing.T) {
	table := values.NewInterner()
	one := table.Intern(values.Sequence, []Ref{table.InternInt(1)})
	v := NewValues(table.Table, nil)
	first, second := DecodeInts(v, one), DecodeInts(v, one)
	append(first, 7)[0] = 7
	first[0] = 7
	if third := DecodeInts(v, one); second[0] != 1 || third[0] != 1 {
		t.Errorf("changing one slice gave %v and %v", second, third)
	}
}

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
