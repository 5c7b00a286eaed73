package tlc

import (
	"bufio"
	"errors"
	"fmt"
	"strings"

	"github.com/tlacover/tlacover/go/internal/format/export"
	"github.com/tlacover/tlacover/go/internal/spec/stream"
	"github.com/tlacover/tlacover/go/internal/spec/streampb"
	"github.com/tlacover/tlacover/go/internal/spec/typing"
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
	trace, err := stream.ReadCounterexample(r.declared, verdict)
	if err != nil {
		return fmt.Errorf("%s\n\nTLC's trace cannot be read: %w", r.log.explain(""), err)
	}
	r.log.hasTrace = trace != nil
	failure := &ModelError{Text: r.log.explain(""), IsViolation: r.log.hasViolation(), Reads: readsOf(verdict)}
	if strings.Contains(failure.Text, diskFull) {
		// TLC gives a trace to wherever it was, but the model is not at fault.
		return errors.New(diskFull)
	}
	if trace == nil {
		return failure
	}
	failure.Text += "\n\n" + strings.TrimRight(trace.String(), "\n")
	if failure.ITF, err = r.asITF(trace); err != nil {
		return fmt.Errorf("%w\n\nThe trace cannot be saved: %w", failure, err)
	}
	return failure
}

func (r *run) asITF(trace *stream.Counterexample) (string, error) {
	// A short trace does not show how often the bindings expect a pick, so each stays a list.
	for _, action := range trace.Actions {
		for _, parameter := range action.GetParameters() {
			if parameter.GetBinding() != streampb.Parameter_ARGUMENT {
				parameter.Binding = streampb.Parameter_REPEATEDLY
			}
		}
	}
	types, err := typing.Resolve(trace.Graph, r.declared, trace.Actions)
	if err != nil {
		return "", err
	}
	// The numbers that tell actions of one name apart hold for one config only.
	for i, action := range trace.Actions {
		types.Actions[i].Name = action.GetName()
	}
	loop := export.NoLoop
	if trace.HasLoop {
		loop = trace.Loop
	}
	var text strings.Builder
	w := export.Writer{Out: bufio.NewWriter(&text), Graph: trace.Graph, Schema: types}
	w.Counterexample(r.log.sources.Module, r.declared.GetHidden(), trace.Path, loop)
	err = w.Out.Flush()
	return text.String(), err
}
