// Package bind is what generated bindings are written against. It stays
// compatible with the output of every release, but it is not for other code.
package bind

import (
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/tla"
)

// A Ref is a value in a cover.
type Ref = values.Ref

// A Model is a set of bindings together with the user's driver.
type Model struct {
	Module string
	// Schema is the JSON that the bindings were generated from.
	Schema string
	// Literals are the values that Values.Is and Values.HasFields refer to by index.
	Literals []tla.Value
	// NewMachine makes a driver.
	NewMachine func(v *Values, constants []Ref) Machine
}

// A Machine is a driver behind its bindings. States and parameters come as Refs,
// and are decoded anew for each call, so the driver may keep or change them.
type Machine interface {
	Reset(initial []Ref) error
	Step(action int, parameters []Ref) error
	// Steer comes before each step whose label leaves its target open.
	Steer(target []Ref)
	// Clone returns an independent copy, or nil if the driver cannot make one.
	Clone() Machine
	// Matches reads the driver's state and compares the variables that are not omitted.
	Matches(want []Ref, omitted []bool) bool
	// Actual returns the variables that Matches last read.
	Actual() []tla.Value
	// TearDown comes last, if the runner does not have to abandon the driver.
	TearDown()
}

// A Returner is a Machine for a model with results. A step's last parameter is then not for the driver.
type Returner interface {
	// Returned compares what the last step of an action returned.
	Returned(action int, want Ref) bool
	Result(action int) tla.Value
}

// A Holder is a Machine that hands out its driver. Older bindings do not.
type Holder interface {
	Driver() any
}

// Values reads the values of a cover. Each worker has its own copy.
type Values struct {
	table    *values.Table
	literals []Ref
	// spareInts is memory that no decoded slice has been given yet.
	spareInts []int
}

// NewValues is for the runner.
func NewValues(table *values.Table, literals []tla.Value) *Values {
	v := &Values{table: table}
	for _, literal := range literals {
		v.literals = append(v.literals, table.Find(literal))
	}
	return v
}

// Is reports whether r is a literal.
func (v *Values) Is(r Ref, literal int) bool { return r == v.literals[literal] }

// HasFields reports whether r is a record whose names are a literal set.
func (v *Values) HasFields(r Ref, literal int) bool {
	return v.table.Kind(r) == values.Function && v.table.Domain(r) == v.literals[literal]
}

// Kind returns the kind of r.
func (v *Values) Kind(r Ref) tla.Kind {
	return [...]tla.Kind{
		values.Bool: tla.KindBool, values.Int: tla.KindInt, values.String: tla.KindString,
		values.ModelValue: tla.KindModelValue, values.Set: tla.KindSet,
		values.Sequence: tla.KindFunction, values.Function: tla.KindFunction,
	}[v.table.Kind(r)]
}

// IsSequence reports whether r is a function on base .. n, where base is 0 or 1.
func (v *Values) IsSequence(r Ref, base int) bool {
	if base == 0 {
		return v.table.IsZeroBased(r)
	}
	return v.table.Kind(r) == values.Sequence
}

// Parts returns the elements of a tuple, or a record's values in the order of their names.
func (v *Values) Parts(r Ref) []Ref { return v.table.Elements(r) }

// DecodeBool returns a Boolean.
func DecodeBool(v *Values, r Ref) bool { return v.table.Bool(r) }

// EqualBool compares a Boolean.
func EqualBool(v *Values, r Ref, got bool) bool { return v.table.Bool(r) == got }

// DecodeInt returns an integer.
func DecodeInt(v *Values, r Ref) int { return v.table.Int(r) }

// EqualInt compares an integer.
func EqualInt(v *Values, r Ref, got int) bool { return v.table.Int(r) == got }

// DecodeText returns a string or a model value's name.
func DecodeText[T ~string](v *Values, r Ref) T { return T(v.table.Text(r)) }

// EqualText compares a string or a model value's name.
func EqualText[T ~string](v *Values, r Ref, got T) bool { return v.table.Text(r) == string(got) }

// EncodeString returns a string.
func EncodeString[T ~string](got T) tla.Value { return tla.String(string(got)) }

// EncodeModelValue returns a model value.
func EncodeModelValue[T ~string](got T) tla.Value { return tla.ModelValue(string(got)) }

// DecodeValue returns any value.
func DecodeValue(v *Values, r Ref) tla.Value { return v.table.Value(r) }

// EqualValue compares any value.
func EqualValue(v *Values, r Ref, got tla.Value) bool { return v.table.Value(r).Equal(got) }

// EncodeValue returns got.
func EncodeValue(got tla.Value) tla.Value { return got }

// DecodeInts is DecodeSlice for integers. It cuts many slices from one
// allocation, so that a step with a quorum as its argument needs none.
func DecodeInts(v *Values, r Ref) []int {
	const blockSize = 1024
	elements := v.table.Elements(r)
	if len(v.spareInts) < len(elements) {
		v.spareInts = make([]int, max(len(elements), blockSize))
	}
	decoded := v.spareInts[:len(elements):len(elements)]
	v.spareInts = v.spareInts[len(elements):]
	for i, element := range elements {
		decoded[i] = v.table.Int(element)
	}
	return decoded
}

// EqualInts is EqualSlice for integers, without a call for each.
func EqualInts(v *Values, r Ref, got []int) bool {
	return values.AreSmallInts(v.table.Elements(r), got) || EqualSlice(v, r, got, EqualInt)
}
