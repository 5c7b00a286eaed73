package pipeline

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/internal/format/inputs"
	"github.com/tlacover/tlacover/go/internal/model/pairs"
	"github.com/tlacover/tlacover/go/internal/model/strict"
	"github.com/tlacover/tlacover/go/internal/progress"
)

// A Target is a cover file, and how to make it.
type Target struct {
	Output
	// ResetCost is nil for the fewest paths first, and MaxPathLength is 0 for no limit.
	ResetCost     *int
	MaxPathLength int
	// TakesEdgePairs asks for every pair of consecutive edges, and not only every edge.
	TakesEdgePairs bool
	// RequiresAllActions makes an action that never fires an error.
	RequiresAllActions bool
	// IsStrict makes an error of each limit on the checks, unless its name is Allowed.
	IsStrict bool
	Allowed  []string
	// Directives are go:generate lines that are about to be written beside the cover.
	Directives []string
}

// MakeCover writes the target, unless it was made from the same inputs in the same way.
func (l *Loaded) MakeCover(ctx context.Context, target Target, report *progress.Reporter) (header coverfile.Header, isReused bool, err error) {
	record, err := l.newRecordForTest(target, report)
	if err != nil {
		return header, false, err
	}
	if old, checksum, err := headerOf(target.Path); err == nil && l.reuse(target.Output, checksum, record) && len(old.Checks.Untracked) == 0 {
		if err := target.Check(old.Checks); err != nil {
			return header, false, err
		}
		return old, true, writeRecord(target.Path, checksum, record)
	}

	model, err := l.Explore(ctx, report)
	if err == nil {
		err = target.Check(model.Checks)
	}
	if err == nil {
		err = l.addReads(record, target.Path, model.reads)
	}
	if err == nil && target.TakesEdgePairs {
		model.Checks.EdgePairs = pairs.Count(model.Graph.Graph)
	}
	if err == nil {
		_, err = model.WriteCover(ctx, target.Path, report, target.solverOptions()...)
	}
	if err != nil {
		return header, false, err
	}
	header, checksum, err := headerOf(target.Path)
	if err != nil {
		return header, false, err
	}
	return header, false, writeRecord(target.Path, checksum, record)
}

// newRecordForTest adds the go:generate lines, which a test checks too.
func (l *Loaded) newRecordForTest(target Target, report *progress.Reporter) (*inputs.Record, error) {
	record, err := l.newRecord(target)
	if err == nil && record != nil {
		if err = record.FindDirectives(target.Path, target.Directives); errors.Is(err, inputs.ErrNoDirective) {
			report.Notice(err.Error() + ", so a test will not notice an edit to it; run tlacover in that file's folder.")
			err = nil
		}
	}
	return record, err
}

func (t Target) solverOptions() (options []cover.Option) {
	if t.ResetCost != nil {
		options = append(options, cover.ResetCost(*t.ResetCost))
	}
	if t.MaxPathLength > 0 {
		options = append(options, cover.MaxPathLength(t.MaxPathLength))
	}
	return options
}

// Check returns an error if a model's checks have a limit that the target forbids.
func (t Target) Check(checks *coverfile.Checks) error {
	if t.RequiresAllActions && len(checks.NeverFire) > 0 {
		return fmt.Errorf("these actions never fire, so no test would call them: %s; check their guards and the config's bounds, "+
			"or drop --require-all-actions (require_all_actions in Bazel)", strings.Join(checks.NeverFire, ", "))
	}
	if t.IsStrict {
		return strict.Check(checks.Limits(), t.Allowed, strict.ByFlag)
	}
	return nil
}

func headerOf(path string) (coverfile.Header, uint32, error) {
	file, err := coverfile.Open(path)
	if err != nil {
		return coverfile.Header{}, 0, err
	}
	return file.Header, file.Checksum, file.Close()
}
