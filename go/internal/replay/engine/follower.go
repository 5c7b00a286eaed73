package engine

import (
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/replay/choices"
)

// A follower makes calls, and finds out from the driver which edges they took.
type follower struct {
	stepper
	belief choices.Belief
}

func (f *follower) begin(start uint32) error {
	f.belief.Begin(start)
	f.walk = f.belief.Walk
	return f.reset()
}

// aim makes the walk end with a move, so that a fault shows it.
func (f *follower) aim(move choices.Move) {
	f.walk = f.belief.WalkThrough(move)
	f.step = len(f.walk.Edges)
}

// call makes an offer's call, and steers for the wanted move. It returns the moves that fit what the driver did, and whether the walk can go on.
func (f *follower) call(offer choices.Offer, wanted choices.Move) (fitting []choices.Move, goesOn bool, err error) {
	g, outcomes := f.Graph, make([]Outcome, len(offer.Moves))
	for i, move := range offer.Moves {
		outcomes[i] = Outcome{g.Label(move.Step), g.State(move.Target), graph.IsRefusal(move.Step)}
	}
	f.aim(wanted)
	steers := !graph.IsRefusal(wanted.Step) && g.IsAmbiguous(wanted.Source, wanted.Step)
	indexes, err := f.choose(outcomes, slices.Index(offer.Moves, wanted), steers, nil)
	for _, i := range indexes {
		fitting = append(fitting, offer.Moves[i])
	}
	switch {
	case offer.MayLeave && (err == ErrMismatch || err == ErrWrongResult):
		f.answer()
		return nil, false, nil
	case err != nil:
		f.aim(fitting[0])
		return nil, false, err
	}
	f.aim(fitting[0])
	f.belief.Advance(fitting)
	if graph.IsRefusal(fitting[0].Step) && f.ResetsAfterRefusal {
		f.answer()
		return fitting, false, nil
	}
	// With omitted variables, a state beyond the constraints can look like one within.
	return fitting, !offer.MayLeave || len(f.Omitted) == 0, f.conclude()
}

// An adherence tells how well the code's choices kept to a walk.
type adherence int

const (
	kept adherence = iota
	// The code chose other outcomes, and after those all calls could still be made.
	strayed
	// The last step fits no edge, but the spec has an outcome for it beyond the constraints.
	leftBounds
	stopped
)

// takeCalls makes the calls of a walk, as far as they are allowed after what the code chooses.
func (f *follower) takeCalls(walk cover.Path, worst *adherence) error {
	if err := f.begin(walk.Start); err != nil {
		return err
	}
	g, source := f.Graph, walk.Start
	for i, step := range walk.Edges {
		call, wanted := g.Call(g.LabelNumber(step)), choices.Move{Source: source, Step: step, Target: g.After(source, step)}
		offer, isSafe := choices.OfferOf(g, f.belief.States, call, graph.IsRefusal(step) || slices.Contains(f.refusable, call))
		if isSafe && !slices.Contains(offer.Moves, wanted) {
			*worst, wanted = max(*worst, strayed), offer.Moves[0]
		}
		goesOn := isSafe
		if isSafe {
			var fitting []choices.Move
			var err error
			if fitting, goesOn, err = f.call(offer, wanted); err != nil {
				return err
			}
			if fitting == nil {
				*worst = max(*worst, leftBounds)
			}
		}
		if !goesOn && (!isSafe || i < len(walk.Edges)-1) {
			*worst = stopped
			break
		}
		source = g.After(source, step)
	}
	f.endWalk()
	return nil
}

// followChoices makes every call in every state that the code's choices lead to.
func (s *Session) followChoices() (Tally, *Fault) {
	options := choices.Options{Refusable: s.refusable, Shard: s.Shard.Index, Shards: s.Shard.Count, TakesPairs: s.Model.Checks.EdgePairs > 0}
	tally, fault := s.followPlan(choices.NewPlan(s.Graph, options))
	if fault == nil && tally.Steps == 0 && s.Shard != WholeCover {
		// A shard too many repeats the others' work: replaying nothing must never pass.
		options.Shard, options.Shards = 0, 1
		return s.followPlan(choices.NewPlan(s.Graph, options))
	}
	return tally, fault
}

func (s *Session) followPlan(plan *choices.Plan) (Tally, *Fault) {
	s.Progress.Status("following the code's choices")
	jobs := make([]job, s.Workers)
	for i := range jobs {
		f := &follower{stepper: stepper{Subject: s.Subject}, belief: choices.Belief{OnSettled: plan.Credit}}
		jobs[i] = job{&f.stepper, func() error { return f.takeTrips(plan) }}
	}
	var first *Fault
	supervise(jobs, s.StepTimeout, func(f *Fault) {
		if plan.Stop(); first == nil {
			first = f
		}
	})
	if first != nil {
		return Tally{}, first
	}
	found, err := plan.Tally(len(s.Model.Schema.Actions))
	if err != nil {
		return Tally{}, &Fault{Cause: fmt.Errorf("runner.FollowChoices: %w", err), hasDriver: true}
	}
	return Tally{Edges: found.Taken, Paths: found.Trips, Steps: found.Steps, Refusals: found.Refusals, Choices: found}, nil
}

func (f *follower) takeTrips(plan *choices.Plan) error {
	for trip := plan.NextTrip(); trip != nil; trip = plan.NextTrip() {
		if err := f.begin(trip.Start); err != nil {
			return err
		}
		for goesOn := true; goesOn; {
			offer, wanted, ok := trip.Next()
			if !ok {
				break
			}
			var fitting []choices.Move
			var err error
			if fitting, goesOn, err = f.call(offer, wanted); err != nil {
				return err
			}
			trip.Observe(fitting, goesOn)
		}
		f.endWalk()
		f.belief.Settle()
		f.previous = []cover.Path{{Start: f.walk.Start, Edges: slices.Clone(f.walk.Edges)}}
		trip.End()
	}
	return nil
}
