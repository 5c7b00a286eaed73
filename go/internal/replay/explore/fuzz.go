package explore

import (
	"errors"
	"strings"
	"time"

	"github.com/tlacover/tlacover/go/internal/model/strict"
	"github.com/tlacover/tlacover/go/internal/replay/report"
	"github.com/tlacover/tlacover/go/internal/replay/walk"
)

// A Fuzzer lets bytes make the choices. It is for one goroutine.
type Fuzzer struct {
	options walk.Options
	model   *model
}

// NewFuzzer returns an error if the spec cannot be evaluated.
func (x *Explorer) NewFuzzer(options walk.Options) (*Fuzzer, error) {
	m, err := x.newModel(options)
	return &Fuzzer{options, m}, err
}

// Limits returns those that are known before any run.
func (z *Fuzzer) Limits() []strict.Limit {
	return append(report.ViewLimits(z.model.subject), z.model.initialLimits()...)
}

// AddCaveat adds to a text that no single run can be held to --reach or --require-all-branches, if the spec has them.
func (z *Fuzzer) AddCaveat(text string) string {
	if !z.model.hasDemands() {
		return text
	}
	return strings.TrimPrefix(text+"; a fuzz test does not check --reach or --require-all-branches", "; ")
}

// Run makes one run, in which each two bytes seed one choice. A failure is shrunk for up to some time, and is a *report.Report.
func (z *Fuzzer) Run(input []byte, depth int, shrinkTime time.Duration) error {
	if z.model.Used() > maxWords {
		if err := z.renew(); err != nil {
			return err
		}
	}
	e := z.model.newEpisode(0, depth)
	reseed := func() {
		if len(input) >= 2 {
			e.source.Seed(mix(uint64(input[0])<<8|uint64(input[1])), 0)
			input = input[2:]
		}
	}
	f := e.subject.Walk(func(w *walk.Walker) error {
		e.walker = w
		reseed()
		err := e.begin(e.pickInitial())
		for err == nil && len(input) >= 2 && !w.IsOver && e.Deepest < depth {
			reseed()
			e.swarm.makeUniform()
			_, err = e.step()
		}
		if err != nil {
			return err
		}
		return w.End()
	})
	switch {
	case f == nil:
		return nil
	case !f.IsOnTrace:
		return f.Cause
	}
	r := z.model.explain(f, "the fuzzer's run", shrinkTime)
	// A driver that hangs may yet wake up, and read the old model's values.
	if err := z.renew(); err != nil {
		return errors.Join(r, err)
	}
	return r
}

func (z *Fuzzer) renew() error {
	m, err := z.model.newModel(z.options)
	if err == nil {
		z.model = m
	}
	return err
}
