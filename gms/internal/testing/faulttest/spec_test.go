package faulttest

//go:generate go run ../../../../go/cmd/tlacover prepare ../../../../specs/store/Register.tla --result changed -o Register.prepared

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"slices"

	"github.com/anishathalye/porcupine"

	"github.com/tlacover/tlacover/go/runner"
)

var errVerdictsDiffer = errors.New("the spec and Porcupine disagree")

// A specEvent is an operation as tlacover reads it.
type specEvent struct {
	Event   string   `json:"event"`
	Args    []string `json:"event_args"`
	Changed []update `json:"changed,omitempty"`
	Start   int64    `json:"start"`
	End     *int64   `json:"end,omitempty"`
}

type update struct {
	Op   string `json:"op"`
	Args []bool `json:"args"`
}

func specEventOf(o porcupine.Operation) specEvent {
	in, out := o.Input.(input), o.Output.(output)
	l := map[verb]specEvent{
		get: {Event: "Get", Args: []string{out.value}}, put: {Event: "Put", Args: []string{in.value}}, remove: {Event: "Delete"},
		create: {Event: "Create", Args: []string{in.value}}, swap: {Event: "Swap", Args: []string{in.expected, in.value}},
	}[in.verb]
	l.Start = o.Call
	if !out.unknown {
		l.End, l.Changed = &o.Return, []update{{"Update", []bool{out.changed}}}
	}
	return l
}

// rejectionBySpec returns nil if specs/store/Register.tla explains one key's operations.
func rejectionBySpec(operations []porcupine.Operation) (rejection *runner.Rejection, err error) {
	if !slices.ContainsFunc(operations, func(o porcupine.Operation) bool { return !o.Output.(output).unknown }) {
		return nil, nil // Every outcome is unknown, and the validator refuses such a log, since it checks nothing.
	}
	var text bytes.Buffer
	for _, o := range operations {
		err = errors.Join(err, json.NewEncoder(&text).Encode(specEventOf(o)))
	}
	file, createErr := os.CreateTemp("", "history-*.ndjson")
	if err = errors.Join(err, createErr); err != nil {
		return nil, err
	}
	defer os.Remove(file.Name())
	_, err = text.WriteTo(file)
	if err = errors.Join(err, file.Close()); err == nil {
		_, err = runner.TryValidate("Register", file.Name())
	}
	if errors.As(err, &rejection) {
		return rejection, nil
	}
	return nil, err
}
