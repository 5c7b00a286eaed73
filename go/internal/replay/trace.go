package replay

import (
	"fmt"

	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/internal/model/strict"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/replay/blame"
	"github.com/tlacover/tlacover/go/internal/replay/covering"
	"github.com/tlacover/tlacover/go/internal/replay/driver"
	"github.com/tlacover/tlacover/go/internal/replay/explore"
	"github.com/tlacover/tlacover/go/internal/replay/load"
	"github.com/tlacover/tlacover/go/internal/replay/report"
	"github.com/tlacover/tlacover/go/internal/replay/walk"
)

// Code that makes its own choices gets so many runs to make those of a trace that the user has named.
const runsOfTrace = 256

func (r Request) followSteps(b driver.Binding, file *coverfile.File, reporter *progress.Reporter) (covering.Tally, error) {
	session, err := covering.NewSession(b, r.Options, file, reporter)
	if err != nil {
		return covering.Tally{}, err
	}
	traces, err := session.ParseSteps(r.Steps)
	if err != nil {
		return covering.Tally{}, err
	}
	return r.follow(session.Subject, traces)
}

func (r Request) followFile(b driver.Binding) (covering.Tally, error) {
	file, err := load.OpenTrace(b, r.Options, r.Trace, r.Cover)
	if err != nil {
		return covering.Tally{}, err
	}
	subject, err := file.NewSubject()
	if err != nil {
		return covering.Tally{}, err
	}
	tally, err := r.follow(subject, file.Traces)
	tally.Notes, tally.Checks = append(file.Notes, tally.Notes...), []string{file.Caveat}
	return tally, err
}

// followInSpec is followFile for code that makes its own choices, which the prepared spec judges in place of a cover.
func (r Request) followInSpec(b driver.Binding, explorer *explore.Explorer) (covering.Tally, error) {
	plain := r.Options
	plain.FollowsChoices = false
	file, err := load.OpenTrace(b, plain, r.Trace, r.Cover)
	if err != nil {
		return covering.Tally{}, err
	}
	subject, err := explorer.Adopt(r.Options, file.File)
	if err != nil {
		return covering.Tally{}, fmt.Errorf("cannot replay %s: %w", r.Trace, err)
	}
	return r.follow(subject, file.Traces)
}

// follow takes one driver along the traces. A failure is neither retried nor shrunk.
func (r Request) follow(s *walk.Subject, traces []trace.Trace) (covering.Tally, error) {
	f, adherence := s.Try(traces, runsOfTrace)
	switch {
	case f != nil && f.IsOnTrace:
		return covering.Tally{}, r.describe(s, f)
	case f != nil:
		return covering.Tally{}, f.Cause
	case adherence == walk.Skipped:
		return covering.Tally{}, fmt.Errorf("in up to %d runs, the code always chose an outcome after which the trace's next step "+
			"is not enabled, so the rest could not be checked; replay a trace with the code's own choices", runsOfTrace)
	}
	tally := covering.Tally{Paths: int64(len(traces)), Steps: int64(trace.CountSteps(traces)), Omitted: s.Omitted}
	tally.Limits = report.ViewLimits(s)
	tally.Note(adherence == walk.Strayed, "the code took the same steps, but chose other outcomes")
	if adherence == walk.LeftBounds {
		const text = "its last step may have left the constraints, and could not be checked"
		tally.Note(true, text)
		tally.Limits = append(tally.Limits, strict.Limit{Text: text, Remedy: "Make the cover with wider constraints, or end the trace a step earlier"})
	}
	return tally, nil
}

func (r Request) describe(s *walk.Subject, f *walk.Fault) *report.Report {
	explanation, flag := "The code does not follow "+r.Trace+".", "-tlacover.trace="+r.Trace
	if r.Trace == "" {
		explanation, flag = "These are the steps that -tlacover.steps names.", "-tlacover.steps="+r.Steps
	}
	failure := report.New(s, blame.Finding{Fault: f, Explanation: s.Remarks(f) + explanation})
	if r.IsByFlag {
		failure.Flags = []string{flag}
	}
	return failure
}
