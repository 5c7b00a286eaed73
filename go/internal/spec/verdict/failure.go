package verdict

import (
	"fmt"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/tlacover/tlacover/go/internal/format/export"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/spec/stream"
	"github.com/tlacover/tlacover/go/internal/spec/streampb"
	"github.com/tlacover/tlacover/go/internal/spec/typing"
)

// A Failure is a verdict against a model.
type Failure struct {
	Text string
	// ITF is the counterexample, if there is one.
	ITF string
	// IsViolation is set for a deadlock, a false property or a failed Assert.
	IsViolation bool
	// IsOfSteps is set if the states and steps alone show it, so that another evaluator can have a view.
	IsOfSteps bool
	Reads     Reads
}

func (e *Failure) Error() string { return e.Text }

// With returns the failure with its trace, if there is one.
func (e *Failure) With(trace *stream.Counterexample, module string, declared *streampb.Schema) error {
	if trace == nil {
		return e
	}
	e.Text += "\n\n" + strings.TrimRight(trace.String(), "\n")
	var err error
	e.ITF, err = asITF(trace, module, declared)
	if err != nil {
		return fmt.Errorf("%w\n\nThe trace cannot be saved: %w", e, err)
	}
	return e
}

func asITF(c *stream.Counterexample, module string, declared *streampb.Schema) (string, error) {
	// A short trace does not show how often the bindings expect a pick, so each stays a list.
	for i, action := range c.Actions {
		action = proto.CloneOf(action)
		c.Actions[i] = action
		for _, parameter := range action.GetParameters() {
			if parameter.GetBinding() != streampb.Parameter_ARGUMENT {
				parameter.Binding = streampb.Parameter_REPEATEDLY
			}
		}
	}
	types, err := typing.Resolve(c.Graph, declared, c.Actions, nil)
	if err != nil {
		return "", err
	}
	// The numbers that tell actions of one name apart hold for one config only.
	for i, action := range c.Actions {
		types.Actions[i].Name = action.GetName()
	}
	steps := trace.Of(c.Graph, c.Path)
	steps[c.Loop].StartsLoop = c.HasLoop
	meta := trace.Meta{Module: module, Schema: types, Hidden: declared.GetHidden(), Values: c.Graph.Values, Constants: c.Graph.Constants}
	var text strings.Builder
	err = export.Counterexample(&text, meta, steps)
	return text.String(), err
}
