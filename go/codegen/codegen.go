// Package codegen writes the Go bindings of a schema: a typed State and
// Constants, and a Driver with one method for each action.
package codegen

import (
	"bytes"
	"embed"
	"fmt"
	"go/format"
	"go/scanner"
	"go/token"
	"slices"
	"text/template"

	"github.com/tlacover/tlacover/go/internal/model/schema"
)

//go:embed *.tmpl
var templates embed.FS

var bindings = template.Must(template.ParseFS(templates, "bindings.go.tmpl", "recorder.go.tmpl"))

// prescribedMethods have signatures that go vet prescribes.
var prescribedMethods = []string{
	"GobDecode", "GobEncode", "MarshalJSON", "MarshalXML", "ReadByte", "ReadRune",
	"UnmarshalJSON", "UnmarshalXML", "UnreadByte", "UnreadRune", "WriteByte",
}

// reservedMethods add the Driver's own, and those kept for it.
var reservedMethods = append([]string{"Reset", "State", "Steer", "Clone", "TearDown"}, prescribedMethods...)

// CheckPackage returns an error unless name can be the name of the bindings' package.
func CheckPackage(name string) error {
	if !token.IsIdentifier(name) || name == "_" || name == "main" {
		return fmt.Errorf("%q cannot be the name of a Go package that is imported; use one such as model", name)
	}
	return nil
}

// Generate returns the formatted source of one Go file.
func Generate(module string, s *schema.Schema, packageName string) ([]byte, error) {
	if err := CheckPackage(packageName); err != nil {
		return nil, err
	}
	g := &generator{
		schema:  s,
		global:  newNamespace("Driver", "Steerer", "Cloner", "TearDowner", "State", "Constants", "Run", "Replay"),
		helpers: newNamespace(),
		names:   map[string]string{}, isVariant: map[string]bool{}, types: map[string]goType{},
	}
	g.planNames()
	var source bytes.Buffer
	if err := bindings.Execute(&source, g.describe(module, packageName)); err != nil {
		return nil, err
	}
	for _, f := range g.usedFunctions(source.Bytes()) {
		fmt.Fprintf(&source, "\nfunc %s%s\n", f.name, f.rest)
	}
	return format.Source(source.Bytes())
}

type generator struct {
	schema *schema.Schema
	// The exported names, and the suffixes of helper functions.
	global, helpers namespace
	// By the identity of a type.
	names     map[string]string
	isVariant map[string]bool
	types     map[string]goType

	declarations, markers, literals []string
	functions                       []function
}

// A function is its name, and its source from there on.
type function struct{ name, rest string }

func (g *generator) declare(format string, args ...any) {
	g.declarations = append(g.declarations, fmt.Sprintf(format, args...))
}

// file, action and field are what the template is filled from.
type file struct {
	Module, Package, Schema         string
	Variables, Constants            []field
	Actions                         []action
	HasResults                      bool
	Declarations, Markers, Literals []string
	Names                           lateNames
	EventMethods                    []eventMethod
}

type action struct {
	// Name is safe in a comment, and Text is the name itself.
	Name, Text, GoName, Constant string
	Parameters                   []field
	// Result is nil unless the model has results.
	Result      *field
	HasNoMethod bool
}

type field struct {
	Name, GoName, Constant, Note string
	Type, Decode, Equal, Encode  string
}

func (g *generator) describe(module, packageName string) file {
	s := g.schema
	f := file{Module: commentText(module), Package: packageName, Schema: s.JSON()}
	f.Variables = g.fields(s.Variables, newNamespace().claimAll("", fieldNames(s.Variables), ""))
	f.Constants = g.fields(s.Constants, newNamespace().claimAll("", fieldNames(s.Constants), ""))
	var actionNames []string
	for _, a := range s.Actions {
		actionNames = append(actionNames, a.Name)
	}
	for i, method := range newNamespace(reservedMethods...).claimAll("", actionNames, "Action") {
		f.Actions = append(f.Actions, g.action(s.Actions[i], method))
	}
	for i, variable := range f.Variables {
		f.Variables[i].Constant = g.global.claim("Var" + variable.GoName)
	}
	// These come last, so that they take no name that released bindings have.
	for i, a := range f.Actions {
		f.Actions[i].Constant = g.global.claim("Action" + a.GoName)
	}
	f.Names, f.EventMethods = g.claimLateNames(), g.eventMethods(f)
	f.HasResults = s.ResultName() != ""
	f.Declarations, f.Markers, f.Literals = g.declarations, g.markers, g.literals
	return f
}

func (g *generator) action(declared schema.Action, method string) action {
	parameters := newNamespace()
	var names []string
	for _, parameter := range declared.Inputs() {
		names = append(names, parameters.claim(parameterName(parameter.Name)))
	}
	a := action{Name: commentText(declared.Name), Text: declared.Name, GoName: method, HasNoMethod: declared.HasNoMethod, Parameters: g.fields(declared.Inputs(), names)}
	if result := declared.Result(); result != nil {
		a.Result = &g.fields([]schema.Field{*result}, []string{"of" + method})[0]
		a.Result.Name = commentText(result.Name)
	}
	return a
}

func (g *generator) fields(declared []schema.Field, goNames []string) []field {
	var fields []field
	for i, d := range declared {
		t := g.typeOf(d.Type)
		fields = append(fields, field{
			Name: d.Name, GoName: goNames[i], Note: note(d.Type),
			Type: t.name, Decode: t.decode, Equal: t.equal, Encode: t.encode,
		})
	}
	return fields
}

// usedFunctions leaves out helpers that nothing calls, such as the comparison of an argument's type.
func (g *generator) usedFunctions(source []byte) []function {
	used := map[string]bool{}
	noteIdentifiers(source, used)
	// A function comes after those that it calls.
	for _, f := range slices.Backward(g.functions) {
		if used[f.name] {
			noteIdentifiers([]byte(f.rest), used)
		}
	}
	return slices.DeleteFunc(g.functions, func(f function) bool { return !used[f.name] })
}

func noteIdentifiers(source []byte, found map[string]bool) {
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(source)), source, nil, 0)
	for _, kind, text := s.Scan(); kind != token.EOF; _, kind, text = s.Scan() {
		if kind == token.IDENT {
			found[text] = true
		}
	}
}
