package tla

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var fieldName = regexp.MustCompile(`^\w*[A-Za-z]\w*$`)

// String returns v in TLA+ notation.
func (v Value) String() string {
	switch v.kind {
	case KindBool:
		return strings.ToUpper(strconv.FormatBool(v.Bool()))
	case KindInt:
		return strconv.Itoa(v.number)
	case KindString:
		return strconv.Quote(v.text)
	case KindModelValue:
		return v.text
	case KindSet:
		return "{" + v.join(", ", func(int) string { return "" }) + "}"
	case KindFunction:
		return v.formatFunction()
	}
	return "<no value>"
}

func (v Value) formatFunction() string {
	isSequence := true
	for i, key := range v.keys {
		isSequence = isSequence && key.Equal(Int(i+1))
	}
	if isSequence {
		return "<<" + v.join(", ", func(int) string { return "" }) + ">>"
	}
	isNoField := func(key Value) bool { return key.kind != KindString || !fieldName.MatchString(key.text) }
	if slices.ContainsFunc(v.keys, isNoField) {
		return "(" + v.join(" @@ ", func(i int) string { return v.keys[i].String() + " :> " }) + ")"
	}
	return "[" + v.join(", ", func(i int) string { return v.keys[i].text + " |-> " }) + "]"
}

func (v Value) join(separator string, prefix func(i int) string) string {
	parts := make([]string, len(v.elements))
	for i, element := range v.elements {
		parts[i] = prefix(i) + element.String()
	}
	return strings.Join(parts, separator)
}
