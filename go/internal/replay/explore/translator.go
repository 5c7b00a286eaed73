package explore

import (
	"errors"
	"fmt"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/format/loose"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/model/values"
)

// A V is a value.
type V = heap.V

// errUnfit is a model that the bindings cannot take, which is no fault of the spec or of the code.
var errUnfit = errors.New("the bindings do not fit this config")

// A translator gives the evaluator's values the form that bindings read.
type translator struct {
	*Explorer
	*steps.Stepper

	out        *heap.Exporter
	variables  []*schema.Checker
	parameters [][]*schema.Checker
	// hashes are by a value's position. Unlike a V, they are the same for every worker.
	hashes []uint64
}

func (x *Explorer) newTranslator() (*translator, trace.Meta, error) {
	stepper, err := x.spec.NewStepper(nil)
	if err != nil {
		return nil, trace.Meta{}, err
	}
	t := &translator{Explorer: x, Stepper: stepper, out: stepper.NewExporter(), variables: checkersOf(x.types.Variables)}
	for _, action := range x.types.Actions {
		t.parameters = append(t.parameters, checkersOf(action.Parameters))
	}
	for _, literal := range x.binding.Literals {
		t.out.To.InternValue(literal)
	}
	constants, err := t.constants()
	return t, trace.Meta{Module: x.spec.Module, Schema: x.types, Hidden: x.spec.Hidden, Values: t.out.To.Table, Constants: constants}, err
}

func checkersOf(fields []schema.Field) (checkers []*schema.Checker) {
	for _, field := range fields {
		checkers = append(checkers, schema.NewChecker(field.Type))
	}
	return checkers
}

func (t *translator) constants() ([]values.Ref, error) {
	all := make([]V, len(t.types.Constants))
	if err := t.Try(func(on *steps.Stepper) {
		for i := range all {
			all[i] = on.Constant(t.spec.Tree.Constants[i])
		}
	}); err != nil {
		return nil, err
	}
	refs := make([]values.Ref, len(all))
	for i, field := range t.types.Constants {
		if described, ok := loose.ParsePrinted(t.spec.Constants[field.Name]); all[i] == heap.None && ok {
			all[i] = t.Import(described)
		} else if all[i] == heap.None {
			return nil, fmt.Errorf("%w: the constant %s has no value that a driver can get", errUnfit, field.Name)
		}
		var err error
		if refs[i], err = t.export(schema.NewChecker(field.Type), field.Name, all[i]); err != nil {
			return nil, err
		}
	}
	return refs, nil
}

// export checks the value, unless the checker is nil.
func (t *translator) export(checker *schema.Checker, name string, v V) (values.Ref, error) {
	r := t.out.Export(v)
	if err := t.out.Err(); err != nil {
		return r, fmt.Errorf("%w: %w", errUnfit, err)
	}
	if checker != nil && !checker.Fits(t.out.To.Table, r) {
		return r, fmt.Errorf("%w: their type for %s cannot hold %s; run `go generate`, or declare the whole type in TypeOK", errUnfit, name, t.Format(v))
	}
	return r, nil
}

// Complete is that of walk.Model.
func (m *model) Complete(step *trace.Step) (err error) {
	if step.State != nil {
		return nil
	}
	t := m.translator
	label, state := V(step.CallID), t.Words(V(step.StateID))
	var words []V
	if label != heap.None {
		words = t.Words(label)[1:]
	}
	step.State = make([]values.Ref, len(t.columnOf), len(t.columnOf)+len(words)+1)
	for i, column := range t.columnOf {
		checker := t.variables[i]
		if m.subject.IsOmitted[i] {
			checker = nil
		}
		step.State[i], err = t.export(checker, t.types.Variables[i].Name, state[column])
		if err != nil {
			return err
		}
	}
	if label != heap.None {
		step.Label, err = t.labelOf(step, words, step.State[len(step.State):])
	}
	return err
}

func (t *translator) labelOf(step *trace.Step, words []V, refs []values.Ref) (*graph.Label, error) {
	label := V(step.CallID)
	action := t.actionOf(label)
	method := t.methodOf[action]
	if method < 0 || len(t.types.Actions[method].Inputs()) != len(words) {
		return nil, fmt.Errorf("%w: they have no method for %s; generate them from a config in which it fires", errUnfit, t.FormatLabel(label))
	}
	declared := t.types.Actions[method]
	for i, field := range declared.Parameters {
		var value V
		switch {
		case field.Result && step.IsRefusal:
			continue
		case field.Result:
			value = t.Words(V(step.StateID))[t.ResultColumn]
		case t.IsWrapped(action, declared.Inputs(), i) && len(t.Words(words[i])) == 1:
			value = t.Words(words[i])[0]
		case t.IsWrapped(action, declared.Inputs(), i):
			return nil, fmt.Errorf("%w: %s does not pick %s just once; generate them from the prepared spec", errUnfit, t.FormatLabel(label), field.Name)
		default:
			value = words[i]
		}
		r, err := t.export(t.parameters[method][i], field.Name, value)
		if refs = append(refs, r); err != nil {
			return nil, err
		}
	}
	return &graph.Label{Action: method, Parameters: refs}, nil
}

func (t *translator) actionOf(label V) int { return t.Words(label)[0].Small() }

// hashOf takes values that are in the table.
func (t *translator) hashOf(refs ...values.Ref) (sum uint64) {
	table := t.out.To.Table
	for _, r := range refs {
		own := uint64(r)
		if !r.IsSmallInt() {
			if r.Position() >= len(t.hashes) {
				t.hashes = append(t.hashes, make([]uint64, table.Size()-len(t.hashes))...)
			}
			if t.hashes[r.Position()] == 0 {
				own = t.hashOfNode(table, r)
				t.hashes[r.Position()] = own
			}
			own = t.hashes[r.Position()]
		}
		sum = mix(sum + own)
	}
	return sum
}

func (t *translator) hashOfNode(table *values.Table, r values.Ref) uint64 {
	sum := uint64(table.Kind(r))
	switch table.Kind(r) {
	case values.String, values.ModelValue:
		for _, b := range []byte(table.Text(r)) {
			sum = mix(sum + uint64(b))
		}
	case values.Bool, values.Int:
		sum += uint64(table.Words(r)[0]) << 8
	default:
		sum += t.hashOf(table.Words(r)...)
	}
	return mix(sum) | 1
}

// mix is SplitMix64's.
func mix(x uint64) uint64 {
	x += 0x9E3779B97F4A7C15
	x = (x ^ x>>30) * 0xBF58476D1CE4E5B9
	x = (x ^ x>>27) * 0x94D049BB133111EB
	return x ^ x>>31
}
