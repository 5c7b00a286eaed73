package explore

import (
	"slices"

	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/internal/replay/driver"
	"github.com/tlacover/tlacover/go/tla"
)

// withBlanks lets an omitted variable have a value that its type cannot hold.
// Bindings decode a whole state for Reset and Steer, so those get a blank value in its place.
func withBlanks(b driver.Binding, variables []schema.Field) driver.Binding {
	var blanks []tla.Value
	for _, variable := range variables {
		blanks = append(blanks, blank(variable.Type))
	}
	attach := b.Attach
	b.Literals = slices.Concat(b.Literals, blanks)
	b.Attach = func(meta trace.Meta, invariants []driver.Invariant) func() (driver.Driver, error) {
		newDriver := attach(meta, invariants)
		shared := &blanking{table: meta.Values, checkers: checkersOf(variables)}
		for _, value := range blanks {
			shared.blanks = append(shared.blanks, meta.Values.Find(value))
		}
		return func() (driver.Driver, error) { return shared.wrap(newDriver()) }
	}
	return b
}

type blanking struct {
	table    *values.Table
	checkers []*schema.Checker
	blanks   []values.Ref
}

func (b *blanking) wrap(d driver.Driver, err error) (driver.Driver, error) {
	if d == nil {
		return nil, err
	}
	return blanked{d, b}, err
}

func (b *blanking) decodable(state []values.Ref) []values.Ref {
	state = slices.Clone(state)
	for i, checker := range b.checkers {
		if !checker.Fits(b.table, state[i]) {
			state[i] = b.blanks[i]
		}
	}
	return state
}

type blanked struct {
	driver.Driver
	*blanking
}

func (d blanked) Reset(initial []values.Ref) error { return d.Driver.Reset(d.decodable(initial)) }
func (d blanked) Steer(target []values.Ref) error  { return d.Driver.Steer(d.decodable(target)) }
func (d blanked) Clone() (driver.Driver, error)    { return d.wrap(d.Driver.Clone()) }

// blank returns a value that decodes to zeros, or to a union's first variant.
func blank(t *schema.Type) tla.Value {
	switch t.Kind {
	case schema.Bool:
		return tla.Bool(false)
	case schema.Int:
		return tla.Int(0)
	case schema.String, schema.Enum:
		if t.Model {
			return tla.ModelValue("")
		}
		return tla.String("")
	case schema.Set:
		return tla.SetOf()
	case schema.Optional:
		return t.None.Value()
	case schema.Union:
		return blankVariant(t.Variants[0])
	case schema.Record, schema.Tuple:
		return blankVariant(schema.Variant{Type: t})
	}
	return tla.Sequence()
}

func blankVariant(v schema.Variant) tla.Value {
	if len(v.Type.Fields) == 0 && v.Type.Kind != schema.Record && v.Type.Kind != schema.Tuple {
		return blank(v.Type)
	}
	var parts []tla.Value
	fields := map[string]tla.Value{}
	for _, field := range v.Type.Fields {
		parts = append(parts, blank(field.Type))
		fields[field.Name] = parts[len(parts)-1]
	}
	for _, tag := range v.Tags {
		fields[tag.Field] = tag.Literals[0].Value()
	}
	if v.Type.Kind == schema.Tuple {
		return tla.Sequence(parts...)
	}
	return tla.Record(fields)
}
