// Package replay runs a model test. A failure goes one way: engine finds it, blame retries
// and then shrinks it, and report describes it.
package replay

import (
	"errors"
	"fmt"
	"os"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/internal/model/strict"
	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/replay/blame"
	"github.com/tlacover/tlacover/go/internal/replay/bubble"
	"github.com/tlacover/tlacover/go/internal/replay/engine"
	"github.com/tlacover/tlacover/go/internal/replay/explore"
	"github.com/tlacover/tlacover/go/internal/replay/host"
	"github.com/tlacover/tlacover/go/internal/replay/load"
	"github.com/tlacover/tlacover/go/internal/replay/report"
	"github.com/tlacover/tlacover/go/internal/replay/validate"
)

// A Request says what to replay, and how.
type Request struct {
	engine.Options
	// Cover is the path that the test's code gives, or "".
	Cover string
	// Trace is a file to replay in place of the cover's paths, and Steps is the value of -tlacover.steps.
	Trace, Steps string
	// IsByFlag is set if one of those two comes from the command line. It then stands for the cover.
	IsByFlag bool
	// Strict makes a failure of each limit on the pass that the test did not ask for.
	Strict bool
	// Allowed are the names of the limits that it did ask for.
	Allowed []string

	// The rest is for exploration and validation. Prepared is like Cover.
	Prepared string
	Limits   explore.Limits
	// Merged are the files of a run's other processes.
	Merged    []string
	MaxStates int
}

// An Outcome is what was replayed without a mismatch.
type Outcome struct {
	engine.Tally
	// TotalEdges is 0 unless the cover's paths were replayed.
	TotalEdges int64
	Omitted    []string
	// TraceNotes tell how the steps differ from a trace's own.
	TraceNotes string
	// Notes tell what the options added, and Details are whole lines that follow the summary.
	Notes, Details []string
	// Checks tell what TLC checked of the cover's model, and what weakens that.
	Checks []string
	limits []strict.Limit
}

// Run replays a cover or a trace. If the driver does not match, the error is a *report.Report.
func Run(b engine.Binding, r Request) (Outcome, error) {
	if err := host.BeginReplay(); err != nil {
		return Outcome{}, err
	}
	isInBubble := bubble.IsInside()
	if isInBubble {
		// Only one goroutine at a time may call synctest.Wait.
		r.Workers = min(r.Workers, 1)
	}
	outcome, err := r.run(b)
	if err == nil {
		err = r.checkLimits(outcome.limits)
	}
	if isInBubble {
		outcome.Notes = append(outcome.Notes, "the test's own bubble allows one worker and no real timeout, unlike runner.Synctest()")
	}
	hostErr := host.EndReplay()
	if hostErr == nil && r.earnsReceipt(err) && (r.Trace == "" || r.IsByFlag) {
		hostErr = host.SignReceipt()
	}
	if hostErr != nil {
		return Outcome{}, errors.Join(err, hostErr)
	}
	return outcome, err
}

// earnsReceipt accepts a failure, which a test of a seeded bug expects, unless the test is strict.
func (r Request) earnsReceipt(err error) bool {
	return err == nil || !r.Strict && (errors.As(err, new(*report.Report)) || errors.As(err, new(*validate.Rejection)))
}

func (r Request) checkLimits(limits []strict.Limit) error {
	if !r.Strict {
		return nil
	}
	return strict.Check(limits, r.Allowed, strict.ByOption)
}

func (r Request) check() error {
	switch {
	case r.Workers < 1:
		return fmt.Errorf("runner.Workers(%d) would replay nothing; give 1 or more", r.Workers)
	case r.StepTimeout < 0:
		return fmt.Errorf("runner.StepTimeout(%s) is negative; give 0 for no limit", r.StepTimeout)
	case r.Refused != nil && len(r.Refused) == 0:
		return errors.New("runner.Refuses names no action; give it the bindings' Action constants")
	case r.ResetsAfterRefusal && r.Refused == nil:
		return errors.New("runner.ResetAfterRefusal does nothing without runner.Refuses; add that, or drop it")
	case r.Synctest && !bubble.IsSupported:
		return errors.New("runner.Synctest needs testing/synctest; use Go 1.25 or later")
	case r.Synctest && bubble.IsInside():
		return errors.New("runner.Synctest makes its own bubbles; take the call out of synctest.Test")
	}
	return nil
}

func (r Request) run(b engine.Binding) (Outcome, error) {
	if err := r.check(); err != nil {
		return Outcome{}, err
	}
	if r.Trace != "" {
		return r.followTrace(b)
	}
	opened, err := load.OpenCover(b, r.Cover)
	if err != nil {
		return Outcome{}, err
	}
	defer opened.File.Close()
	reporter := progress.New(os.Stderr)
	defer reporter.Stop()
	reporter.Status("reading the cover")
	if r.Steps != "" {
		return r.followSteps(b, opened.File, reporter)
	}
	session, err := engine.NewShardSession(b, r.Options, opened.File, reporter)
	if err != nil {
		return Outcome{}, err
	}
	return replayPaths(b, session, opened.Caveat)
}

func (r Request) followSteps(b engine.Binding, file *coverfile.File, reporter *progress.Reporter) (Outcome, error) {
	session, err := engine.NewSession(b, r.Options, file, reporter)
	if err != nil {
		return Outcome{}, err
	}
	walks, err := session.ParseSteps(r.Steps)
	if err != nil {
		return Outcome{}, err
	}
	return follow(session.Subject, walks, "These are the steps that -tlacover.steps names.", "-tlacover.steps="+r.Steps)
}

func replayPaths(b engine.Binding, session *engine.Session, caveat string) (Outcome, error) {
	tally, fault := session.Run()
	if fault != nil {
		return Outcome{}, explain(b, session, fault)
	}
	total := int64(session.File.Edges)
	if session.Shard == engine.WholeCover && !session.FollowsChoices && tally.Edges != total {
		return Outcome{}, fmt.Errorf("the cover's paths use only %d of its %d edges; make it again with `tlacover cover`", tally.Edges, total)
	}
	return Outcome{
		Tally: tally, TotalEdges: total, Omitted: session.Omitted, Checks: []string{session.Model.Summary(session.Graph), caveat},
		Notes: report.Additions(session.Subject, tally), Details: report.NeverChosen(session.Subject, tally),
		limits: append(session.Model.Checks.Limits(), report.Limits(session.Subject, tally)...),
	}, nil
}

func explain(b engine.Binding, session *engine.Session, found *engine.Fault) error {
	if !found.IsOnWalk {
		return found.AsError()
	}
	session, found, err := session.Widen(b, found)
	if err != nil {
		return err
	}
	inquiry := blame.Open(session, found)
	defer inquiry.Close()
	blamed := inquiry.Blame()
	shrunk := inquiry.Shrink(blamed)
	failure := report.New(session.Subject, shrunk)

	steps := session.FormatSteps(shrunk.Walks)
	failure.Path, failure.IsWholeTest = inquiry.Path, steps == "" || shrunk.NeedsWholeTest
	if !failure.IsWholeTest {
		failure.Flags = []string{"-tlacover.steps=" + steps}
	}
	return failure
}

func (r Request) followTrace(b engine.Binding) (Outcome, error) {
	trace, err := load.OpenTrace(b, r.Options, r.Trace, r.Cover)
	if err != nil {
		return Outcome{}, err
	}
	var flags []string
	if r.IsByFlag {
		flags = []string{"-tlacover.trace=" + r.Trace}
	}
	outcome, err := follow(trace.Subject, trace.Walks, "The code does not follow "+r.Trace+".", flags...)
	if err == nil {
		outcome.TraceNotes, outcome.Checks = trace.Notes, []string{trace.Caveat}
	}
	return outcome, err
}

// follow takes one driver along the walks, once. The flags repeat that.
func follow(s *engine.Subject, walks []cover.Path, explanation string, flags ...string) (Outcome, error) {
	fault, note, hasLeftBounds := s.Follow(walks)
	switch {
	case fault == nil:
		limits := report.Limits(s, engine.Tally{})
		if hasLeftBounds {
			limits = append(limits, strict.Limit{Text: note, Remedy: "Make the cover with wider constraints, or end the trace a step earlier"})
		}
		tally := engine.Tally{Paths: int64(len(walks)), Steps: int64(engine.CountSteps(walks))}
		return Outcome{Tally: tally, Omitted: s.Omitted, Notes: []string{note}, limits: limits}, nil
	case !fault.IsOnWalk:
		return Outcome{}, fault.AsError()
	}
	failure := report.New(s, blame.Finding{Walks: engine.UpTo(walks, fault), Fault: fault, Explanation: explanation})
	failure.Flags = flags
	return Outcome{}, failure
}
