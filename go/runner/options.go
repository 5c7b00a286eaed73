package runner

import (
	"fmt"
	"reflect"
	"runtime"
	"time"

	"github.com/tlacover/tlacover/go/internal/replay"
	"github.com/tlacover/tlacover/go/internal/replay/driver"
	"github.com/tlacover/tlacover/go/internal/replay/explore"
	"github.com/tlacover/tlacover/go/internal/replay/host"
	"github.com/tlacover/tlacover/go/internal/replay/validate"
	"github.com/tlacover/tlacover/go/internal/replay/walk"
)

const defaultStepTimeout = 10 * time.Second

// A Variable is the name of one of the spec's variables.
type Variable string

// An Option changes how a cover is replayed, a model explored or a run validated.
type Option func(*settings)

type settings struct {
	replay.Request
	hasWorkers bool
}

func newSettings(options []Option) settings {
	var s settings
	s.Workers, s.StepTimeout, s.Shard = runtime.GOMAXPROCS(0), defaultStepTimeout, walk.OnlyShard
	s.Budget = explore.Budget{Seed: explore.DefaultSeed, Steps: explore.DefaultSteps, Depth: explore.DefaultDepth, IsDefault: true}
	s.Search, s.MaxInternal = validate.DefaultOptions, walk.DefaultMaxInternal
	s.Strict, s.Allowed = host.Strictness()
	for _, option := range options {
		option(&s)
	}
	s.KeepsPathsWhole = s.Strict && !s.hasWorkers
	return s
}

// CoverFile names the cover to replay. One without a record of its inputs is then taken as it is.
func CoverFile(path string) Option { return func(s *settings) { s.Cover = path } }

// Trace replays a trace in place of the cover's paths. One driver must follow it.
// A saved failure or counterexample has its own constants and needs no cover. The
// steps of a trace from Quint, Apalache or TLC's -dumpTrace json are looked up in the cover.
func Trace(path string) Option { return func(s *settings) { s.Trace = path } }

// Workers sets the number of drivers that run at once. The default is one for each core.
// Workers may share a long path. Under [Strict], they do so only with this option.
func Workers(count int) Option { return func(s *settings) { s.Workers, s.hasWorkers = count, true } }

// StepTimeout sets how long a step or Reset may take before it counts as hung.
// The default is 10 seconds, and 0 means no limit.
func StepTimeout(limit time.Duration) Option { return func(s *settings) { s.StepTimeout = limit } }

// Omit leaves variables that the code does not have out of the comparison.
func Omit(variables ...Variable) Option {
	return func(s *settings) {
		for _, variable := range variables {
			s.Omitted = append(s.Omitted, string(variable))
		}
	}
}

// Only compares just these variables. It is the converse of [Omit].
func Only(variables ...Variable) Option {
	return func(s *settings) {
		s.Only = append([]string{}, s.Only...)
		for _, variable := range variables {
			s.Only = append(s.Only, string(variable))
		}
	}
}

// Strict makes a failure of each limit on what the test proves that the test did not ask for, such as
// a fall-back to one engine. Without it, a limit is only named in the summary, which go test hides.
func Strict() Option { return func(s *settings) { s.Strict = true } }

// Allow lets a [Strict] test pass with the limits that the summary gives these names, such as an action that never fires.
func Allow[Name ~string](names ...Name) Option {
	return func(s *settings) {
		for _, name := range names {
			s.Allowed = append(s.Allowed, string(name))
		}
	}
}

// WithoutCloning replays each path from Reset, even if the driver has Clone.
func WithoutCloning() Option { return func(s *settings) { s.NoCloning = true } }

// An Action is the name of one of the spec's actions.
type Action string

// Refuses also calls these actions where the spec forbids them: in each state, with all the
// arguments that they have anywhere in the model. The driver must then return [ErrRefused] and change nothing.
func Refuses(actions ...Action) Option {
	return func(s *settings) {
		if s.Refused == nil {
			s.Refused = []string{}
		}
		for _, action := range actions {
			s.Refused = append(s.Refused, string(action))
		}
	}
}

// ResetAfterRefusal is for code that a refusal spoils, as a panic can. Each refusal then ends a path
// of its own, and the state after it is not compared.
func ResetAfterRefusal() Option { return func(s *settings) { s.ResetsAfterRefusal = true } }

// FollowChoices lets the code pick any outcome that the spec allows for a step. The runner then finds
// its own way through the model, in place of the cover's paths, and reports the outcomes that were never chosen.
func FollowChoices() Option { return func(s *settings) { s.FollowsChoices = true } }

// Synctest gives each path a new driver in a testing/synctest bubble, and waits after each call until all
// its goroutines are blocked. One that is left after TearDown is a failure. It needs Go 1.25 or later.
func Synctest() Option { return func(s *settings) { s.Synctest = true } }

// Invariant calls check after Reset and after each step, once the state has matched. D is the driver's type.
//
//	model.Run(t, newDriver, runner.Invariant((*driver).checkIndex))
func Invariant[D any](check func(D) error) Option {
	return func(s *settings) {
		s.Invariants = append(s.Invariants, driver.Invariant{
			Fits: func(d any) error {
				if _, fits := d.(D); !fits {
					return fmt.Errorf("runner.Invariant is for a %s, but the driver is a %T; give it a function of that", reflect.TypeFor[D](), d)
				}
				return nil
			},
			Check: func(d any) error { return check(d.(D)) },
		})
	}
}
