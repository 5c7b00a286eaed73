package form

import (
	"slices"
	"strconv"
)

// Each joins what an operation makes of each form. What is Unknown or Endless stays so.
func (s *Store) Each(t *Type, operation func(Form) *Type) *Type {
	if len(t.Forms) == 1 && t.Forms[0].Kind > Endless {
		return operation(t.Forms[0])
	}
	var forms []Form
	for _, f := range t.Forms {
		if f.Kind <= Endless {
			forms = append(forms, f)
		} else {
			forms = append(forms, operation(f).Forms...)
		}
	}
	return s.Union(forms...)
}

// Element returns the type of a set's elements.
func (s *Store) Element(set *Type) *Type {
	return s.Each(set, func(f Form) *Type {
		if f.Kind != Set {
			return s.None
		}
		return f.Parts[0]
	})
}

// SetOf returns the type of a set.
func (s *Store) SetOf(element *Type, extent Extent) *Type {
	return s.Union(Form{Kind: Set, Extent: extent, Parts: []*Type{element}})
}

// Key returns the type of the key at one position of a record or tuple.
func (s *Store) Key(f Form, position int) *Type {
	if f.Kind == Record {
		return s.Literal(String, f.Fields[position])
	}
	return s.Literal(Int, strconv.Itoa(position+1))
}

// Domain returns the type of DOMAIN function.
func (s *Store) Domain(function *Type) *Type {
	return s.Each(function, func(f Form) *Type {
		switch f.Kind {
		case Record, Tuple:
			keys := s.None
			for i := range f.Parts {
				keys = s.Join(keys, s.Key(f, i))
			}
			return s.SetOf(keys, Exact)
		case Sequence:
			return s.SetOf(s.Of(Int), FromOne)
		case ZeroBased:
			return s.SetOf(s.Of(Int), FromZero)
		case Map:
			return s.SetOf(f.Parts[0], Some)
		}
		return s.None
	})
}

// positions returns those of the parts that a key may select.
func (s *Store) positions(f Form, key *Type) (found []int) {
	switch f.Kind {
	case Record, Tuple:
		for i := range f.Parts {
			if s.Meet(s.Key(f, i), key) != s.None {
				found = append(found, i)
			}
		}
	case Sequence, ZeroBased, Map:
		found = append(found, len(f.Parts)-1)
	}
	return found
}

// Apply returns the type of function[key].
func (s *Store) Apply(function, key *Type) *Type {
	pair := [2]*Type{function, key}
	if s.applied[pair] == nil {
		s.applied[pair] = s.Each(function, func(f Form) *Type {
			result := s.None
			for _, i := range s.positions(f, key) {
				result = s.Join(result, f.Parts[i])
			}
			return result
		})
	}
	return s.applied[pair]
}

// Update returns the type of [function EXCEPT ![key] = change(@)].
func (s *Store) Update(function, key *Type, change func(old *Type) *Type) *Type {
	return s.Each(function, func(f Form) *Type {
		f.Parts = slices.Clone(f.Parts)
		for _, i := range s.positions(f, key) {
			changed := change(f.Parts[i])
			if !f.isSelectedBy(key) {
				changed = s.Join(f.Parts[i], changed)
			}
			f.Parts[i] = changed
		}
		return s.Union(f)
	})
}

// isSelectedBy reports whether a key stands for all the values that one part describes.
func (f Form) isSelectedBy(key *Type) bool {
	return (f.Kind == Record || f.Kind == Tuple) && key.IsLiteral()
}

// Having returns the functions whose value at a key may be of some type.
func (s *Store) Having(function, key, value *Type) *Type {
	return s.Each(function, func(f Form) *Type {
		positions := s.positions(f, key)
		if len(positions) == 0 {
			return s.None
		}
		if f.isSelectedBy(key) {
			f.Parts = slices.Clone(f.Parts)
			f.Parts[positions[0]] = s.Meet(f.Parts[positions[0]], value)
			if f.Parts[positions[0]] == s.None {
				return s.None
			}
		}
		return s.Union(f)
	})
}

// Meet returns the part of t that may equal a value of other.
func (s *Store) Meet(t, other *Type) *Type {
	pair := [2]*Type{t, other}
	if t == other {
		return t
	}
	if s.meets[pair] == nil {
		s.meets[pair] = s.Each(t, func(f Form) *Type {
			met := s.None
			for _, g := range other.Forms {
				met = s.Join(met, s.meet(f, g))
			}
			return met
		})
	}
	return s.meets[pair]
}

func (s *Store) meet(f, g Form) *Type {
	var overlaps bool
	switch {
	case g.Kind <= Endless:
		overlaps = true
	case f.Kind != g.Kind:
		overlaps = min(f.Kind, g.Kind) >= Tuple && (max(f.Kind, g.Kind) != Record || min(f.Kind, g.Kind) == Map)
	case f.Kind == Record || f.Kind == Tuple:
		if compareLayouts(f, g) != 0 {
			return s.None
		}
		f.Parts = slices.Clone(f.Parts)
		for i := range f.Parts {
			f.Parts[i] = s.Meet(f.Parts[i], g.Parts[i])
		}
		overlaps = !slices.Contains(f.Parts, s.None)
	default:
		overlaps = f.Text == g.Text || f.Kind != Model && !(f.IsLiteral && g.IsLiteral)
	}
	if !overlaps {
		return s.None
	}
	return s.Union(f)
}

// Without returns t less the value of other, if that has just one.
func (s *Store) Without(t, other *Type) *Type {
	if !other.isSingle() {
		return t
	}
	return s.Union(slices.DeleteFunc(slices.Clone(t.Forms), func(f Form) bool { return s.Union(f) == other })...)
}

// Outside returns t less the elements that a set is sure to have.
func (s *Store) Outside(t, set *Type) *Type {
	if len(set.Forms) == 1 && set.Forms[0].Extent == Exact {
		for _, element := range set.Forms[0].Parts[0].Forms {
			t = s.Without(t, s.Union(element))
		}
	}
	return t
}

func (t *Type) isSingle() bool {
	if len(t.Forms) != 1 {
		return false
	}
	f := t.Forms[0]
	return f.IsLiteral || (f.Kind == Record || f.Kind == Tuple) && !slices.ContainsFunc(f.Parts, func(part *Type) bool { return !part.isSingle() })
}

// Interval returns FromZero or FromOne if a set is such a range of integers, and else Some.
func (f Form) Interval() Extent {
	if f.Extent != Exact {
		return f.Extent
	}
	elements := f.Parts[0].Forms
	for first, extent := range []Extent{FromZero, FromOne} {
		isOutside := func(element Form) bool {
			n, err := strconv.Atoi(element.Text)
			return element.Kind != Int || err != nil || n < first || n >= first+len(elements)
		}
		if len(elements) > 0 && !slices.ContainsFunc(elements, isOutside) {
			return extent
		}
	}
	return Some
}

// Cup returns the type of a \cup b.
func (s *Store) Cup(a, b *Type) *Type {
	isUnknown := func(f Form) bool { return f.Kind <= Endless }
	if a == s.None || b == s.None || slices.ContainsFunc(slices.Concat(a.Forms, b.Forms), isUnknown) {
		return s.SetOf(s.Element(s.Join(a, b)), Some)
	}
	return s.Each(a, func(f Form) *Type {
		return s.Each(b, func(g Form) *Type {
			if f.Kind != Set || g.Kind != Set {
				return s.None
			}
			extent := min(f.Interval(), g.Interval())
			switch {
			case f.Extent == Exact && g.Extent == Exact:
				extent = Exact
			case f.Parts[0] == s.None:
				extent = g.Extent
			case g.Parts[0] == s.None:
				extent = f.Extent
			}
			return s.SetOf(s.Join(f.Parts[0], g.Parts[0]), extent)
		})
	})
}

// Function returns the type of [x \in domain |-> value(x)].
func (s *Store) Function(domain *Type, value func(key *Type) *Type) *Type {
	return s.Each(domain, func(f Form) *Type {
		if f.Kind != Set {
			return s.None
		}
		keys := f.Parts[0]
		switch {
		case keys == s.None:
			return s.Of(Tuple)
		case f.Interval() == FromOne:
			return s.Of(Sequence, value(keys))
		case f.Interval() == FromZero:
			return s.Of(ZeroBased, value(keys))
		case f.Extent != Exact || slices.ContainsFunc(keys.Forms, func(key Form) bool { return key.Kind != String }):
			return s.Of(Map, keys, value(keys))
		}
		record := Form{Kind: Record}
		for _, key := range keys.Forms {
			record.Fields, record.Parts = append(record.Fields, key.Text), append(record.Parts, value(s.Union(key)))
		}
		return s.Union(record)
	})
}
