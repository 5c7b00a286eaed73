// Package schema describes a model's variables, constants and actions, with the
// types that generated bindings give them. A cover file stores it as JSON.
package schema

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"strconv"

	"github.com/tlacover/tlacover/go/tla"
)

// A Schema is all that bindings are generated from. It holds no bound of the config.
type Schema struct {
	Variables []Field  `json:"variables"`
	Constants []Field  `json:"constants,omitempty"`
	Actions   []Action `json:"actions"`
	// Internal and Environment are what the flags of those names were given.
	Internal    []string `json:"internal,omitempty"`
	Environment []string `json:"environment,omitempty"`
}

// A Field is a variable, a constant, a parameter, or a part of a record or tuple.
type Field struct {
	Name string `json:"name,omitempty"`
	Type *Type  `json:"type"`
	// Repeated marks a pick that one step can make several times. Its type is a Sequence of them.
	Repeated bool `json:"repeated,omitempty"`
	// Result marks the parameter that the driver returns. It has the name of its variable.
	Result bool `json:"result,omitempty"`
	// Observed marks a variable that is a definition in the spec.
	Observed bool `json:"observed,omitempty"`
}

// An Action has its arguments first, then its picks. Either every action ends with a result, or none does.
type Action struct {
	Name       string  `json:"name"`
	Parameters []Field `json:"parameters,omitempty"`
	// HasNoMethod is set if all its steps are internal, or the environment's.
	HasNoMethod bool `json:"noMethod,omitempty"`
}

// Inputs returns the parameters that the driver is given.
func (a Action) Inputs() []Field {
	if a.Result() != nil {
		return a.Parameters[:len(a.Parameters)-1]
	}
	return a.Parameters
}

// Result returns what the driver returns, or nil.
func (a Action) Result() *Field {
	if last := len(a.Parameters) - 1; last >= 0 && a.Parameters[last].Result {
		return &a.Parameters[last]
	}
	return nil
}

// ResultName returns the variable that holds results, or "".
func (s *Schema) ResultName() string {
	if len(s.Actions) == 0 || s.Actions[0].Result() == nil {
		return ""
	}
	return s.Actions[0].Result().Name
}

// A Kind is a sort of type.
type Kind string

// The kinds of type, with the fields of Type that each uses.
const (
	Bool   Kind = "bool"
	Int    Kind = "int"
	String Kind = "string"
	// Enum is a named type of strings or model values: Members, Model, Open.
	Enum Kind = "enum"
	// Set has Elem.
	Set Kind = "set"
	// Sequence has Elem and Base.
	Sequence Kind = "sequence"
	// Map has Key and Elem.
	Map Kind = "map"
	// Record has Fields.
	Record Kind = "record"
	// Tuple has Fields without names.
	Tuple Kind = "tuple"
	// Optional is None or an Elem.
	Optional Kind = "optional"
	// Maybe is a pick that not every step makes: <<>> or <<Elem>>.
	Maybe Kind = "maybe"
	// Union has Variants. A value belongs to the first that it fits.
	Union Kind = "union"
	// Generic is any TLA+ value.
	Generic Kind = "generic"
)

// A Type is a set of TLA+ values that one Go type holds.
type Type struct {
	Kind Kind `json:"kind"`
	// Name is the definition that the type comes from, if any.
	Name string `json:"name,omitempty"`
	// Hint is the path to the type, from which one without a Name is named.
	Hint []string `json:"hint,omitempty"`

	Key      *Type     `json:"key,omitempty"`
	Elem     *Type     `json:"elem,omitempty"`
	Base     int       `json:"base,omitempty"`
	Fields   []Field   `json:"fields,omitempty"`
	Variants []Variant `json:"variants,omitempty"`
	None     *Literal  `json:"none,omitempty"`
	Members  []string  `json:"members,omitempty"`
	// Model is set if an Enum's values are model values, and Open if it has more than its Members.
	Model bool `json:"model,omitempty"`
	Open  bool `json:"open,omitempty"`
}

// A Variant is one alternative of a union.
type Variant struct {
	Type *Type `json:"type"`
	// Tags tell a record from others with the same fields.
	Tags []Tag `json:"tags,omitempty"`
}

// A Tag says that a field holds one of some literals.
type Tag struct {
	Field    string    `json:"field"`
	Literals []Literal `json:"literals"`
}

// A Literal is an integer, a string, a model value or, as a function, <<>>.
type Literal struct {
	Kind LiteralKind `json:"kind"`
	Text string      `json:"text,omitempty"`
}

// A LiteralKind is a sort of literal.
type LiteralKind string

// The kinds of literal.
const (
	IntLiteral    LiteralKind = "int"
	StringLiteral LiteralKind = "string"
	ModelLiteral  LiteralKind = "model"
	EmptyLiteral  LiteralKind = "empty"
)

// Value returns the literal's value.
func (l Literal) Value() tla.Value {
	switch l.Kind {
	case IntLiteral:
		n, _ := strconv.Atoi(l.Text)
		return tla.Int(n)
	case StringLiteral:
		return tla.String(l.Text)
	case ModelLiteral:
		return tla.ModelValue(l.Text)
	}
	return tla.Sequence()
}

// JSON returns the form in which bindings carry the schema.
func (s *Schema) JSON() string {
	text, _ := json.Marshal(s) // Nothing in a Schema can fail to marshal.
	return string(text)
}

// Hash identifies the schema, so that a cover and stale bindings never meet.
func (s *Schema) Hash() string { return HashOf(s.JSON()) }

// HashOf returns the hash of a schema's JSON.
func HashOf(text string) string {
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:16])
}

// Fields returns the variables, the constants and every action's parameters.
func (s *Schema) Fields() []Field {
	fields := append(append([]Field{}, s.Variables...), s.Constants...)
	for _, action := range s.Actions {
		fields = append(fields, action.Parameters...)
	}
	return fields
}

// Parts returns the places of the types directly within t.
func (t *Type) Parts() []**Type {
	var parts []**Type
	if t.Key != nil {
		parts = append(parts, &t.Key)
	}
	if t.Elem != nil {
		parts = append(parts, &t.Elem)
	}
	for i := range t.Fields {
		parts = append(parts, &t.Fields[i].Type)
	}
	for i := range t.Variants {
		parts = append(parts, &t.Variants[i].Type)
	}
	return parts
}

// Walk calls visit for t and then for every type within it.
func (t *Type) Walk(visit func(*Type)) {
	visit(t)
	for _, part := range t.Parts() {
		(*part).Walk(visit)
	}
}

// FieldPosition returns where a record's value keeps a field: in the order of the names.
func (t *Type) FieldPosition(name string) int {
	position := 0
	for _, field := range t.Fields {
		if field.Name < name {
			position++
		}
	}
	return position
}
