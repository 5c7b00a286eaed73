package flow

import "github.com/tlacover/tlacover/go/internal/model/form"

// A place is something that a guard can speak of: a variable, a bound name, or a part of one, such as log[i] or m.type.
type place struct {
	// A place is a variable, counted from 1, or the part of a parent at a key, or else it has a type of its own.
	variable int
	parent   *place
	key, own *form.Type
	parts    map[value]*place
}

// A value is what an expression comes to. Its place is nil if no guard can speak of it.
type value struct {
	*form.Type
	at *place
}

// placed gives a value a place, since it is about to get a name.
func placed(v value) value {
	if v.at == nil {
		v.at = &place{own: v.Type}
	}
	return v
}

// apply returns function[key], which has the same place each time.
func (r *reader) apply(function, key value, known *facts) value {
	identity := value{at: key.at}
	if key.IsLiteral() {
		identity = value{Type: key.Type}
	}
	if function.at == nil || identity == (value{}) {
		return value{Type: r.Apply(function.Type, key.Type)}
	}
	if function.at.parts == nil {
		function.at.parts = map[value]*place{}
	}
	part := function.at.parts[identity]
	if part == nil {
		part = &place{parent: function.at, key: r.None}
		function.at.parts[identity] = part
	}
	part.key = r.Join(part.key, key.Type)
	return value{r.typeAt(part, known), part}
}

// facts list what the guards and assignments so far have said, the latest first. Nil is the empty list.
type facts struct {
	at      *place
	is      *form.Type
	earlier *facts
}

// contradict reports whether the facts since some earlier ones leave a place without a value.
func (f *facts) contradict(earlier *facts) bool {
	for ; f != earlier; f = f.earlier {
		if len(f.is.Forms) == 0 {
			return true
		}
	}
	return false
}

func (f *facts) about(p *place, since *facts) *form.Type {
	for ; f != since; f = f.earlier {
		if f.at == p {
			return f.is
		}
	}
	return nil
}

func (r *reader) typeOf(v value, known *facts) *form.Type {
	if v.at == nil {
		return v.Type
	}
	return r.typeAt(v.at, known)
}

func (r *reader) typeAt(p *place, known *facts) *form.Type {
	said := known.about(p, nil)
	switch {
	case p.parent != nil && said != nil:
		return r.Meet(said, r.Apply(r.typeAt(p.parent, known), p.key))
	case p.parent != nil:
		return r.Apply(r.typeAt(p.parent, known), p.key)
	case said != nil:
		return said
	case p.variable > 0:
		return r.variables[p.variable-1]
	}
	return p.own
}

// narrow adds that a place has some type, and what follows for the records that it is part of.
func (r *reader) narrow(p *place, t *form.Type, known *facts) *facts {
	if p == nil || t == r.typeAt(p, known) && t != r.None {
		return known
	}
	if p.parent != nil {
		known = r.narrow(p.parent, r.Having(r.typeAt(p.parent, known), p.key, t), known)
	}
	return &facts{p, t, known}
}

// either returns what holds after any one of some branches.
func (r *reader) either(before *facts, branches ...*facts) *facts {
	var possible []*facts
	for _, branch := range branches {
		if !branch.contradict(before) {
			possible = append(possible, branch)
		}
	}
	switch len(possible) {
	case 0:
		return &facts{is: r.None, earlier: before}
	case 1:
		return possible[0]
	}
	after := before
	for f := possible[0]; f != before; f = f.earlier {
		joined, isInAll := r.None, after.about(f.at, before) == nil
		for _, branch := range possible {
			if isInAll = isInAll && branch.about(f.at, before) != nil; isInAll {
				joined = r.Join(joined, r.typeAt(f.at, branch))
			}
		}
		if isInAll {
			after = &facts{f.at, joined, after}
		}
	}
	return after
}
