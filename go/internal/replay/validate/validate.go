// Package validate asks whether some behaviour of a spec explains the recorded events of a real run.
//
// The search is that of Wing and Gong for linearizability, with Lowe's memory of the states that have been tried.
package validate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync/atomic"
	"time"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/eval/tree"
	"github.com/tlacover/tlacover/go/internal/format/events"
	"github.com/tlacover/tlacover/go/internal/model/notation"
	"github.com/tlacover/tlacover/go/internal/model/strict"
)

// An Input is one file of a run.
type Input struct {
	Name string
	io.Reader
}

// Names returns those that a trace may use.
func Names(spec *steps.Spec) events.Names {
	names := events.Names{Result: spec.Schema.ResultName()}
	for _, column := range spec.Columns {
		names.Variables = append(names.Variables, column.Name)
	}
	for _, constant := range spec.Schema.Constants {
		names.Constants = append(names.Constants, constant.Name)
	}
	return names
}

type run struct {
	search
	lanes []*lane
	tally Tally
	// binding counts the events that must have happened, and that say something.
	binding        int64
	named, unknown map[string]bool
	firstBlank     string
	// ids are those of the unfinished events, by what they say. The search never lets go of these events.
	ids             map[string]int
	unfinishedBytes int
}

// Run validates one run, which may have a file for each process. Its error is a *Rejection, wraps ErrUndecided, or is bad input.
func Run(ctx context.Context, spec *steps.Spec, inputs []Input, options Options) (Tally, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, options.MaxDuration,
		fmt.Errorf("it has taken %s, the limit (--timeout, or runner.MaxDuration)", options.MaxDuration.Round(time.Millisecond)))
	defer cancel()
	var stop atomic.Bool
	defer context.AfterFunc(ctx, func() { stop.Store(true) })()
	stepper, err := spec.NewStepper(&stop)
	if err != nil {
		return Tally{}, err
	}
	r := &run{named: map[string]bool{}, unknown: map[string]bool{}, ids: map[string]int{}, search: search{
		typer: typer{Stepper: stepper, modelValues: modelValuesOf(spec.Tree)}, frontier: &frontier{window: maxWindow, resultColumn: spec.ResultColumn},
		Options: options, stop: &stop, generation: 1, renewAt: options.renewalWords,
	}}
	r.unobserved = unobservedActions(stepper)
	r.heldBytes = func() int {
		bytes := r.unfinishedBytes
		for _, l := range r.lanes {
			bytes += l.bytes
		}
		return bytes
	}
	err = r.decide(inputs)
	if isStopped := err != nil && ctx.Err() != nil && !errors.As(err, new(*Rejection)); isStopped && r.furthest != nil {
		err = r.undecided(context.Cause(ctx).Error())
	} else if isStopped {
		err = fmt.Errorf("%s:1: %w: %w, while the trace was still being read. That is no verdict", inputs[0].Name, ErrUndecided, context.Cause(ctx))
	}
	if err != nil {
		return Tally{}, err
	}
	taken := r.Count(r.end.history.coverage)
	if err := taken.Check(spec.RequiresAllBranches, "the behaviour that explains "+inputs[0].Name, "Record a run that goes there"); err != nil {
		return Tally{}, err
	}
	return r.sumUp(taken), nil
}

func modelValuesOf(t *tree.Tree) map[string]bool {
	names := map[string]bool{}
	for _, n := range t.Nodes {
		if n.Kind == tree.Model {
			names[n.Text] = true
		}
	}
	return names
}

func (r *run) decide(inputs []Input) error {
	start, err := r.open(inputs)
	if err == nil && start.open != nil {
		err = r.search.run(start)
	}
	if err == nil && r.end == nil && r.furthest != nil {
		err = r.rejectIfSure()
	}
	switch {
	case errors.Is(err, ErrUndecided) && r.unobserved != nil && r.furthest.depth >= 0:
		return r.withNearest(err)
	case err != nil:
		return err
	case r.tally.Events == 0:
		return fmt.Errorf("%s:1: the trace has no events, so it would show nothing; check that the run has written it", inputs[0].Name)
	case r.binding == 0:
		return fmt.Errorf("%s:1: no finished event names an action or gives a variable, so any spec would explain the trace; "+
			`give each line an "event", or operations on some of %s`, inputs[0].Name, strings.Join(Names(r.Spec).Variables, ", "))
	}
	return nil
}

// open returns the position before the first event.
func (r *run) open(inputs []Input) (*position, error) {
	start := &position{}
	for _, input := range inputs {
		reader, err := events.NewReader(input.Name, input, Names(r.Spec))
		if err != nil {
			return nil, err
		}
		l := &lane{reader: reader, check: r.check, isAlone: len(inputs) == 1, maxBytes: r.MaxBytes / 4 / len(inputs)}
		head := &item{lane: l}
		first, err := l.after(head)
		if err = errors.Join(err, r.checkConstants(input.Name, reader)); err != nil {
			return nil, err
		}
		if len(inputs) > 1 && first != nil && first.IsInitial {
			return nil, fmt.Errorf("%s: a trace of whole states cannot be merged with other files; validate it alone", first.Place())
		}
		if first == nil && len(inputs) > 1 {
			r.tally.addLimit(strict.Limit{Text: input.Name + " has no events", Remedy: "Check that its process has written it", Name: "empty-file"})
		}
		r.lanes, start.last = append(r.lanes, l), append(start.last, head)
	}
	return start.after(nil)
}

func (r *run) checkConstants(file string, reader *events.Reader) (misfit error) {
	err := r.Try(func(on *steps.Stepper) {
		for i, constant := range r.Schema.Constants {
			given, isGiven := reader.Constants[constant.Name]
			if own := on.Constant(r.Spec.Tree.Constants[i]); isGiven && own != heap.None && !r.isConstant(constant.Type, given, reader.Dialect, own) {
				misfit = fmt.Errorf("%s:1: the trace has %s = %s, and the config has %s; give the trace's own config", file, constant.Name, notation.Cut(given.String(), 200), r.Format(own))
			}
		}
	})
	return errors.Join(err, misfit)
}

// check refuses an event that names no action of the spec, even if the search would never try it.
func (r *run) check(e *item) error {
	if r.stop.Load() {
		return &machine.Error{Kind: machine.Stopped}
	}
	r.tally.Events++
	e.number, e.id = int(r.tally.Events), int(r.tally.Events)
	if err := r.bind(e); err != nil {
		return err
	}
	isNamed, isStuttering := e.calls[0].action >= 0, e.calls[0].action == stuttering
	if isNamed {
		r.tally.Named, r.named[r.Spec.Tree.Actions[e.calls[0].action].Name] = r.tally.Named+1, true
	} else if e.Action != "" && !e.IsInitial && !isStuttering {
		r.unknown[e.Action] = true
	}
	givesVariable := len(e.Before)+len(e.Changes) > 0
	if givesVariable {
		r.tally.Changing++
	}
	switch {
	case e.Timing == events.Unfinished:
		r.tally.Unfinished++
		said := fmt.Sprint(e.Action, e.Arguments, e.Before, e.Changes)
		e.id = cmp.Or(r.ids[said], e.id)
		r.ids[said], r.unfinishedBytes = e.id, r.unfinishedBytes+e.Bytes
	case isNamed || givesVariable:
		r.binding++
	}
	if !isNamed && !isStuttering && !givesVariable {
		r.tally.Blank++
		if r.firstBlank == "" {
			r.firstBlank = e.Place()
		}
	}
	return nil
}

func (r *run) rejectIfSure() error {
	if r.blindSpot != "" {
		return r.undecided(r.blindSpot)
	}
	if r.hasGaps && r.window < maxWindow {
		return r.undecided(fmt.Sprintf("it would have to go back more than %d events, and no more fit in %s", r.window, r.memoryLimit()))
	}
	if r.hasGaps {
		return r.undecided(fmt.Sprintf("it would have to go back more than %d events, the limit", maxWindow))
	}
	from, suspect, err := r.suspect()
	if err != nil {
		return err
	}
	var damage []string
	for _, l := range r.lanes {
		if mayLack, err := l.mayLack(r.furthest.due().End); err != nil {
			return err
		} else if mayLack {
			return r.undecided(fmt.Sprintf("an event that had started by then comes too many lines later; sort %s by start", l.first.File))
		}
		if l.reader.Damage != "" && (len(r.lanes) > 1 || !l.isOrdered()) {
			damage = append(damage, l.reader.Damage)
		}
	}
	return r.reject(from, suspect, damage)
}
