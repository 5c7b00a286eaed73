package stream

import (
	"cmp"
	"encoding/binary"
	"errors"
	"maps"
	"slices"

	"github.com/tlacover/tlacover/go/internal/format/varint"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/internal/spec/streampb"
)

// AllStrings returns values without data, which have a table's strings in the order that the evaluator gives to built ones.
func AllStrings(table *values.Table) *streampb.Values {
	texts := map[string]bool{}
	for r := range table.Nodes() {
		if table.Kind(r) == values.String {
			texts[table.Text(r)] = true
		}
	}
	return &streampb.Values{Strings: slices.SortedFunc(maps.Keys(texts), func(a, b string) int {
		return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
	})}
}

// EncodeState writes the values of a state's variables as one sequence.
func EncodeState(table *values.Table, state []values.Ref) *streampb.Values {
	out := &streampb.Values{}
	head := func(tag, payload uint64) { out.Data = binary.AppendUvarint(out.Data, payload<<3|tag) }
	var write func(r values.Ref)
	write = func(r values.Ref) {
		switch kind := table.Kind(r); kind {
		case values.Bool:
			head(tagBool, uint64(table.Words(r)[0]))
		case values.Int:
			head(tagInt, varint.Zigzag(int64(table.Int(r))))
		case values.String, values.ModelValue:
			head(tagString+uint64(kind-values.String), uint64(len(out.Strings)))
			out.Strings = append(out.Strings, table.Text(r))
		default:
			elements := table.Elements(r)
			head(map[values.Kind]uint64{values.Set: tagSet, values.Sequence: tagSequence, values.Function: tagFunction}[kind], uint64(len(elements)))
			for i, element := range elements {
				if kind == values.Function {
					write(table.Key(r, i))
				}
				write(element)
			}
		}
	}
	head(tagSequence, uint64(len(state)))
	for _, r := range state {
		write(r)
	}
	return out
}

// An Answer is TLC's view of one state, or of the initial states.
type Answer struct {
	Values *values.Table
	// State has the observed definitions too. It is nil for the initial states.
	State []values.Ref
	// Labels and Targets have an entry for each step or initial state.
	Labels  []graph.Label
	Targets [][]values.Ref
}

// ReadAnswer is for one that has no error.
func ReadAnswer(answer *streampb.Answer) (*Answer, error) {
	table := values.NewInterner()
	refs, err := decodeAll(table, answer.GetValues())
	if err := errors.Join(err, table.Err()); err != nil {
		return nil, err
	}
	if len(refs)/2 != len(answer.GetActions()) || slices.ContainsFunc(refs, func(r values.Ref) bool { return table.Kind(r) != values.Sequence }) {
		return nil, errors.New("TLC's answer is malformed")
	}
	a := &Answer{Values: table.Table}
	if len(refs)%2 == 1 {
		a.State, refs = table.Elements(refs[0]), refs[1:]
	}
	for i, action := range answer.GetActions() {
		a.Labels = append(a.Labels, graph.Label{Action: int(action), Parameters: table.Elements(refs[2*i])})
		a.Targets = append(a.Targets, table.Elements(refs[2*i+1]))
	}
	return a, nil
}
