package report

import (
	"fmt"
	"strings"

	"github.com/tlacover/tlacover/go/internal/model/strict"
	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/replay/walk"
)

// A Summary is what a pass says beside its counts.
type Summary struct {
	// Notes tell what the options added or left unchecked, and Details are whole lines that follow.
	Notes, Details []string
	// Limits are what was left unchecked although no option asked for that.
	Limits []strict.Limit
}

// Note adds one, if it applies.
func (s *Summary) Note(applies bool, format string, args ...any) {
	if applies {
		s.Notes = append(s.Notes, fmt.Sprintf(format, args...))
	}
}

// AddRefusals takes those that were tried, by action, and returns their sum. It passes over an action that another shard tries.
func (s *Summary) AddRefusals(subject *walk.Subject, counts []int64, isTriedElsewhere func(action int) bool) (total int64) {
	var never []string
	for action, count := range counts {
		if total += count; count == 0 && subject.MayRefuse[action] && !isTriedElsewhere(action) {
			never = append(never, subject.Schema.Actions[action].Name)
		}
	}
	s.Note(subject.Refused != nil, "tried %s", progress.Count(total, "refusal"))
	s.Note(subject.ResetsAfterRefusal, "the state after a refusal was not compared")
	s.Note(never != nil, "no refusal to try: %s", strings.Join(never, ", "))
	s.Limits = append(s.Limits, strict.Each("no refusal to try", never, "Take it out of runner.Refuses")...)
	return total
}

// AddComparisons tells what was checked of the driver beside its state.
func (s *Summary) AddComparisons(subject *walk.Subject) {
	s.Note(subject.Schema.Internal != nil, "internal: %s", strings.Join(subject.Schema.Internal, ", "))
	s.Note(subject.Schema.Environment != nil, "the environment's: %s", strings.Join(subject.Schema.Environment, ", "))
	s.Note(subject.Schema.ResultName() != "", "results compared: %s", subject.Schema.ResultName())
	s.Note(subject.Invariants != nil, "checked %s of the driver", progress.Count(len(subject.Invariants), "invariant"))
	s.Note(subject.Synctest, "no goroutine was left behind")
	s.Limits = append(s.Limits, ViewLimits(subject)...)
}

// ViewLimits has one for each variable that is not compared only because of the config's VIEW.
func ViewLimits(subject *walk.Subject) (limits []strict.Limit) {
	for _, name := range subject.HiddenByView {
		limits = append(limits, strict.Limit{
			Text: "not compared: " + name, Remedy: fmt.Sprintf("Put it in the config's VIEW, or accept this with runner.Omit(%q)", name),
		})
	}
	return limits
}
