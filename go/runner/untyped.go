package runner

import (
	"testing"

	"github.com/tlacover/tlacover/go/internal/replay/driver"
)

// An UntypedDriver needs no bindings. Its values have the form of `tlacover export
// --format json`: bool, int, string, []any, map[string]any, and nil for a pick
// that is not made. It may also have Steer(target map[string]any) and TearDown().
// If the model has results, it must have Result() any, which gives that of the last step.
type UntypedDriver interface {
	// Init is called once. An action's id is its index in actions.
	Init(constants map[string]any, actions []string) error
	// Reset puts the code in an initial state, whatever it did before.
	Reset(initial map[string]any) error
	// State returns anything that encoding/json writes as an object of the spec's variables.
	State() any
	// PerformAction takes a step. Its args are the action's arguments, then its picks.
	PerformAction(id int, args []any) error
}

// RunUntyped is [Run] for an UntypedDriver and the cover of the named module.
func RunUntyped[D UntypedDriver](t testing.TB, module string, newDriver func() D, options ...Option) {
	t.Helper()
	run(t, driver.Untyped(module, newDriver), options)
}

// ReplayUntyped is [Replay] for an UntypedDriver and the cover of the named module.
func ReplayUntyped[D UntypedDriver](module string, newDriver func() D, options ...Option) (Result, error) {
	return replayWhole(driver.Untyped(module, newDriver), options)
}
