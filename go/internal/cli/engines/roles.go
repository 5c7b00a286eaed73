package engines

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/eval/tree"
	"github.com/tlacover/tlacover/go/internal/spec/tlc"
)

// read takes the parsed spec, and refuses what no engine could check truly.
func (n *native) read(parsed tlc.Parsed) (err error) {
	n.parsed = parsed
	n.tree, err = tree.Parse(parsed.GetJson())
	if err != nil {
		return err
	}
	assumed, err := machine.CheckSpecification(n.tree)
	if cause := (*machine.Error)(nil); errors.As(err, &cause) {
		return errors.New(cause.Describe(n.cite))
	}
	for _, place := range assumed {
		n.report.Notice(n.cite(place) + ": this conjunct of the specification is taken for liveness, so it bears only on temporal properties and forbids no step.")
	}
	return n.checkRoles()
}

// checkRoles refuses a --result or --observe that a driver could not match.
func (n *native) checkRoles() error {
	result, hidden := n.options.Result, n.parsed.Declared.GetHidden()
	if result == "" && len(n.options.Observed) == 0 {
		return nil
	}
	t := n.tree
	var names []string
	for _, variable := range t.Variables {
		name := t.Symbol(variable).Name
		names = append(names, name)
		for i, definition := range t.Observed {
			if (name == result || slices.Contains(hidden, name)) && slices.Contains(t.Symbol(definition).Free, variable) {
				return fmt.Errorf("--observe %s uses %s, which --result or the VIEW takes out of the state; observe a function of the other variables",
					n.options.Observed[i], name)
			}
		}
	}
	switch at := slices.Index(names, result); {
	case result == "":
	case at < 0:
		return fmt.Errorf("--result %s names no variable of %s; give one of %s", result, n.sources.Module, strings.Join(names, ", "))
	case slices.Contains(hidden, result):
		return fmt.Errorf("the VIEW hides %s, so TLC would lose the results; leave it in the view, since --result takes it out of the state", result)
	case len(names)-len(hidden) == 1:
		return fmt.Errorf("--result %s would leave no variable in the state; drop that flag", result)
	default:
		for _, mark := range slices.Concat(t.Internal, t.Environment) {
			if place, isRead := t.FirstReadIn(mark.Symbol, t.Variables[at]); isRead {
				return fmt.Errorf("%s: %s reads %[3]s, which --result takes out of the state; use only %[3]s' there", n.cite(place), mark.Name, result)
			}
		}
		if place, isRead := t.FirstRead(t.Variables[at]); isRead {
			return fmt.Errorf("%s: a step reads %[2]s, so it is a part of the state and cannot be the --result; "+
				"use only %[2]s', and give it a value in every action, in place of UNCHANGED", n.cite(place), result)
		}
	}
	return nil
}
