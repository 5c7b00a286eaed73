package codegen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/model/schema"
)

// soleValue returns the one value of a type that has just one.
func soleValue(t *schema.Type) (schema.Literal, bool) {
	if t.Kind != schema.Enum || t.Open || len(t.Members) != 1 {
		return schema.Literal{}, false
	}
	if t.Model {
		return schema.Literal{Kind: schema.ModelLiteral, Text: t.Members[0]}, true
	}
	return schema.Literal{Kind: schema.StringLiteral, Text: t.Members[0]}, true
}

func fieldNames(fields []schema.Field) []string {
	names := make([]string, len(fields))
	for i, field := range fields {
		names[i] = field.Name
	}
	return names
}

// record writes the struct of a record or tuple. In a union's variant, a field
// with one possible value is left out: the Go type says as much.
func (g *generator) record(t *schema.Type) goType {
	name := g.declaredName(t)
	goNames := newNamespace().claimAll("", fieldNames(t.Fields), "")
	comparable := true
	var fields, implied, decoded, equal, encoded []string
	for i, field := range t.Fields {
		goName, position, key := fmt.Sprintf("Item%d", i+1), i, ""
		if t.Kind == schema.Record {
			goName, position, key = goNames[i], t.FieldPosition(field.Name), fmt.Sprintf("%q: ", field.Name)
		}
		if value, ok := soleValue(field.Type); ok && t.Kind == schema.Record && g.isVariant[identity(t)] {
			implied = append(implied, commentText(field.Name)+" = "+strings.ReplaceAll(commentText(value.Value().String()), `\"`, `"`))
			encoded = append(encoded, key+literalCode(value)+",\n")
			continue
		}
		part := g.typeOf(field.Type)
		comparable = comparable && part.comparable
		fields = append(fields, goName+" "+part.name+note(field.Type)+"\n")
		decoded = append(decoded, fmt.Sprintf("%s: %s(v, parts[%d]),\n", goName, part.decode, position))
		equal = append(equal, fmt.Sprintf("%s(v, parts[%d], got.%s)", part.equal, position, goName))
		encoded = append(encoded, fmt.Sprintf("%s%s(got.%s),\n", key, part.encode, goName))
	}

	what := string(t.Kind)
	if len(implied) > 0 {
		what += " with " + strings.Join(implied, " and ")
	}
	bodies := codec{"return " + name + "{}", "return true", "return tla.Sequence(\n" + strings.Join(encoded, "") + ")"}
	if t.Kind == schema.Record {
		bodies.encode = "return tla.Record(map[string]tla.Value{\n" + strings.Join(encoded, "") + "})"
	}
	if len(fields) == 0 {
		g.declare("// %s is a %s.\ntype %s struct{}\n", name, what, name)
	} else {
		g.declare("// %s is a %s.\ntype %s struct {\n%s}\n", name, what, name, strings.Join(fields, ""))
		bodies.decode = "parts := v.Parts(r)\nreturn " + name + "{\n" + strings.Join(decoded, "") + "}"
		bodies.equal = "parts := v.Parts(r)\nreturn " + strings.Join(equal, " &&\n")
	}
	return g.define(name, comparable, bodies)
}

// union writes a sealed interface with one type for each variant.
func (g *generator) union(t *schema.Type) goType {
	name := g.declaredName(t)
	marker := "is" + name
	comparable := true
	var names []string
	var tests, decode, equal, encode strings.Builder
	for i, variant := range t.Variants {
		id := identity(variant.Type)
		preferred := name + variantSuffix(variant.Type, t)
		isDeclared := slices.Contains([]schema.Kind{schema.Enum, schema.Record, schema.Tuple}, variant.Type.Kind)
		if isDeclared && g.names[id] == "" {
			g.names[id] = g.global.claim(preferred)
		}
		inner := g.typeOf(variant.Type)
		comparable = comparable && inner.comparable
		outer, decoded, got := inner.name, inner.decode+"(v, r)", "got"
		if !isDeclared {
			outer = g.global.claim(preferred)
			g.declare("// %s is a variant of %s.\ntype %s %s\n", outer, name, outer, inner.name)
			decoded, got = outer+"("+decoded+")", inner.name+"(got)"
		}
		names = append(names, outer)
		g.markers = append(g.markers, fmt.Sprintf("func (%s) %s() {}\n", outer, marker))
		fmt.Fprintf(&tests, "case %s:\nreturn %d\n", g.variantTest(variant), i)
		fmt.Fprintf(&decode, "case %d:\nreturn %s\n", i, decoded)
		fmt.Fprintf(&equal, "case %s:\nreturn variantOf%s(v, r) == %d && %s(v, r, %s)\n", outer, name, i, inner.equal, got)
		fmt.Fprintf(&encode, "case %s:\nreturn %s(%s)\n", outer, inner.encode, got)
	}
	g.declare("// %s is one of %s.\ntype %s interface{ %s() }\n", name, strings.Join(names, ", "), name, marker)
	g.functions = append(g.functions,
		function{"variantOf" + name, "(v *bind.Values, r bind.Ref) int {\nswitch {\n" + tests.String() + "}\nreturn -1\n}"})
	return g.define(name, comparable, codec{
		"switch variantOf" + name + "(v, r) {\n" + decode.String() + "}\nreturn nil",
		"switch got := got.(type) {\n" + equal.String() + "}\nreturn false",
		"switch got := got.(type) {\n" + encode.String() + "}\nreturn tla.Value{}",
	})
}

// variantSuffix tells a variant that has no name from its siblings.
func variantSuffix(t, union *schema.Type) string {
	switch t.Kind {
	case schema.Record:
		var own string
		for _, field := range t.Fields {
			isShared := func(v schema.Variant) bool {
				return v.Type != t && slices.ContainsFunc(v.Type.Fields, func(f schema.Field) bool {
					return f.Name == field.Name && identity(f.Type) == identity(field.Type)
				})
			}
			if slices.ContainsFunc(union.Variants, isShared) {
				continue
			}
			if value, ok := soleValue(field.Type); ok {
				return camelCase(value.Text)
			}
			if own == "" {
				own = "With" + camelCase(field.Name)
			}
		}
		if own != "" {
			return own
		}
	case schema.Tuple:
		return fmt.Sprintf("Tuple%d", len(t.Fields))
	case schema.Enum:
		if t.Model {
			return "ModelValue"
		}
		return "String"
	}
	return camelCase(string(t.Kind))
}

// variantTest returns the Go condition that mirrors schema.Variant.Fits.
func (g *generator) variantTest(variant schema.Variant) string {
	t := variant.Type
	switch t.Kind {
	case schema.Sequence:
		return fmt.Sprintf("v.IsSequence(r, %d)", t.Base)
	case schema.Tuple:
		return fmt.Sprintf("v.IsSequence(r, 1) && len(v.Parts(r)) == %d", len(t.Fields))
	case schema.Record:
		var names []string
		for _, name := range slices.Sorted(slices.Values(fieldNames(t.Fields))) {
			names = append(names, fmt.Sprintf("tla.String(%q)", name))
		}
		test := fmt.Sprintf("v.HasFields(r, %d)", g.literal("tla.SetOf("+strings.Join(names, ", ")+")"))
		for _, tag := range variant.Tags {
			var options []string
			for _, literal := range tag.Literals {
				option := fmt.Sprintf("v.Is(v.Parts(r)[%d], %d)", t.FieldPosition(tag.Field), g.literal(literalCode(literal)))
				if !slices.Contains(options, option) {
					options = append(options, option)
				}
			}
			test += " && (" + strings.Join(options, " || ") + ")"
		}
		return test
	}
	kind := map[schema.Kind]string{
		schema.Bool: "Bool", schema.Int: "Int", schema.String: "String", schema.Enum: "String",
		schema.Set: "Set", schema.Map: "Function",
	}[t.Kind]
	if t.Model {
		kind = "ModelValue"
	}
	return "v.Kind(r) == tla.Kind" + kind
}
