package codegen

import (
	"cmp"
	"fmt"
	"go/token"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/model/schema"
)

// lateNames are those that bindings without exploration lack. They yield to any other, so that no older name changes.
type lateNames struct{ Explore, TryExplore, Validate, TryValidate, Recorder, NewRecorder, Event string }

func (g *generator) claimLateNames() lateNames {
	claim := func(name string) string { return g.global.claim(name, "Model"+name) }
	return lateNames{claim("Explore"), claim("TryExplore"), claim("Validate"), claim("TryValidate"), claim("Recorder"), claim("NewRecorder"), claim("Event")}
}

// An eventMethod adds to what a recorded event says.
type eventMethod struct{ GoName, Says, Parameters, Calls string }

func (g *generator) eventMethods(f file) (methods []eventMethod) {
	names := newNamespace(append([]string{"End", "Abandon"}, prescribedMethods...)...)
	// These come first, so that they have the Driver's names.
	calls := make([]eventMethod, len(f.Actions))
	for i, a := range f.Actions {
		calls[i] = eventMethod{GoName: names.claim(a.GoName, a.GoName+"Action"), Says: "says that the step is " + a.Name, Calls: fmt.Sprintf(".Call(%q", a.Text)}
		for _, p := range usableInBody(a.Parameters) {
			calls[i].Parameters += p.GoName + " " + p.Type + ", "
			calls[i].Calls += ", " + p.Encode + "(" + p.GoName + ")"
		}
		calls[i].Calls += ")"
	}
	for i, call := range calls {
		if methods = append(methods, call); f.Actions[i].Result != nil {
			result := f.Actions[i].Result
			methods = append(methods, eventMethod{
				names.claim(call.GoName + "Returns"), call.Says + ", with its result", call.Parameters + "result " + result.Type,
				fmt.Sprintf("%s.Set(%q, %s(result))", call.Calls, g.schema.ResultName(), result.Encode),
			})
		}
	}
	for i, v := range f.Variables {
		says := "gives the next value of " + commentText(v.Name)
		methods = append(methods, eventMethod{names.claim("With" + v.GoName), says, "value " + v.Type, fmt.Sprintf(".Set(%q, %s(value))", v.Name, v.Encode)})
		if t := g.schema.Variables[i].Type; t.Kind == schema.Map || t.Kind == schema.Sequence {
			key, element := g.typeOf(cmp.Or(t.Key, &schema.Type{Kind: schema.Int})), g.typeOf(t.Elem)
			methods = append(methods, eventMethod{
				names.claim("With" + v.GoName + "At"), says + " at one key, as the spec counts it, and says that the rest stays",
				fmt.Sprintf("key %s, value %s", key.name, element.name), fmt.Sprintf(".Set(%q, %s(value), %s(key))", v.Name, element.encode, key.encode),
			})
		}
	}
	return methods
}

// usableInBody renames parameters that would hide what a method's body needs.
func usableInBody(parameters []field) []field {
	renamed, names := slices.Clone(parameters), newNamespace("e", "result", "bind", "tla")
	for i, p := range renamed {
		if strings.HasPrefix(p.GoName, "encode") || token.IsExported(p.GoName) {
			p.GoName = "x" + p.GoName
		}
		renamed[i].GoName = names.claim(p.GoName)
	}
	return renamed
}
