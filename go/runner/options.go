package runner

import (
	"runtime"
	"time"

	"github.com/tlacover/tlacover/go/internal/replay"
	"github.com/tlacover/tlacover/go/internal/replay/engine"
)

const defaultStepTimeout = 10 * time.Second

// A Variable is the name of one of the spec's variables.
type Variable string

// An Option changes how a cover is replayed.
type Option func(*settings)

type settings struct{ replay.Request }

func newSettings(options []Option) settings {
	var s settings
	s.Workers, s.StepTimeout, s.Shard = runtime.GOMAXPROCS(0), defaultStepTimeout, engine.WholeCover
	for _, option := range options {
		option(&s)
	}
	return s
}

// CoverFile names the cover to replay. One without a record of its inputs is then taken as it is.
func CoverFile(path string) Option { return func(s *settings) { s.Cover = path } }

// Trace replays a trace in place of the cover's paths. One driver must follow it.
// A saved failure or counterexample has its own constants and needs no cover. The
// steps of a trace from Quint, Apalache or TLC's -dumpTrace json are looked up in the cover.
func Trace(path string) Option { return func(s *settings) { s.Trace = path } }

// Workers sets the number of drivers that run at once. The default is one for each core.
func Workers(count int) Option { return func(s *settings) { s.Workers = count } }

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

// WithoutCloning replays each path from Reset, even if the driver has Clone.
func WithoutCloning() Option { return func(s *settings) { s.NoCloning = true } }
