package events

import (
	"encoding/hex"
	"encoding/json"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/tlacover/tlacover/go/tla"
)

// AppendBody appends an event's line up to its times, which AppendTimes adds. Values get ITF's forms, which need no types.
func AppendBody(line []byte, e *Event) []byte {
	line = append(line, '{')
	if e.Action != "" {
		line = append(appendText(append(line, `"event":`...), e.Action), ',')
	}
	if len(e.Arguments) > 0 {
		line = append(appendList(append(line, `"event_args":`...), e.Arguments), ',')
	}
	for _, change := range e.Changes {
		line = append(appendText(line, change.Variable), ":["...)
		for i, o := range change.Operations {
			line = appendText(append(comma(line, i), `{"op":`...), o.Name)
			line = appendList(append(line, `,"path":`...), o.Path)
			line = append(appendList(append(line, `,"args":`...), o.Args), '}')
		}
		line = append(line, "],"...)
	}
	return line
}

// AppendTimes ends a line.
func AppendTimes(line []byte, start, end int64, hasEnd bool) []byte {
	line = strconv.AppendInt(append(line, `"start":`...), start, 10)
	if hasEnd {
		line = strconv.AppendInt(append(line, `,"end":`...), end, 10)
	}
	return append(line, "}\n"...)
}

func comma(line []byte, position int) []byte {
	if position > 0 {
		return append(line, ',')
	}
	return line
}

func appendText(line []byte, text string) []byte {
	if !slices.ContainsFunc([]byte(text), func(b byte) bool { return b < ' ' || b > '~' || b == '"' || b == '\\' }) {
		return append(append(append(line, '"'), text...), '"')
	}
	quoted, _ := json.Marshal(text) // A string always marshals.
	return append(line, quoted...)
}

func appendList(line []byte, values []tla.Value) []byte {
	line = append(line, '[')
	for i, value := range values {
		line = appendValue(comma(line, i), value)
	}
	return append(line, ']')
}

func appendValue(line []byte, value tla.Value) []byte {
	switch value.Kind() {
	case tla.KindBool:
		return strconv.AppendBool(line, value.Bool())
	case tla.KindInt:
		return strconv.AppendInt(line, int64(value.Int()), 10)
	case tla.KindString, tla.KindModelValue:
		if !utf8.ValidString(value.Text()) {
			// JSON would have one character for every such byte.
			return append(hex.AppendEncode(append(line, `{"#bytes":"`...), []byte(value.Text())), `"}`...)
		}
		return appendText(line, value.Text())
	case tla.KindSet:
		return append(appendList(append(line, `{"#set":`...), value.Elements()), '}')
	case tla.KindFunction:
		return appendFunction(line, value.Keys(), value.Elements())
	}
	// Null would leave an argument open, and the reader refuses this.
	return append(line, `{"#invalid":true}`...)
}

func appendFunction(line []byte, keys, elements []tla.Value) []byte {
	isArray, isObject := true, true
	for i, key := range keys {
		isArray = isArray && key.Equal(tla.Int(i+1))
		// An object would hide a repeated key, which the reader refuses in a #map.
		isObject = isObject && key.Kind() == tla.KindString && utf8.ValidString(key.Text()) && !strings.HasPrefix(key.Text(), "#") && (i == 0 || !key.Equal(keys[i-1]))
	}
	if isArray {
		return appendList(line, elements)
	}
	if !isObject {
		line = append(line, `{"#map":[`...)
		for i, key := range keys {
			line = appendList(comma(line, i), []tla.Value{key, elements[i]})
		}
		return append(line, "]}"...)
	}
	line = append(line, '{')
	for i, key := range keys {
		line = appendValue(append(appendText(comma(line, i), key.Text()), ':'), elements[i])
	}
	return append(line, '}')
}
