package itf

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/go/internal/format/loose"
	"github.com/tlacover/tlacover/go/tla"
)

// A State is one of a trace as its file has it, with what that says of the step that led there.
type State struct {
	// Line is where it starts, and Number is the file's own.
	Line, Number int
	// Values has variables, and perhaps constants.
	Values map[string]tla.Value
	// Action is "" or a name that tlacover gave, and Operator one that another tool did.
	Action, Operator string
	// Parameters come by position, and Bound by name. Picks follow Parameters, each as the list of its values.
	Parameters, Picks []tla.Value
	Bound             map[string]tla.Value
	// Result is the zero Value if there is none. Unless IsOwn is set, another tool may mean something else by it.
	Result  tla.Value
	IsOwn   bool
	Dialect loose.Dialect
}

// States reads one behaviour without types. It also returns the names that the file declares as constants.
func States(text []byte) (states []State, constants []string, err error) {
	d, err := readDocument(text)
	if err != nil {
		return nil, nil, err
	}
	lines := linesOfStates(bytes.TrimPrefix(text, []byte("\uFEFF")))
	for i, s := range d.states {
		if s.isReset || s.isRefused {
			return nil, nil, fmt.Errorf("state %d follows a Reset or a refusal, so this is no one behaviour; replay it with runner.Trace", s.number)
		}
		state := State{
			Line: lines[min(i, len(lines)-1)], Number: s.number, Values: map[string]tla.Value{},
			Action: s.action, Operator: s.operator, Parameters: s.parameters, Picks: s.picks, Bound: s.bound, IsOwn: d.isOwn, Dialect: d.dialect,
		}
		for name, value := range s.values {
			if slices.Contains(d.hidden, name) && !d.isCounterexample {
				continue // A cover has just one of the states that differ in what a VIEW hides.
			}
			if _, isTaken := state.Values[withoutModules(name)]; isTaken {
				return nil, nil, fmt.Errorf("state %d: several modules have a variable %s; rename all but one", s.number, withoutModules(name))
			}
			state.Values[withoutModules(name)] = value
		}
		if s.result != nil {
			state.Result = s.result[0]
		}
		states = append(states, state)
	}
	for _, name := range d.constants {
		constants = append(constants, withoutModules(name))
	}
	return states, constants, nil
}

// linesOfStates is for a text that has been read as a trace. It returns at least one line.
func linesOfStates(text []byte) (lines []int) {
	in := json.NewDecoder(bytes.NewReader(text))
	line, counted := 1, 0
	var skipped json.RawMessage
	for token, err := in.Token(); err == nil && lines == nil; token, err = in.Token() {
		switch token {
		case json.Delim('{'), "counterexample":
		case "states", "state":
			for _, err = in.Token(); err == nil && in.More(); {
				if err = in.Decode(&skipped); err == nil {
					start := int(in.InputOffset()) - len(skipped)
					line, counted = line+bytes.Count(text[counted:start], []byte("\n")), start
					lines = append(lines, line)
				}
			}
		default:
			if in.Decode(&skipped) != nil {
				return []int{1}
			}
		}
	}
	return append(lines, line)
}
