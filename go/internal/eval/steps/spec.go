// Package steps evaluates a prepared spec one step at a time, for those who walk through a model that is too large to list.
package steps

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/eval/tree"
	"github.com/tlacover/tlacover/go/internal/format/prepared"
	"github.com/tlacover/tlacover/go/internal/model/schema"
)

// A Spec is what the steppers of one prepared spec share.
type Spec struct {
	*prepared.Spec
	Tree *tree.Tree
	// Columns are those of a state: the spec's variables, and then the observed definitions.
	Columns []schema.Field
	// ResultColumn is -1 for a model without results.
	ResultColumn int
}

var errMisfit = errors.New("the prepared spec's types do not fit its tree; make it again with `tlacover prepare`")

// Open reads the tree of a prepared spec.
func Open(file *prepared.Spec) (*Spec, error) {
	t, err := tree.Parse(file.Tree)
	if err != nil {
		return nil, err
	}
	s := &Spec{Spec: file, Tree: t, Columns: slices.Clone(file.Schema.Variables), ResultColumn: -1}
	if name := file.Schema.ResultName(); name != "" {
		s.ResultColumn = slices.IndexFunc(t.Variables, func(v tree.SymbolID) bool { return t.Symbol(v).Name == name })
		if s.ResultColumn < 0 || s.ResultColumn > len(s.Columns) {
			return nil, errMisfit
		}
		s.Columns = slices.Insert(s.Columns, s.ResultColumn, schema.Field{Name: name, Type: file.ResultType})
	}
	if len(s.Columns) != len(t.Variables)+len(t.Observed) || len(file.Schema.Constants) != len(t.Constants) {
		return nil, errMisfit
	}
	for i, index := range file.Actions {
		if index < 0 || index >= len(t.Actions) || len(file.Schema.Actions[i].Inputs()) < len(t.Actions[index].Picks) {
			return nil, errMisfit
		}
	}
	return s, nil
}

// Cite returns FILE:LINE:COLUMN, or "" for no place.
func (s *Spec) Cite(place tree.Place) string {
	if place.Line == 0 {
		return ""
	}
	return fmt.Sprintf("%s:%d:%d", cmp.Or(s.Sources[place.Module].Path, place.Module+".tla"), place.Line, place.Column)
}

// Quote returns a module's line from a place on, or "".
func (s *Spec) Quote(place tree.Place) string {
	lines := strings.Split(s.Sources[place.Module].Text, "\n")
	if place.Line < 1 || place.Line > len(lines) {
		return ""
	}
	line := []rune(lines[place.Line-1])
	if strings.ContainsRune(string(line), '\t') {
		return strings.TrimSpace(string(line))
	}
	return strings.TrimSpace(string(line[min(max(place.Column-1, 0), len(line)):]))
}

// Names returns those of some symbols, or "none".
func (s *Spec) Names(symbols ...tree.SymbolID) string {
	var names []string
	for _, symbol := range symbols {
		names = append(names, s.Tree.Symbol(symbol).Name)
	}
	return cmp.Or(strings.Join(names, ", "), "none")
}

// IsWrapped reports whether a label has a parameter in a sequence, which the bindings leave out. That holds for a pick that is made once.
func (s *Spec) IsWrapped(action int, inputs []schema.Field, position int) bool {
	isPick := position >= len(inputs)-len(s.Tree.Actions[action].Picks)
	return isPick && !inputs[position].Repeated && inputs[position].Type.Kind != schema.Maybe
}
