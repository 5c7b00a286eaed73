package events

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/tlacover/tlacover/go/internal/format/itf"
	"github.com/tlacover/tlacover/go/tla"
)

// The keys of a line that are no variables. A variable of the same name is told by its operations.
const (
	keyEvent     = "event"
	keyArguments = "event_args"
	keyStart     = "start"
	keyEnd       = "end"
	keyClock     = "clock"
)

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
	}
	return members, err
}

func isCutShort(err error) bool { return errors.Is(err, io.ErrUnexpectedEOF) }

func (r *Reader) eventOf(members object) (*Event, error) {
	e := &Event{File: r.name, Line: r.line, State: -1, Start: Dawn, End: Never}
	times := map[string]Time{}
	for _, key := range slices.Sorted(maps.Keys(members)) {
		member, err := members[key], error(nil)
		list, isList := member.([]any)
		switch isVariable := slices.Contains(r.variables, key); {
		case member == nil:
		case isVariable && isList && (key != keyArguments || hasOperations(list)):
			e.Changes = append(e.Changes, Change{Variable: key})
			e.Changes[len(e.Changes)-1].Operations, err = operationsOf(list)
		case key == keyEvent:
			if e.Action, _ = member.(string); e.Action == "" {
				err = errors.New("it must be an action's name")
			}
		case key == keyArguments:
			e.Arguments, err = valuesOf(member, true)
		case key == keyStart, key == keyEnd, key == keyClock:
			times[key], err = timeOf(member)
		case isVariable:
			err = errors.New(`a variable takes a list of operations, such as [{"op": "Update", "path": [], "args": [VALUE]}]`)
		default:
			err = r.noteOtherKey(key, hasOperations(list))
		}
		if err != nil {
			return nil, fmt.Errorf("%.60q: %w", key, err)
		}
	}
	if e.Action == "" && len(e.Arguments) > 0 {
		return nil, errors.New(`it has "event_args" but no "event"; name the action`)
	}
	return e, e.setTimes(times)
}

func hasOperations(list []any) bool {
	return slices.ContainsFunc(list, func(item any) bool {
		members, _ := item.(object)
		return members["op"] != nil
	})
}

// noteOtherKey lets a log have keys of its own, but none that looks like a slip.
func (r *Reader) noteOtherKey(key string, isLikeVariable bool) error {
	if isLikeVariable {
		return fmt.Errorf("the spec has no such variable; it has %s", strings.Join(r.variables, ", "))
	}
	if slices.Contains(r.Ignored, key) {
		return nil
	}
	for _, known := range append([]string{keyEvent, keyArguments}, r.variables...) {
		if isSlip(key, known) {
			return fmt.Errorf("this key is not known, and looks like a misspelling of %q; correct it, or give it another name", known)
		}
	}
	const maxNoted = 20
	if len(r.Ignored) < maxNoted {
		r.Ignored = append(r.Ignored, key)
	}
	return nil
}

// isSlip reports whether two names differ in case and underscores alone, or else by one letter or swap among five or more.
func isSlip(given, known string) bool {
	plain := func(name string) string { return strings.ToLower(strings.ReplaceAll(name, "_", "")) }
	a, b := plain(given), plain(known)
	isLong := len(b) >= 5
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for len(a) > 0 && len(b) > 0 && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return a == b || isLong && (max(len(a), len(b)) == 1 || len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0])
}

func operationsOf(list []any) (operations []Operation, err error) {
	for _, item := range list {
		members, _ := item.(object)
		var o Operation
		o.Name, _ = members["op"].(string)
		arity, isKnown := arities[o.Name]
		if !isKnown {
			return nil, fmt.Errorf(`each item needs an "op", one of %s; got %.60q`, strings.Join(slices.Sorted(maps.Keys(arities)), ", "), o.Name)
		}
		for key := range members {
			if key != "op" && key != "path" && key != "args" {
				return nil, fmt.Errorf(`an operation has only "op", "path" and "args", not %.60q`, key)
			}
		}
		if o.Path, err = valuesOf(members["path"], false); err == nil && arity > 0 {
			o.Args, err = valuesOf(members["args"], false)
		}
		if err != nil {
			return nil, err
		}
		if len(o.Args) != arity {
			return nil, fmt.Errorf(`%s takes %d in "args", and got %d`, o.Name, arity, len(o.Args))
		}
		operations = append(operations, o)
	}
	return operations, nil
}

func valuesOf(member any, mayBeOpen bool) (parsed []tla.Value, err error) {
	list, isList := member.([]any)
	if !isList && member != nil {
		return nil, errors.New("arguments and paths must be arrays")
	}
	parsed = make([]tla.Value, len(list))
	for i := 0; i < len(list) && err == nil; i++ {
		if list[i] != nil || !mayBeOpen {
			parsed[i], err = itf.ValueOf(list[i])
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
