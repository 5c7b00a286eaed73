package events

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/tlacover/tlacover/go/internal/format/itf"
	"github.com/tlacover/tlacover/go/internal/format/loose"
	"github.com/tlacover/tlacover/go/tla"
)

const maxLineBytes = 64 << 20

// Names are the spec's.
type Names struct {
	// Variables include observed definitions, and the Result, if that is not "".
	Variables, Constants []string
	Result               string
}

// A Reader gives a file's events in order. It holds one line at a time, or all of a file in ITF or TLC's JSON.
type Reader struct {
	// Ignored has the first few keys of events that mean nothing here, and Chatter counts the lines that are no events.
	Ignored []string
	Chatter int
	// Damage says where a crash has left its mark, or is "". Events may be missing there.
	Damage string
	// Constants are those that a trace of states gives, in its dialect.
	Constants map[string]tla.Value
	Dialect   loose.Dialect

	name      string
	variables []string
	names     Names
	in        *bufio.Reader
	buffer    []byte
	line      int
	isZipped  bool
	hasBegun  bool
	states    []*Event
}

// NewReader unpacks gzip. Its errors, and those of Next, start with the name and the line.
func NewReader(name string, in io.Reader, names Names) (*Reader, error) {
	r := &Reader{name: name, variables: names.Variables, names: names, in: bufio.NewReaderSize(in, 1<<16)}
	magic, err := r.in.Peek(2)
	if err != nil && err != io.EOF {
		return nil, fmt.Errorf("%s:1: the file cannot be read: %w", name, err)
	}
	if string(magic) == "\x1f\x8b" {
		unzipped, err := gzip.NewReader(r.in)
		if err != nil {
			return nil, fmt.Errorf("%s:1: its gzip header is damaged: %w", name, err)
		}
		r.in, r.isZipped = bufio.NewReaderSize(unzipped, 1<<16), true
	}
	// A gzip stream keeps its error for the next read.
	if mark, _ := r.in.Peek(2); string(mark) == "\xff\xfe" || string(mark) == "\xfe\xff" {
		return nil, fmt.Errorf("%s:1: it is in UTF-16 or UTF-32; save it as UTF-8", name)
	}
	return r, nil
}

// Next returns nil at the end.
func (r *Reader) Next() (*Event, error) {
	for r.in != nil {
		line, isLast, err := r.readLine()
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", r.name, r.line, err)
		}
		trimmed := bytes.Trim(line, " \t\r\n\x00\uFEFF")
		if bytes.IndexByte(line, 0) >= 0 {
			// A file system can leave them in place of what was written last.
			r.noteDamage("has zero bytes, which were left out")
		}
		var e *Event
		if len(trimmed) > 0 {
			e, err = r.parse(trimmed, isLast)
		}
		if isLast {
			r.in = nil
		}
		if e != nil || err != nil {
			return e, err
		}
	}
	if len(r.states) == 0 {
		return nil, nil
	}
	e := r.states[0]
	r.states = r.states[1:]
	return e, nil
}

func (r *Reader) readLine() (line []byte, isLast bool, err error) {
	r.line++
	r.buffer = r.buffer[:0]
	for err = bufio.ErrBufferFull; err == bufio.ErrBufferFull; {
		line, err = r.in.ReadSlice('\n')
		r.buffer = append(r.buffer, line...)
		if len(r.buffer) > maxLineBytes {
			return nil, false, errors.New("the line is longer than 64 MiB, the limit")
		}
	}
	if r.isZipped && err == io.ErrUnexpectedEOF {
		r.noteDamage("is where the gzip stream is cut short")
	} else if err != nil && err != io.EOF {
		return nil, false, fmt.Errorf("the file cannot be read past here: %w", err)
	}
	return r.buffer, err != nil, nil
}

func (r *Reader) noteDamage(what string) {
	r.Damage = cmp.Or(r.Damage, fmt.Sprintf("%s:%d %s", r.name, r.line, what))
}

// parse returns no event for a line that is left out, or that begins a whole document.
func (r *Reader) parse(line []byte, isLast bool) (*Event, error) {
	members, err := decodeObject(line)
	isFirst := !r.hasBegun
	r.hasBegun = true
	switch {
	case isFirst && (isCutShort(err) && !isLast || r.isDocument(members)):
		return nil, r.readDocument(line)
	case isCutShort(err) && isLast && !isFirst:
		r.noteDamage("is cut short, and was left out")
		return nil, nil
	case err != nil:
		return nil, fmt.Errorf("%s:%d: the line is no JSON object (%w); a trace has one on each line", r.name, r.line, err)
	}
	e, err := r.eventOf(members)
	if err != nil {
		return nil, fmt.Errorf("%s:%d: %w", r.name, r.line, err)
	}
	if e != nil {
		const fixed, perValue = 400, 160
		e.Bytes = fixed + len(line) + perValue*bytes.Count(line, []byte(","))
	}
	return e, nil
}

func (r *Reader) isDocument(members object) bool {
	states, hasStates := members["states"].([]any)
	_, hasCounterexample := members["counterexample"].(object)
	return hasCounterexample || hasStates && (members["#meta"] != nil || !hasOperations(states) && !slices.Contains(r.variables, "states"))
}

func (r *Reader) readDocument(firstLine []byte) error {
	text, err := io.ReadAll(io.LimitReader(io.MultiReader(bytes.NewReader(append(firstLine, '\n')), r.in), itf.MaxFileBytes+1))
	r.in = nil
	if err == nil && len(text) > itf.MaxFileBytes {
		err = errors.New("it is larger than 256 MiB, the limit for ITF and TLC's JSON")
	}
	var states []itf.State
	var constants []string
	if err == nil {
		states, constants, err = itf.States(text)
	}
	if err != nil {
		return fmt.Errorf("%s:%d: this is no whole event on one line, and no trace of states either: %w", r.name, r.line, err)
	}
	r.Constants, r.Dialect = map[string]tla.Value{}, states[0].Dialect
	for i, state := range states {
		e := &Event{
			File: r.name, Line: r.line - 1 + state.Line, State: state.Number, IsInitial: i == 0, Dialect: state.Dialect, Start: Dawn, End: Never,
			Action: state.Action + state.Operator, IsHint: state.Action == "", Arguments: state.Parameters, Picks: state.Picks, Bound: state.Bound,
		}
		if hasResult := state.Result.Kind() != tla.KindInvalid; hasResult && r.names.Result != "" {
			state.Values[r.names.Result] = state.Result
		} else if hasResult && state.IsOwn {
			return fmt.Errorf("%s: the step has a result; name its variable with --result", e.Place())
		}
		if err := r.addValues(e, state.Values, constants); err != nil {
			return err
		}
		r.states = append(r.states, e)
	}
	return nil
}

func (r *Reader) addValues(e *Event, values map[string]tla.Value, constants []string) error {
	for _, name := range slices.Sorted(maps.Keys(values)) {
		switch {
		case slices.Contains(r.variables, name):
			e.Changes = append(e.Changes, Assign(name, values[name]))
		case slices.Contains(r.names.Constants, name):
			r.Constants[name] = values[name]
		case !slices.Contains(constants, name) && !itf.IsAuxiliary(name):
			return fmt.Errorf("%s: the spec has no variable %.60q; if that is a definition, give it with --observe", e.Place(), name)
		default:
			r.ignore(name)
		}
	}
	return nil
}
