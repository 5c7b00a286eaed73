package events

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/tlacover/tlacover/go/internal/format/loose"
	"github.com/tlacover/tlacover/go/tla"
)

// The keys of a line that are no variables. A variable of the same name is told by its operations.
const (
	keyEvent     = "event"
	keyArguments = "event_args"
	keyStart     = "start"
	keyEnd       = "end"
	keyClock     = "clock"
	keyBefore    = "before"
	keySource    = "source"
)

var ownKeys = []string{keyEvent, keyArguments, keyStart, keyEnd, keyClock, keyBefore}

// An object is what encoding/json makes of one.
type object = map[string]any

func decodeObject(line []byte) (members object, err error) {
	in := json.NewDecoder(bytes.NewReader(line))
	in.UseNumber()
	switch err = in.Decode(&members); {
	case err != nil:
	case members == nil:
		err = errors.New("it is null")
	case in.InputOffset() < int64(len(line)):
		err = errors.New("something follows the object")
	case !utf8.Valid(line):
		err = errors.New("it is not UTF-8")
	case hasLoneSurrogate(line):
		err = errors.New(`it has half of a UTF-16 pair, such as \ud800; write bytes that are no text as {"#bytes": "HEX"}`)
	}
	return members, err
}

var escapes = regexp.MustCompile(`(?i)\\ud[89ab]..\\ud[c-f]..|\\ud[89a-f]..|\\.`)

// hasLoneSurrogate finds the escapes that encoding/json would all turn into one character.
func hasLoneSurrogate(line []byte) bool {
	return bytes.Contains(line, []byte(`\u`)) && slices.ContainsFunc(escapes.FindAll(line, -1), func(escape []byte) bool { return len(escape) == len(`\ud800`) })
}

func isCutShort(err error) bool { return errors.Is(err, io.ErrUnexpectedEOF) }

// eventOf returns nil for a logger's chatter: a line with keys, none of which is ours.
func (r *Reader) eventOf(members object) (*Event, error) {
	e := &Event{File: r.name, Line: r.line, State: -1, Start: Dawn, End: Never}
	times := map[string]Time{}
	parser := &loose.Parser{Dialect: loose.Log}
	var others []string
	given := 0
	for _, key := range slices.Sorted(maps.Keys(members)) {
		member, err := members[key], error(nil)
		list, isList := member.([]any)
		source, isText := member.(string)
		switch isVariable := slices.Contains(r.variables, key); {
		case key == keySource && isText:
			// Loggers have this key too, so it does not make a line an event.
			e.Source = printable(source)
			continue
		case !isVariable && (!slices.Contains(ownKeys, key) || key == keyBefore && member != nil && !r.speaksOfVariables(member)):
			others = append(others, key)
			continue
		case member == nil:
			continue
		case isVariable && isList && (key != keyArguments || hasOperations(list)):
			change := Change{Variable: key}
			change.Operations, err = operationsOf(parser, list)
			e.Changes = append(e.Changes, change)
		case key == keyEvent:
			e.Action, err = actionOf(members)
		case key == keyArguments:
			e.Arguments, err = valuesOf(parser, member, true)
		case key == keyBefore && r.speaksOfVariables(member):
			e.Before, err = r.changesOf(parser, member)
		case key == keyStart, key == keyEnd, key == keyClock:
			times[key], err = timeOf(member)
		default:
			err = errNoOperations
		}
		if given++; err != nil {
			return nil, fmt.Errorf("%.60q: %w", key, err)
		}
	}
	for _, key := range others {
		if err := r.checkOtherKey(key, members); err != nil {
			return nil, fmt.Errorf("%.60q: %w", key, err)
		}
	}
	if given == 0 && (others != nil || e.Source != "") {
		r.Chatter++
		return nil, nil
	}
	if e.Action == "" && len(e.Arguments) > 0 {
		return nil, errors.New(`it has "event_args" but no "event"; name the action`)
	}
	for _, key := range others {
		r.ignore(key)
	}
	return e, e.setTimes(times)
}

var errNoOperations = errors.New(`a variable takes a list of operations, such as [{"op": "Update", "path": [], "args": [VALUE]}]`)

// printable keeps a source from forging lines of a report.
func printable(source string) string {
	if source = fmt.Sprintf("%.500s", source); strings.ContainsFunc(source, unicode.IsControl) {
		return strconv.Quote(source)
	}
	return source
}

// speaksOfVariables tells our "before" from a key of the log's own.
func (r *Reader) speaksOfVariables(member any) bool {
	members, isObject := member.(object)
	for name, value := range members {
		if list, _ := value.([]any); slices.Contains(r.variables, name) || hasOperations(list) {
			return true
		}
	}
	return isObject && len(members) == 0
}

func (r *Reader) changesOf(parser *loose.Parser, member any) (changes []Change, err error) {
	members, _ := member.(object)
	for _, name := range slices.Sorted(maps.Keys(members)) {
		change := Change{Variable: name}
		switch list, isList := members[name].([]any); {
		case !slices.Contains(r.variables, name):
			err = r.noSuchVariable()
		case members[name] == nil:
			continue
		case !isList:
			err = errNoOperations
		default:
			change.Operations, err = operationsOf(parser, list)
		}
		if err != nil {
			return nil, fmt.Errorf("%.60q: %w", name, err)
		}
		changes = append(changes, change)
	}
	return changes, nil
}

func actionOf(members object) (string, error) {
	switch name, _ := members[keyEvent].(string); name {
	case "":
		return "", errors.New("it must be an action's name")
	case "__exception":
		description, _ := members["desc"].(string)
		return "", fmt.Errorf("the run has logged an exception: %.200q", description)
	default:
		return name, nil
	}
}

func hasOperations(list []any) bool {
	return slices.ContainsFunc(list, func(item any) bool {
		members, _ := item.(object)
		return members["op"] != nil
	})
}

func operationsOf(parser *loose.Parser, list []any) (operations []Operation, err error) {
	for _, item := range list {
		members, _ := item.(object)
		name, _ := members["op"].(string)
		o := Operation{Name: cmp.Or(aliases[name], name)}
		arity, isKnown := arities[o.Name]
		if !isKnown {
			return nil, fmt.Errorf(`each item needs an "op", one of %s; got %.60q`, strings.Join(slices.Sorted(maps.Keys(arities)), ", "), o.Name)
		}
		for key := range members {
			if key != "op" && key != "path" && key != "args" {
				return nil, fmt.Errorf(`an operation has only "op", "path" and "args", not %.60q`, key)
			}
		}
		o.Path, err = valuesOf(parser, members["path"], false)
		if err == nil && arity > 0 {
			o.Args, err = valuesOf(parser, members["args"], false)
		}
		if err != nil {
			return nil, err
		}
		if len(o.Args) != arity {
			return nil, fmt.Errorf(`%s takes %d in "args", and got %d`, name, arity, len(o.Args))
		}
		operations = append(operations, o)
	}
	return operations, nil
}

// valuesOf gives the zero Value for an action's argument that is null.
func valuesOf(parser *loose.Parser, member any, areArguments bool) (parsed []tla.Value, err error) {
	list, isList := member.([]any)
	if !isList && member != nil {
		return nil, errors.New("arguments and paths must be arrays")
	}
	parsed = make([]tla.Value, len(list))
	for i := 0; i < len(list) && err == nil; i++ {
		if list[i] != nil || !areArguments {
			parsed[i], err = parser.Tree(list[i])
		}
	}
	return parsed, err
}

func timeOf(member any) (Time, error) {
	text, isText := member.(string)
	if moment, err := time.Parse(time.RFC3339Nano, text); isText && err == nil {
		return Time{moment.Unix(), int32(moment.Nanosecond())}, nil
	}
	if number, isNumber := member.(json.Number); isNumber {
		text = string(number)
	}
	if whole, err := strconv.ParseInt(text, 10, 64); err == nil {
		return Time{Whole: whole}, nil
	}
	// Reading it as a float first bounds the exponent.
	if rough, err := strconv.ParseFloat(text, 64); err == nil && len(text) < 64 && (rough == 0 || math.Abs(rough) > 1e-30) && math.Abs(rough) < 9e18 {
		if exact, ok := new(big.Rat).SetString(text); ok {
			billion, billionths := big.NewInt(1e9), new(big.Int)
			whole, rest := billionths.Div(billionths.Mul(exact.Num(), billion), exact.Denom()).DivMod(billionths, billion, new(big.Int))
			return Time{whole.Int64(), int32(rest.Int64())}, nil
		}
	}
	return Time{}, errors.New("a time must be a number of at most 64 bits, or a text such as 2030-01-31T12:00:00.5Z")
}

func (e *Event) setTimes(times map[string]Time) error {
	start, hasStart := times[keyStart]
	end, hasEnd := times[keyEnd]
	clock, hasClock := times[keyClock]
	switch {
	case hasEnd && !hasStart:
		return errors.New(`it has an "end" but no "start"; give both`)
	case hasEnd && end.Compare(start) < 0:
		return errors.New("it ends before it starts; take both times from one monotonic clock")
	case hasEnd:
		e.Timing, e.Start, e.End = Timed, start, end
	case hasStart:
		e.Timing, e.Start = Unfinished, start
	case hasClock:
		e.Timing, e.Start, e.End = Clocked, clock, clock
	}
	return nil
}
