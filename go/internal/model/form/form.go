// Package form describes the values that an expression may have, as far as a spec's text tells.
// Package flow finds these descriptions, and package typing turns them into the types of bindings.
package form

import (
	"cmp"
	"encoding/binary"
	"slices"
)

// A Kind is a sort of value.
type Kind byte

// The kinds, with the Parts that each has.
const (
	// Unknown is a value of which the text tells nothing, and Endless is what lies past MaxDepth.
	Unknown Kind = iota
	Endless
	Bool
	Int
	String
	Model
	// Set has its element.
	Set
	// Tuple has each position. Sequence, and ZeroBased for a function on 0 .. n, have the element.
	Tuple
	Sequence
	ZeroBased
	// Map has the key and the value, and Record has each of its Fields.
	Map
	Record
)

// An Extent says which of its possible elements a set has.
type Extent byte

// The extents. An Exact set has every value of its element, and those are literals.
const (
	Some Extent = iota
	FromZero
	FromOne
	Exact
)

// MaxDepth is the nesting past which values, such as those of a growing tree, get no type.
const MaxDepth = 12

// maxTagged is the most records with the same fields that are kept apart by their literals.
const maxTagged = 32

// A Form is one alternative of a Type.
type Form struct {
	Kind Kind
	// Text is the value of a literal. For any other model value it is the constant set that has it.
	Text      string
	IsLiteral bool
	Extent    Extent
	// Fields are sorted.
	Fields []string
	Parts  []*Type
}

// A Type is a union of forms. It never changes, and within one Store equal types are one pointer.
type Type struct {
	Forms []Form
	// IsEndless is set if it has an Endless form at any depth.
	IsEndless bool
	id        int
}

// A Spec has the types that a spec's text gives. Nil stands where the type invariant has said it all.
type Spec struct {
	// Variables end with the observed definitions, and Parameters are by action.
	Variables  []*Type
	Parameters [][]*Type
	// Results are by action too. They are what it assigns to the variable that holds results.
	Results []*Type
}

// A Store makes types.
type Store struct {
	// None has no value.
	None *Type
	// Work grows with the time that the store has taken.
	Work int

	types                 map[string]*Type
	atoms                 map[atom]*Type
	joins, meets, applied map[[2]*Type]*Type
	widened               map[widening]*Type
}

// NewStore is for one goroutine.
func NewStore() *Store {
	s := &Store{
		types: map[string]*Type{}, atoms: map[atom]*Type{}, widened: map[widening]*Type{},
		joins: map[[2]*Type]*Type{}, meets: map[[2]*Type]*Type{}, applied: map[[2]*Type]*Type{},
	}
	s.None = s.Union()
	return s
}

// Of returns the type of a kind with its parts.
func (s *Store) Of(kind Kind, parts ...*Type) *Type { return s.Union(Form{Kind: kind, Parts: parts}) }

// Literal returns the type of one Boolean, integer, string or model value.
func (s *Store) Literal(kind Kind, text string) *Type {
	return s.Union(Form{Kind: kind, Text: text, IsLiteral: true})
}

// Record takes the fields in any order.
func (s *Store) Record(fields []string, parts []*Type) *Type {
	record := Form{Kind: Record, Fields: slices.Sorted(slices.Values(fields))}
	for _, field := range record.Fields {
		record.Parts = append(record.Parts, parts[slices.Index(fields, field)])
	}
	return s.Union(record)
}

// Join returns the type that holds all of some types.
func (s *Store) Join(types ...*Type) *Type {
	joined := s.None
	for _, t := range types {
		switch pair := [2]*Type{joined, t}; {
		case joined == s.None:
			joined = t
		case t == joined || t == s.None:
		case s.joins[pair] != nil:
			joined = s.joins[pair]
		default:
			joined = s.Union(slices.Concat(joined.Forms, t.Forms)...)
			s.joins[pair] = joined
		}
	}
	return joined
}

// Union merges forms, but keeps records and tuples apart by their literals, so that a guard can pick some.
func (s *Store) Union(forms ...Form) *Type {
	if len(forms) != 1 || forms[0].Kind >= Set {
		return s.union(forms)
	}
	key := atom{forms[0].Kind, forms[0].Text, forms[0].IsLiteral}
	if s.atoms[key] == nil {
		s.atoms[key] = s.union(forms)
	}
	return s.atoms[key]
}

type atom struct {
	kind      Kind
	text      string
	isLiteral bool
}

func (s *Store) union(forms []Form) *Type {
	s.Work += 1 + len(forms)
	forms = slices.Clone(forms)
	slices.SortFunc(forms, compareLayouts)
	var merged []Form
	for len(forms) > 0 {
		end := 1
		for end < len(forms) && compareLayouts(forms[0], forms[end]) == 0 {
			end++
		}
		merged, forms = append(merged, s.mergeLayout(forms[:end])...), forms[end:]
	}
	key := make([]byte, 0, 256)
	t := &Type{id: len(s.types)}
	for _, f := range merged {
		isWhole := func(other Form) bool { return other.Kind == f.Kind && !other.IsLiteral }
		if f.IsLiteral && f.Kind != Model && slices.ContainsFunc(merged, isWhole) {
			continue
		}
		t.Forms = append(t.Forms, f)
		t.IsEndless = t.IsEndless || f.Kind == Endless || slices.ContainsFunc(f.Parts, func(part *Type) bool { return part.IsEndless })
		key = f.appendKey(key)
	}
	if s.types[string(key)] == nil {
		s.types[string(key)] = t
	}
	return s.types[string(key)]
}

func (f Form) appendKey(key []byte) []byte {
	key = binary.AppendUvarint(append(key, byte(f.Kind), byte(f.Extent), byte(rank(f.IsLiteral))), uint64(len(f.Parts)))
	for _, part := range f.Parts {
		key = binary.AppendUvarint(key, uint64(part.id))
	}
	key = append(binary.AppendUvarint(key, uint64(len(f.Text))), f.Text...)
	for _, field := range f.Fields {
		key = append(binary.AppendUvarint(key, uint64(len(field))), field...)
	}
	return key
}

// compareLayouts looks at all but what the parts hold.
func compareLayouts(a, b Form) int {
	return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Text, b.Text), cmp.Compare(rank(a.IsLiteral), rank(b.IsLiteral)),
		cmp.Compare(a.Extent, b.Extent), cmp.Compare(len(a.Parts), len(b.Parts)), slices.Compare(a.Fields, b.Fields))
}

func rank(b bool) int {
	if b {
		return 1
	}
	return 0
}

// compareTags orders forms of one layout by what keeps them apart.
func compareTags(a, b Form) int {
	tag := func(f Form, part *Type) int {
		if f.Extent == Exact || (f.Kind == Record || f.Kind == Tuple) && part.IsLiteral() && part.Forms[0].Kind != Int {
			return part.id
		}
		return -1
	}
	return slices.CompareFunc(a.Parts, b.Parts, func(x, y *Type) int { return cmp.Compare(tag(a, x), tag(b, y)) })
}

func (s *Store) mergeLayout(forms []Form) []Form {
	slices.SortFunc(forms, compareTags)
	var apart []Form
	for _, f := range forms {
		if last := len(apart) - 1; last >= 0 && compareTags(apart[last], f) == 0 {
			apart[last] = s.merge(apart[last], f)
		} else {
			apart = append(apart, f)
		}
	}
	if len(apart) == 1 || apart[0].Extent == Exact {
		return apart
	}
	s.Work += len(apart) * len(apart)
	var kept []Form
	for _, f := range apart {
		holds := func(other Form) bool {
			return !slices.Equal(other.Parts, f.Parts) && slices.Equal(s.merge(other, f).Parts, other.Parts)
		}
		if !slices.ContainsFunc(apart, holds) {
			kept = append(kept, f)
		}
	}
	if len(kept) > 0 && len(kept) <= maxTagged {
		return kept
	}
	for _, f := range apart[1:] {
		apart[0] = s.merge(apart[0], f)
	}
	return apart[:1]
}

func (s *Store) merge(a, b Form) Form {
	a.Parts = slices.Clone(a.Parts)
	for i, part := range b.Parts {
		a.Parts[i] = s.Join(a.Parts[i], part)
	}
	return a
}

// IsLiteral reports whether the type is one Boolean, integer, string or model value.
func (t *Type) IsLiteral() bool { return len(t.Forms) == 1 && t.Forms[0].IsLiteral }

type widening struct {
	*Type
	depth int
}

// Widen forgets the nesting past MaxDepth and which sets are exact, so that a growing type stops growing.
func (s *Store) Widen(t *Type) *Type { return s.widen(t, 0) }

func (s *Store) widen(t *Type, depth int) *Type {
	if depth > MaxDepth && t != s.None {
		return s.Of(Endless)
	}
	key := widening{t, depth}
	if s.widened[key] == nil {
		forms := slices.Clone(t.Forms)
		for i, f := range forms {
			forms[i].Parts = nil
			for _, part := range f.Parts {
				forms[i].Parts = append(forms[i].Parts, s.widen(part, depth+1))
			}
			if f.Extent == Exact {
				forms[i].Extent = Some
			}
		}
		s.widened[key] = s.Union(forms...)
	}
	return s.widened[key]
}
