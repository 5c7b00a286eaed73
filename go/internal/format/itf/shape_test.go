package itf_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/format/export"
	"github.com/tlacover/tlacover/go/internal/format/itf"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/tla"
)

func TestMetaHoldsOnlyStrings(t *testing.T) {
	for _, module := range []string{"Types", "Names", "Viewed"} {
		file, g := open(t, module)
		for path := range file.NewPathReader(g).All() {
			var trace struct {
				Meta   map[string]string `json:"#meta"`
				States []struct {
					Meta map[string]any `json:"#meta"`
				}
			}
			if err := json.Unmarshal(write(file, g, path, path), &trace); err != nil || trace.Meta["tlacover"] != "2" {
				t.Fatalf("%s: got %v, %v", module, trace.Meta, err)
			}
			for _, state := range trace.States {
				for name, value := range state.Meta {
					if _, isString := value.(string); isString == (name == "index") {
						t.Fatalf("%s: %s is %#v", module, name, value)
					}
				}
			}
		}
	}
}

func TestTypesDecideForms(t *testing.T) {
	boolean, generic := &schema.Type{Kind: schema.Bool}, &schema.Type{Kind: schema.Generic}
	function := &schema.Type{Kind: schema.Map, Key: generic, Elem: boolean}
	record := func(names ...string) (*schema.Type, tla.Value) {
		recordType, fields := &schema.Type{Kind: schema.Record}, map[string]tla.Value{}
		for _, name := range names {
			recordType.Fields, fields[name] = append(recordType.Fields, schema.Field{Name: name, Type: boolean}), tla.Bool(true)
		}
		return recordType, tla.Record(fields)
	}
	check := func(want string) func(*schema.Type, tla.Value) {
		return func(valueType *schema.Type, value tla.Value) {
			t.Helper()
			table, s := values.NewInterner(), &schema.Schema{Variables: []schema.Field{{Name: "v", Type: valueType}}}
			var text strings.Builder
			err := export.ITF(&text, trace.Meta{Module: "M", Schema: s, Values: table.Table}, trace.Trace{{State: []values.Ref{table.InternValue(value)}}})
			if err != nil || !strings.HasSuffix(text.String(), `"v":`+want+"}]}\n") {
				t.Errorf("got %s, %v, want %s", text.String(), err, want)
			}
			back, err := itf.Parse([]byte(text.String()), s, noCover)
			if err != nil || !back.Values.Value(back.Traces[0][0].State[0]).Equal(value) {
				t.Errorf("%s does not come back: %v", want, err)
			}
		}
	}
	empty, one := tla.Sequence(), tla.Sequence(tla.Bool(true))
	_, keyed := record("k")
	tuple := &schema.Type{Kind: schema.Tuple, Fields: []schema.Field{{Type: boolean}}}

	check(`{"#map":[]}`)(function, empty)
	check(`{"#map":[[{"#bigint":"1"},true]]}`)(function, one)
	check(`{"#map":[["k",true]]}`)(function, keyed)
	check(`{"#map":[]}`)(&schema.Type{Kind: schema.Sequence, Elem: boolean}, empty)
	check(`[true]`)(&schema.Type{Kind: schema.Sequence, Base: 1, Elem: boolean}, one)
	check(`{"#tup":[true]}`)(tuple, one)
	check(`[{"#tup":[true]}]`)(&schema.Type{Kind: schema.Maybe, Elem: tuple}, tla.Sequence(one))
	check(`{"#tup":[true]}`)(&schema.Type{Kind: schema.Union, Variants: []schema.Variant{{Type: boolean}, {Type: tuple}}}, one)
	check(`[]`)(&schema.Type{Kind: schema.Optional, Elem: tuple, None: &schema.Literal{Kind: schema.EmptyLiteral}}, empty)
	check(`{"#map":[["k",true]]}`)(generic, keyed)
	check(`[true]`)(generic, one)
	check(`{"a":true,"tag":true}`)(record("tag", "a"))
	check(`{"#map":[["tag",true],["value",true]]}`)(record("tag", "value"))
	for _, name := range []string{"from", "_x", "1st", "#set", "go to"} {
		check(`{"#map":[["` + name + `",true]]}`)(record(name))
	}
}
