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
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/eval/tree"
	"github.com/tlacover/tlacover/go/internal/format/events"
	"github.com/tlacover/tlacover/go/internal/model/strict"
	"github.com/tlacover/tlacover/go/internal/progress"
)

// An Input is one file of a run.
type Input struct {
	Name string
	io.Reader
}

// A Tally tells of a trace that is accepted.
type Tally struct {
	// Events counts all of them. The others count those that name an action, give a variable, do neither, or have no end.
	Events, Named, Changing, Blank, Unfinished int64
	Searched                                   int64
	// Notes tell what was checked, and what was not.
	Notes []string
	// Limits are those of the notes that a strict pass may not have.
	Limits []strict.Limit
}

// AddCaveat notes that nothing tells whether the prepared spec is stale, unless the caveat is "".
func (t *Tally) AddCaveat(caveat string) {
	if caveat != "" {
		t.addLimit(strict.Limit{Text: caveat, Remedy: "Make it again with `tlacover prepare`, and keep the .inputs file beside it", Name: "unrecorded"})
	}
}

func (t *Tally) addLimit(limit strict.Limit) {
	t.Notes, t.Limits = append(t.Notes, limit.Text), append(t.Limits, limit)
}

// String sums it up.
func (t Tally) String() string {
	parts := []string{fmt.Sprintf("a behaviour explains %s, of which %d name an action and %d give a variable",
		progress.Count(t.Events, "event"), t.Named, t.Changing)}
	if t.Unfinished > 0 {
		parts = append(parts, fmt.Sprintf("events without an end, which need not have happened: %d", t.Unfinished))
	}
	return strings.Join(append(parts, t.Notes...), "; ")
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
	return r.sumUp(), nil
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
	switch {
	case err != nil:
		return err
	case r.end == nil && r.furthest != nil:
		return r.rejectIfSure()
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
			if own := on.Constant(r.Spec.Tree.Constants[i]); isGiven && own != heap.None && !r.resembles(r.read(constant.Type, given), own, false) {
				misfit = fmt.Errorf("%s:1: the trace has %s = %.200s, and the config has %s; give the trace's own config", file, constant.Name, given, r.Format(own))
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
	if len(e.Changes) > 0 {
		r.tally.Changing++
	}
	switch {
	case e.Timing == events.Unfinished:
		r.tally.Unfinished++
		said := string(events.AppendBody(nil, e.Event))
		e.id = cmp.Or(r.ids[said], e.id)
		r.ids[said], r.unfinishedBytes = e.id, r.unfinishedBytes+e.Bytes
	case isNamed || len(e.Changes) > 0:
		r.binding++
	}
	if !isNamed && !isStuttering && len(e.Changes) == 0 {
		r.tally.Blank++
		if r.firstBlank == "" {
			r.firstBlank = e.Place()
		}
	}
	return nil
}

func (r *run) rejectIfSure() error {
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

func (r *run) sumUp() Tally {
	t := r.tally
	t.Searched = r.searched
	list := func(what string, names []string) {
		if slices.Sort(names); len(names) > 0 {
			t.Notes = append(t.Notes, fmt.Sprintf("%s: %.400s", what, strings.Join(slices.Compact(names), ", ")))
		}
	}
	if t.Blank > 0 {
		t.addLimit(strict.Limit{
			Text:   fmt.Sprintf("events that say nothing, and may be any step: %d, the first at %s", t.Blank, r.firstBlank),
			Remedy: `Give each an "event" or a variable`, Name: "any-step",
		})
	}
	var ignored, unnamed []string
	chatter := 0
	for _, l := range r.lanes {
		if l.reader.Damage != "" {
			t.addLimit(strict.Limit{Text: l.reader.Damage, Remedy: "Let the run flush and close its trace", Name: "cut-file"})
		}
		chatter += l.reader.Chatter
		for _, key := range l.reader.Ignored {
			ignored = append(ignored, strconv.Quote(key))
		}
	}
	for _, index := range r.Actions {
		if name := r.Spec.Tree.Actions[index].Name; !r.named[name] && t.Named > 0 {
			unnamed = append(unnamed, name)
		}
	}
	if chatter > 0 {
		t.Notes = append(t.Notes, fmt.Sprintf("lines that are no events: %d", chatter))
	}
	t.Limits = append(t.Limits, strict.Each("temporal property not checked", r.Temporal, "A trace cannot show it, so take it out of this config")...)
	list("keys that were ignored", ignored)
	list("names that are no actions, whose steps were found by their states", slices.Collect(maps.Keys(r.unknown)))
	list("actions that no event names", unnamed)
	t.Notes = append(t.Notes, r.Checked())
	if bounds := slices.Concat(r.Spec.Tree.Constraints, r.Spec.Tree.ActionConstraints); len(bounds) > 0 {
		t.Notes = append(t.Notes, "constraints that were not applied: "+r.Spec.Names(bounds...))
	}
	return t
}
