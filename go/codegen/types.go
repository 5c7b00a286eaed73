package codegen

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/model/schema"
)

// A goType is a Go type with the functions that decode, compare and encode it.
type goType struct {
	name                  string
	decode, equal, encode string
	comparable            bool
}

// identity is the same for types that are one Go type: all of a type counts but its hints.
func identity(t *schema.Type) string {
	var bare schema.Type
	text, _ := json.Marshal(t) // A Type always marshals and unmarshals.
	json.Unmarshal(text, &bare)
	bare.Walk(func(part *schema.Type) { part.Hint = nil })
	text, _ = json.Marshal(bare)
	return string(text)
}

// planNames gives the types that the spec names the first pick of names, and
// notes which types are variants of a union.
func (g *generator) planNames() {
	for _, field := range g.schema.Fields() {
		field.Type.Walk(func(t *schema.Type) {
			if t.Name != "" && g.names[identity(t)] == "" {
				name := exported(camelCase(t.Name))
				g.names[identity(t)] = g.global.claim(name, name+"Type")
			}
			for _, variant := range t.Variants {
				g.isVariant[identity(variant.Type)] = true
			}
		})
	}
}

// declaredName returns the name of an enum, record, tuple or union.
func (g *generator) declaredName(t *schema.Type) string {
	id := identity(t)
	if g.names[id] == "" {
		candidates := []string{}
		for i := range slices.Backward(t.Hint) {
			candidates = append(candidates, exported(camelCase(strings.Join(t.Hint[i:], " "))))
		}
		if len(candidates) == 0 {
			candidates = append(candidates, "Value")
		}
		g.names[id] = g.global.claim(append(candidates, candidates[0]+"Type")...)
	}
	return g.names[id]
}

// typeOf returns the Go type for t, and writes its code if it is new.
func (g *generator) typeOf(t *schema.Type) goType {
	id := identity(t)
	if known, ok := g.types[id]; ok {
		return known
	}
	var result goType
	switch t.Kind {
	case schema.Bool:
		result = goType{"bool", "bind.DecodeBool", "bind.EqualBool", "tla.Bool", true}
	case schema.Int:
		result = goType{"int", "bind.DecodeInt", "bind.EqualInt", "tla.Int", true}
	case schema.String:
		result = goType{"string", "bind.DecodeText[string]", "bind.EqualText[string]", "tla.String", true}
	case schema.Enum:
		result = g.enum(t)
	case schema.Set, schema.Sequence:
		result = g.slice(t)
	case schema.Map:
		result = g.function(t)
	case schema.Optional, schema.Maybe:
		result = g.optional(t)
	case schema.Record, schema.Tuple:
		result = g.record(t)
	case schema.Union:
		result = g.union(t)
	default:
		result = goType{"tla.Value", "bind.DecodeValue", "bind.EqualValue", "bind.EncodeValue", false}
	}
	g.types[id] = result
	return result
}

// A codec holds the bodies of a type's three functions.
type codec struct{ decode, equal, encode string }

// define writes a type's functions, as far as the bindings come to use them.
func (g *generator) define(name string, comparable bool, bodies codec) goType {
	suffix := g.helpers.claim(camelCase(strings.NewReplacer("[]", "slice ", "tla.", "").Replace(name)))
	t := goType{name, "decode" + suffix, "equal" + suffix, "encode" + suffix, comparable}
	g.functions = append(g.functions,
		function{t.decode, fmt.Sprintf("(v *bind.Values, r bind.Ref) %s {\n%s\n}", name, bodies.decode)},
		function{t.equal, fmt.Sprintf("(v *bind.Values, r bind.Ref, got %s) bool {\n%s\n}", name, bodies.equal)},
		function{t.encode, fmt.Sprintf("(got %s) tla.Value {\n%s\n}", name, bodies.encode)},
	)
	return t
}

func (g *generator) enum(t *schema.Type) goType {
	name := g.declaredName(t)
	what, encode := "string", "bind.EncodeString"
	if t.Model {
		what, encode = "model value, by its name", "bind.EncodeModelValue"
	}
	g.declare("// %s is a %s.\ntype %s string\n", name, what, name)
	if len(t.Members) > 0 {
		var constants strings.Builder
		for i, constant := range g.global.claimAll(name, t.Members, "") {
			fmt.Fprintf(&constants, "%s %s = %q\n", constant, name, t.Members[i])
		}
		g.declare("// The values of %s that the spec spells out.\nconst (\n%s)\n", name, constants.String())
	}
	instance := "[" + name + "]"
	return goType{name, "bind.DecodeText" + instance, "bind.EqualText" + instance, encode + instance, true}
}

func (g *generator) slice(t *schema.Type) goType {
	elem := g.typeOf(t.Elem)
	decode := fmt.Sprintf("return bind.DecodeSlice(v, r, %s)", elem.decode)
	if t.Elem.Kind == schema.Int {
		decode = "return bind.DecodeInts(v, r)"
	}
	if t.Kind == schema.Set {
		return g.define("tla.Set["+elem.name+"]", false, codec{
			decode,
			fmt.Sprintf("return bind.EqualSet(v, r, got, %s)", elem.equal),
			fmt.Sprintf("return bind.EncodeSet(got, %s)", elem.encode),
		})
	}
	equal := fmt.Sprintf("return bind.EqualSlice(v, r, got, %s)", elem.equal)
	if t.Elem.Kind == schema.Int {
		equal = "return bind.EqualInts(v, r, got)"
	}
	encode := fmt.Sprintf("return bind.EncodeSlice(got, %d, %s)", t.Base, elem.encode)
	return g.define("[]"+elem.name, false, codec{decode, equal, encode})
}

func (g *generator) function(t *schema.Type) goType {
	key, elem := g.typeOf(t.Key), g.typeOf(t.Elem)
	name, form, matchKey := fmt.Sprintf("map[%s]%s", key.name, elem.name), "Map", key.decode
	if !key.comparable {
		name, form, matchKey = fmt.Sprintf("tla.Map[%s, %s]", key.name, elem.name), "Entries", key.equal
	}
	return g.define(name, false, codec{
		fmt.Sprintf("return bind.Decode%s(v, r, %s, %s)", form, key.decode, elem.decode),
		fmt.Sprintf("return bind.Equal%s(v, r, got, %s, %s)", form, matchKey, elem.equal),
		fmt.Sprintf("return bind.Encode%s(got, %s, %s)", form, key.encode, elem.encode),
	})
}

func (g *generator) optional(t *schema.Type) goType {
	elem := g.typeOf(t.Elem)
	name := "tla.Optional[" + elem.name + "]"
	isNone, inner, none, some := "len(v.Parts(r)) == 0", "v.Parts(r)[0]", "tla.Sequence()", "tla.Sequence(%s(got.Value))"
	if t.Kind == schema.Optional {
		none = literalCode(*t.None)
		isNone, inner, some = fmt.Sprintf("v.Is(r, %d)", g.literal(none)), "r", "%s(got.Value)"
	}
	return g.define(name, elem.comparable, codec{
		fmt.Sprintf("if %s {\nreturn %s{}\n}\nreturn tla.Some(%s(v, %s))", isNone, name, elem.decode, inner),
		fmt.Sprintf("if %s {\nreturn !got.Valid\n}\nreturn got.Valid && %s(v, %s, got.Value)", isNone, elem.equal, inner),
		fmt.Sprintf("if !got.Valid {\nreturn %s\n}\nreturn %s", none, fmt.Sprintf(some, elem.encode)),
	})
}

// literal returns the index of a value that the runner looks up in the cover.
func (g *generator) literal(code string) int {
	if !slices.Contains(g.literals, code) {
		g.literals = append(g.literals, code)
	}
	return slices.Index(g.literals, code)
}

func literalCode(l schema.Literal) string {
	switch l.Kind {
	case schema.IntLiteral:
		return fmt.Sprintf("tla.Int(%d)", l.Value().Int())
	case schema.StringLiteral:
		return fmt.Sprintf("tla.String(%q)", l.Text)
	case schema.ModelLiteral:
		return fmt.Sprintf("tla.ModelValue(%q)", l.Text)
	}
	return "tla.Sequence()"
}

// note says what a field's Go type does not show.
func note(t *schema.Type) string {
	var notes []string
	for ; t != nil; t = t.Elem {
		if t.Kind == schema.Optional {
			notes = append(notes, "absent is "+commentText(t.None.Value().String()))
		}
		if t.Kind == schema.Sequence && t.Base == 1 && !slices.Contains(notes, oneBasedNote) {
			notes = append(notes, oneBasedNote)
		}
	}
	if len(notes) == 0 {
		return ""
	}
	return " // " + strings.ReplaceAll(strings.Join(notes, "; "), `\"`, `"`)
}

const oneBasedNote = "index 0 is the spec's 1"
