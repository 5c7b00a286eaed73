package tla

import "testing"

func TestNotation(t *testing.T) {
	for want, value := range map[string]Value{
		`{FALSE, -1, 2, "a", a}`:   SetOf(ModelValue("a"), Int(2), String("a"), Int(-1), Bool(false), Int(2)),
		`<<"x", "y">>`:             Function(Map[Value, Value]{{Int(2), String("y")}, {Int(1), String("x")}}),
		`<<>>`:                     Record(nil),
		`[a |-> TRUE, b |-> {}]`:   Record(map[string]Value{"b": SetOf(), "a": Bool(true)}),
		`("a b" :> 1)`:             Record(map[string]Value{"a b": Int(1)}),
		`(0 :> <<1>> @@ 1 :> "é")`: Function(Map[Value, Value]{{Int(0), Sequence(Int(1))}, {Int(1), String("é")}}),
	} {
		if got := value.String(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestDistinctValuesDiffer(t *testing.T) {
	distinct := []Value{
		{}, Bool(false), Bool(true), Int(0), Int(1), String(""), String("a"), ModelValue("a"), SetOf(), SetOf(Int(1)),
		Sequence(), Sequence(Int(1)), Sequence(Int(2)), Function(Map[Value, Value]{{Int(0), Int(1)}}),
		Function(Map[Value, Value]{{Int(1), Int(1)}, {Int(1), Int(1)}}),
	}
	for i, a := range distinct {
		for j, b := range distinct {
			if a.Equal(b) != (i == j) || a.Compare(b) != -b.Compare(a) {
				t.Errorf("%s against %s gives %d", a, b, a.Compare(b))
			}
		}
	}
}

func TestAt(t *testing.T) {
	pair := Sequence(String("x"), String("y"))
	if second, ok := pair.At(Int(2)); !ok || second.Text() != "y" {
		t.Errorf("got %s", second)
	}
	if _, ok := pair.At(Int(0)); ok {
		t.Error("a sequence has the key 0")
	}
}
