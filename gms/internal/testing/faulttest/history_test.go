package faulttest

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/anishathalye/porcupine"

	"github.com/tlacover/tlacover/gms/client"
)

type verb string

const (
	get    verb = "get"
	put    verb = "put"
	remove verb = "delete"
	swap   verb = "cas"
	create verb = "create"
)

// An input is an operation. No value is empty, so "" stands for an absent key.
type input struct {
	verb                 verb
	key, expected, value string
}

type output struct {
	value   string // of a get
	changed bool   // of a write
	unknown bool
}

// register is the model of one key.
var register = porcupine.Model{
	Init: func() any { return "" },
	Step: func(state, in, out any) (bool, any) {
		return step(state.(string), in.(input), out.(output))
	},
	DescribeOperation: func(in, out any) string { return describe(in.(input), out.(output)) },
}

func step(held string, in input, out output) (possible bool, next string) {
	var changes bool
	switch in.verb {
	case get:
		return out.value == held, held
	case put:
		changes = true
	case remove:
		changes = held != ""
	case create:
		changes = held == ""
	case swap:
		changes = held != "" && held == in.expected
	}
	if changes {
		held = in.value
	}
	return out.unknown || out.changed == changes, held
}

func describe(in input, out output) string {
	switch {
	case in.verb == get:
		return fmt.Sprintf("get → %q", out.value)
	case out.unknown:
		return fmt.Sprintf("%s %s %s → unknown", in.verb, in.expected, in.value)
	}
	return fmt.Sprintf("%s %s %s → %v", in.verb, in.expected, in.value, out.changed)
}

// A tally counts the operations of a history.
type tally struct{ reads, writes, unknown, failed int }

// A history is what the clients saw. It is safe for concurrent use.
type history struct {
	start time.Time

	mu      sync.Mutex
	byKey   map[string][]porcupine.Operation
	unknown map[string]int
	tally   tally

	// These are how long check has taken.
	byPorcupine, bySpec time.Duration
}

func newHistory() *history {
	return &history{start: time.Now(), byKey: map[string][]porcupine.Operation{}, unknown: map[string]int{}}
}

func (h *history) now() int64 { return int64(time.Since(h.start)) }

// perform runs an operation and records it.
func (h *history) perform(ctx context.Context, timeout time.Duration, clientID int, c *client.Client, in input) (out output, err error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	call := h.now()
	switch in.verb {
	case get:
		var value []byte
		value, _, err = c.Get(ctx, in.key)
		out.value = string(value)
	case put:
		out.changed, err = true, c.Put(ctx, in.key, []byte(in.value))
	case remove:
		out.changed, err = c.Delete(ctx, in.key)
	case swap:
		out.changed, err = c.CompareAndSet(ctx, in.key, []byte(in.expected), []byte(in.value))
	case create:
		out.changed, err = c.Create(ctx, in.key, []byte(in.value))
	}
	h.record(clientID, in, out, call, h.now(), err)
	return out, err
}

// record leaves out a write that was surely not applied. Its value is unique, so
// a read of it would fail the check.
func (h *history) record(clientID int, in input, out output, call, end int64, err error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	switch {
	case errors.Is(err, client.ErrUnknown):
		out = output{unknown: true}
		h.tally.unknown++
		h.unknown[in.key]++
	case err != nil:
		h.tally.failed++
		return
	case in.verb == get:
		h.tally.reads++
	default:
		h.tally.writes++
	}
	h.byKey[in.key] = append(h.byKey[in.key], porcupine.Operation{ClientId: clientID, Input: in, Output: out, Call: call, Return: end})
}

func (h *history) count() tally {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.tally
}

func (h *history) unknownWrites(key string) int {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.unknown[key]
}

func (h *history) keys() []string {
	h.mu.Lock()
	defer h.mu.Unlock()
	return slices.Sorted(maps.Keys(h.byKey))
}

var (
	errNotLinearizable = errors.New("the history is not linearizable")
	errUndecided       = errors.New("the checker ran out of time, which is not a pass")
	errTooThin         = errors.New("too few operations succeeded to prove anything")
)

// check is for a history that is complete. It demands at least enough reads and
// as many writes, and on a failure saves a picture of the key at fault.
func (h *history) check(enough int, timeout time.Duration, picturePath func() string) error {
	for _, key := range h.keys() {
		left := timeout - h.byPorcupine // the spec's search has a limit of its own, in states
		if left <= 0 {
			return errUndecided
		}
		began := time.Now()
		result, info := porcupine.CheckOperationsVerbose(register, leaveUnknownOpen(h.byKey[key]), left)
		between := time.Now()
		rejection, err := rejectionBySpec(h.byKey[key])
		h.byPorcupine, h.bySpec = h.byPorcupine+between.Sub(began), h.bySpec+time.Since(between)
		if err != nil {
			return err
		}
		if result != porcupine.Unknown && (result == porcupine.Ok) != (rejection == nil) {
			return fmt.Errorf("%w on key %s: Porcupine says %s, and the spec's rejection is %v", errVerdictsDiffer, key, result, rejection)
		}
		if result == porcupine.Ok {
			continue
		}
		verdict, path := errNotLinearizable, picturePath()
		if result != porcupine.Illegal {
			verdict = errUndecided
		}
		return errors.Join(fmt.Errorf("%w: see key %s in %s\n%v", verdict, key, path, rejection), porcupine.VisualizePath(register, info, path))
	}
	if min(h.tally.reads, h.tally.writes) < enough {
		return fmt.Errorf("%w: %+v", errTooThin, h.tally)
	}
	return nil
}

// leaveUnknownOpen lets each unknown write take effect at any time after its
// call, or after everything else, which is never.
func leaveUnknownOpen(operations []porcupine.Operation) []porcupine.Operation {
	operations = slices.Clone(operations)
	end, lastClient := int64(0), 0
	for _, o := range operations {
		end, lastClient = max(end, o.Return), max(lastClient, o.ClientId)
	}
	for i := range operations {
		if o := &operations[i]; o.Output.(output).unknown {
			lastClient++ // a row of its own in the picture
			o.Return, o.ClientId = end+1, lastClient
		}
	}
	return operations
}
