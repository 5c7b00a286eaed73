package tlc

import (
	"errors"
	"strings"

	"github.com/tlacover/tlacover/go/internal/stream"
	"github.com/tlacover/tlacover/go/internal/streampb"
)

// A ModelError is TLC's verdict against a model.
type ModelError struct {
	Text string
	// ITF is the counterexample, if there is one.
	ITF string
	// IsViolation is set for a deadlock, a false property or a failed Assert.
	IsViolation bool
	Reads       Reads
}

func (e *ModelError) Error() string { return e.Text }

func (r *run) explainVerdict(verdict *streampb.Verdict) error {
	trace, err := stream.FormatCounterexample(r.declared, verdict)
	if err != nil {
		return err
	}
	r.log.hasTrace = trace != ""
	text := r.log.explain("")
	if strings.Contains(text, diskFull) {
		// TLC gives a trace to wherever it was, but the model is not at fault.
		return errors.New(diskFull)
	}
	if trace != "" {
		text += "\n\n" + strings.TrimRight(trace, "\n")
	}
	return &ModelError{Text: text, ITF: verdict.GetCounterexample().GetItf(), IsViolation: r.log.hasViolation(), Reads: readsOf(verdict)}
}
