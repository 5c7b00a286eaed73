package typing

import (
	"cmp"
	"maps"
	"math/bits"
	"slices"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/tlacover/tlacover/go/internal/model/form"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/internal/spec/streampb"
)

// maxLayouts is the most sets of string keys that are taken for records and not for a map.
const maxLayouts = 32

// A survey sums up the outermost form of some sets and functions. Values and the text count alike, so that a model
// that shows every value that the text allows gets the types that those values alone would give.
type survey struct {
	hasSet, hasZeroBased, hasMap bool
	// lengths are those of the sequences, with -1 for any, and isMixed says that the positions of one differ in kind.
	lengths map[int]bool
	isMixed bool
	layouts map[string]*layout
	// inRecords are the kinds of all the fields.
	inRecords kinds
}

// A layout stands for the records with the same fields.
type layout struct {
	fields []string
	// tags has the one string that a field always holds, and isVaried is set for a field that has none.
	tags     []*string
	isVaried []bool
}

// kinds has a bit for each values.Kind.
type kinds uint

func (k kinds) areAlike() bool { return bits.OnesCount(uint(k)) <= 1 }

var kindsOfForm = map[form.Kind]kinds{
	form.Bool: 1 << values.Bool, form.Int: 1 << values.Int, form.String: 1 << values.String, form.Model: 1 << values.ModelValue,
	form.Set: 1 << values.Set, form.Tuple: 1 << values.Sequence, form.Sequence: 1 << values.Sequence,
	form.ZeroBased: 1 << values.Function, form.Map: 1 << values.Function, form.Record: 1 << values.Function,
}

// infer returns shapes that all the sets and functions fit. It tells only their
// outermost form: resolving the parts infers the rest.
func (r *resolver) infer(strays []values.Ref, forms []form.Form) []*shape {
	s := &survey{lengths: map[int]bool{}, layouts: map[string]*layout{}}
	byDomain := map[values.Ref]*layout{}
	for _, value := range strays {
		s.addValue(r.table, value, byDomain)
	}
	for _, f := range forms {
		s.addForm(f)
	}
	return s.shapes()
}

func (s *survey) addValue(table *values.Table, value values.Ref, byDomain map[values.Ref]*layout) {
	var held kinds
	for _, element := range table.Elements(value) {
		held |= 1 << table.Kind(element)
	}
	switch {
	case table.Kind(value) == values.Set:
		s.hasSet = true
	case table.Kind(value) == values.Sequence:
		s.lengths[len(table.Elements(value))] = true
		s.isMixed = s.isMixed || !held.areAlike()
	case table.IsZeroBased(value):
		s.hasZeroBased = true
	case hasStringKeys(table, value):
		s.inRecords |= held
		domain := table.Domain(value)
		if byDomain[domain] == nil {
			var fields []string
			for _, key := range table.Elements(domain) {
				fields = append(fields, table.Text(key))
			}
			byDomain[domain] = s.layout(fields)
		}
		for i, element := range table.Elements(value) {
			if l := byDomain[domain]; table.Kind(element) != values.String {
				l.isVaried[i] = true
			} else if !l.isVaried[i] {
				l.addTag(i, table.Text(element))
			}
		}
	default:
		s.hasMap = true
	}
}

func hasStringKeys(table *values.Table, function values.Ref) bool {
	// Keys are sorted by kind first.
	keys := table.Elements(table.Domain(function))
	return table.Kind(keys[0]) == values.String && table.Kind(keys[len(keys)-1]) == values.String
}

func (s *survey) addForm(f form.Form) {
	var held kinds
	for _, part := range formsOf(f.Parts) {
		held |= kindsOfForm[part.Kind]
	}
	switch f.Kind {
	case form.Set:
		s.hasSet = true
	case form.Tuple:
		s.lengths[len(f.Parts)] = true
		s.isMixed = s.isMixed || len(f.Parts) > 1 && !held.areAlike()
	case form.Sequence:
		s.lengths[-1] = true
	case form.ZeroBased:
		s.hasZeroBased = true
	case form.Map:
		s.hasMap = true
	case form.Record:
		s.inRecords |= held
		l := s.layout(f.Fields)
		for i := range f.Parts {
			for _, part := range formsOf(f.Parts[i : i+1]) {
				if part.Kind == form.String && part.IsLiteral {
					l.addTag(i, part.Text)
				} else {
					l.isVaried[i] = true
				}
			}
		}
	}
}

func (s *survey) layout(fields []string) *layout {
	key := strings.Join(fields, "\x00")
	if s.layouts[key] == nil {
		s.layouts[key] = &layout{fields, make([]*string, len(fields)), make([]bool, len(fields))}
	}
	return s.layouts[key]
}

func (l *layout) addTag(field int, text string) {
	if l.tags[field] == nil {
		l.tags[field] = proto.String(text)
	}
	l.isVaried[field] = l.isVaried[field] || *l.tags[field] != text
}

func (s *survey) shapes() (shapes []*shape) {
	if s.hasSet {
		shapes = append(shapes, &shape{Kind: streampb.Shape_SET})
	}
	layouts := slices.SortedFunc(maps.Values(s.layouts), func(a, b *layout) int {
		return cmp.Or(cmp.Compare(len(a.fields), len(b.fields)), slices.Compare(a.fields, b.fields))
	})
	tag := findTag(layouts)
	// Functions on strings may be a map whose keys come and go.
	if s.hasMap || len(layouts) > maxLayouts || len(layouts) > 1 && s.inRecords.areAlike() && tag == "" {
		return append(shapes, &shape{Kind: streampb.Shape_FUNCTION})
	}
	if s.hasZeroBased {
		shapes = append(shapes, &shape{Kind: streampb.Shape_SEQUENCE, Base: proto.Int32(0)})
	}
	// Sequences of one length are tuples if their positions differ in kind. Beside other functions, <<>> is one too.
	switch lengths := slices.Collect(maps.Keys(s.lengths)); {
	case len(lengths) == 1 && (s.isMixed || lengths[0] == 0 && (s.hasZeroBased || len(layouts) > 0)):
		shapes = append(shapes, &shape{Kind: streampb.Shape_TUPLE, Parts: slices.Repeat([]*shape{{}}, lengths[0])})
	case len(lengths) > 0:
		shapes = append(shapes, &shape{Kind: streampb.Shape_SEQUENCE, Base: proto.Int32(1)})
	}
	for _, l := range layouts {
		record := &shape{Kind: streampb.Shape_RECORD, Fields: l.fields, Parts: slices.Repeat([]*shape{{}}, len(l.fields))}
		if i := slices.Index(l.fields, tag); tag != "" {
			record.Parts[i] = &shape{Kind: streampb.Shape_STRING, Literal: l.tags[i]}
		}
		shapes = append(shapes, record)
	}
	return shapes
}

// findTag returns a field that holds one string in each layout, and another in every other, or "".
func findTag(layouts []*layout) string {
	if len(layouts) < 2 {
		return ""
	}
	for _, field := range layouts[0].fields {
		tags := map[string]bool{}
		for _, l := range layouts {
			if i := slices.Index(l.fields, field); i >= 0 && l.tags[i] != nil && !l.isVaried[i] {
				tags[*l.tags[i]] = true
			}
		}
		if len(tags) == len(layouts) {
			return field
		}
	}
	return ""
}
