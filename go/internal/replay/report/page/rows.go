package page

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/model/notation"
	"github.com/tlacover/tlacover/go/tla"
)

// A function is split into a row for each key if its text is wider, unless it has more keys. So many lines fill a cell.
const maxRowWidth, maxKeys, maxLines = 60, 100, 50

type row struct {
	Place    string `json:"place"`
	Expected string `json:"expected"`
	// Actual is set only if it differs.
	Actual string `json:"actual,omitempty"`
	// Changed is set if the step changed the place, and Omitted if it is not compared.
	Changed bool `json:"changed,omitempty"`
	Omitted bool `json:"omitted,omitempty"`
	// Cited is set if the rejection of a log speaks of its variable.
	Cited bool `json:"cited,omitempty"`
}

// A comparison has the zero Value for a key that a function lacks.
type comparison struct {
	before, want, got tla.Value
	isOmitted         bool
}

func (c comparison) appendRows(rows []row, place string) []row {
	r := row{Place: place, Expected: cell(c.want), Changed: !c.before.Equal(c.want), Omitted: c.isOmitted}
	differs, isLong := !c.got.Equal(c.want), max(len(c.want.String()), len(c.got.String())) > maxRowWidth
	keys := tla.SetOf(slices.Concat(c.want.Keys(), c.got.Keys())...).Elements()
	areFunctions := c.want.Kind() == tla.KindFunction && c.got.Kind() == tla.KindFunction
	switch {
	case isCollection(c.want) && (isLong || len(c.before.String()) > maxRowWidth) && !differs:
		r.Expected = c.lines()
	case isCollection(c.want) && isLong && isCollection(c.got) && c.got.Kind() == c.want.Kind():
		return c.appendElements(rows, r)
	case areFunctions && differs && (isLong || len(keys) == len(c.want.Keys()) && len(keys) == len(c.got.Keys())),
		areFunctions && isLong && len(keys) <= maxKeys:
		count := len(rows)
		for _, key := range keys {
			part := c
			part.before, _ = c.before.At(key)
			part.want, _ = c.want.At(key)
			part.got, _ = c.got.At(key)
			rows = part.appendRows(rows, place+notation.Selector(key))
		}
		// Otherwise the code has a key twice.
		if !differs || slices.ContainsFunc(rows[count:], func(r row) bool { return r.Actual != "" }) {
			return rows
		}
	}
	if differs {
		r.Actual = cell(c.got)
	}
	return append(rows, r)
}

func cell(v tla.Value) string {
	if v.Kind() == tla.KindInvalid {
		return "nothing"
	}
	return v.String()
}

// isCollection reports whether a value is a set, or a function whose keys are too long for the first column, such as a bag of messages.
func isCollection(v tla.Value) bool {
	keys := v.Keys()
	return v.Kind() == tla.KindSet || v.Kind() == tla.KindFunction && len(keys) == 0 ||
		len(keys) > 0 && len(keys[len(keys)-1].String()) > maxRowWidth/2
}

// entries returns the elements of a set, or "key :> value" for each key.
func entries(v tla.Value) (texts []string) {
	keys := v.Keys()
	for i, element := range v.Elements() {
		if v.Kind() == tla.KindSet {
			texts = append(texts, element.String())
		} else {
			texts = append(texts, keys[i].String()+" :> "+element.String())
		}
	}
	return texts
}

// split returns the texts that others lacks, and the rest.
func split(texts, others []string) (own, shared []string) {
	isOther := map[string]bool{}
	for _, text := range others {
		isOther[text] = true
	}
	for _, text := range texts {
		if isOther[text] {
			shared = append(shared, text)
		} else {
			own = append(own, text)
		}
	}
	return own, shared
}

// lines gives each entry a line. Those that the step has added or removed come first, after + or −.
func (c comparison) lines() string {
	added, kept := split(entries(c.want), entries(c.before))
	removed, _ := split(entries(c.before), entries(c.want))
	if len(added)+len(kept) == 0 {
		kept = []string{c.want.String()}
	}
	var lines []string
	for i, group := range [][]string{added, removed, kept} {
		for _, text := range group {
			lines = append(lines, []string{"+ ", "− ", ""}[i]+text)
		}
	}
	return joinLines(lines)
}

func joinLines(lines []string) string {
	if len(lines) > maxLines {
		lines = append(lines[:maxLines], fmt.Sprintf("… %d more", len(lines)-maxLines))
	}
	return strings.Join(lines, "\n")
}

// appendElements gives what only one side has a row apart from what both have.
func (c comparison) appendElements(rows []row, whole row) []row {
	lacking, shared := split(entries(c.want), entries(c.got))
	extra, _ := split(entries(c.got), entries(c.want))
	if len(lacking)+len(extra) == 0 {
		whole.Actual = cell(c.got)
		return append(rows, whole)
	}
	side := func(own []string) string {
		if len(own) == 0 {
			return "nothing more"
		}
		return joinLines(own)
	}
	whole.Expected, whole.Actual = side(lacking), side(extra)
	rows = append(rows, whole)
	if len(shared) > 0 {
		rows = append(rows, row{Place: whole.Place + ", in both", Expected: joinLines(shared)})
	}
	return rows
}
