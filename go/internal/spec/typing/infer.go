package typing

import (
	"maps"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/internal/spec/streampb"
)

// maxRecordForms is the most sets of string keys that are taken for records and not for a map.
const maxRecordForms = 32

// infer returns shapes that all the sets and functions fit. It tells only their
// outermost form: resolving the parts infers the rest.
func (r *resolver) infer(strays []values.Ref) []*shape {
	var shapes []*shape
	var sequences []values.Ref
	records := map[values.Ref][]values.Ref{} // by domain
	var hasSet, hasZeroBased, hasMap bool
	for _, value := range strays {
		switch {
		case r.table.Kind(value) == values.Set:
			hasSet = true
		case r.table.Kind(value) == values.Sequence:
			sequences = append(sequences, value)
		case r.table.IsZeroBased(value):
			hasZeroBased = true
		case r.hasStringKeys(value):
			records[r.table.Domain(value)] = append(records[r.table.Domain(value)], value)
		default:
			hasMap = true
		}
	}
	if hasSet {
		shapes = append(shapes, &shape{Kind: streampb.Shape_SET})
	}
	var forms [][]values.Ref
	for _, domain := range slices.SortedFunc(maps.Keys(records), r.table.Compare) {
		forms = append(forms, records[domain])
	}
	if hasMap || r.areMaps(forms) {
		return append(shapes, &shape{Kind: streampb.Shape_FUNCTION})
	}
	if hasZeroBased {
		shapes = append(shapes, &shape{Kind: streampb.Shape_SEQUENCE, Base: proto.Int32(0)})
	}
	if len(sequences) > 0 {
		shapes = append(shapes, r.inferSequence(sequences, hasZeroBased || len(forms) > 0))
	}
	return append(shapes, r.inferRecords(forms)...)
}

func (r *resolver) hasStringKeys(function values.Ref) bool {
	// Keys are sorted by kind first.
	keys := r.table.Elements(r.table.Domain(function))
	return r.table.Kind(keys[0]) == values.String && r.table.Kind(keys[len(keys)-1]) == values.String
}

// inferSequence takes sequences of one length for tuples if their positions differ in kind.
func (r *resolver) inferSequence(sequences []values.Ref, hasOtherFunctions bool) *shape {
	first := r.table.Elements(sequences[0])
	isMixed := func(sequence values.Ref) bool { return !r.areAlike(r.table.Elements(sequence)) }
	isTuple := slices.ContainsFunc(sequences, isMixed) || len(first) == 0 && hasOtherFunctions
	for _, sequence := range sequences {
		isTuple = isTuple && len(r.table.Elements(sequence)) == len(first)
	}
	if !isTuple {
		return &shape{Kind: streampb.Shape_SEQUENCE, Base: proto.Int32(1)}
	}
	return &shape{Kind: streampb.Shape_TUPLE, Parts: slices.Repeat([]*shape{{}}, len(first))}
}

func (r *resolver) areAlike(refs []values.Ref) bool {
	return !slices.ContainsFunc(refs, func(other values.Ref) bool { return r.table.Kind(other) != r.table.Kind(refs[0]) })
}

// areMaps reports whether functions on strings look like a map whose keys come and go.
func (r *resolver) areMaps(forms [][]values.Ref) bool {
	if len(forms) < 2 || len(forms) > maxRecordForms {
		return len(forms) > maxRecordForms
	}
	var held distinct
	for _, function := range slices.Concat(forms...) {
		held.add(r.table.Elements(function)...)
	}
	return r.areAlike(held.refs) && r.findTag(forms) == ""
}

func (r *resolver) inferRecords(forms [][]values.Ref) []*shape {
	tag := r.findTag(forms)
	var shapes []*shape
	for _, form := range forms {
		record := &shape{Kind: streampb.Shape_RECORD}
		for i, value := range r.table.Elements(form[0]) {
			name, part := r.table.Text(r.table.Key(form[0], i)), &shape{}
			if name == tag && tag != "" {
				part = &shape{Kind: streampb.Shape_STRING, Literal: proto.String(r.table.Text(value))}
			}
			record.Fields, record.Parts = append(record.Fields, name), append(record.Parts, part)
		}
		shapes = append(shapes, record)
	}
	return shapes
}

// findTag returns a field that holds one string in each form, and another in every other, or "".
func (r *resolver) findTag(forms [][]values.Ref) string {
	if len(forms) < 2 {
		return ""
	}
	for _, key := range r.table.Elements(r.table.Domain(forms[0][0])) {
		tags := map[values.Ref]bool{}
		for _, form := range forms {
			position := slices.Index(r.table.Elements(r.table.Domain(form[0])), key)
			if position < 0 {
				break
			}
			tag := r.table.Elements(form[0])[position]
			differs := func(record values.Ref) bool { return r.table.Elements(record)[position] != tag }
			if r.table.Kind(tag) == values.String && !slices.ContainsFunc(form, differs) {
				tags[tag] = true
			}
		}
		if len(tags) == len(forms) {
			return r.table.Text(key)
		}
	}
	return ""
}
