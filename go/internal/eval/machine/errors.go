package machine

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/tree"
)

// An ErrorKind tells why an evaluation ended.
type ErrorKind int

// The kinds of error.
const (
	// Undefined is an expression that TLA+ gives no value, or none that can be computed.
	Undefined ErrorKind = iota
	// Assertion is a failed Assert.
	Assertion
	// Unsupported is a construct that this evaluator leaves to TLC. The message names it.
	Unsupported
	// Exhausted is a limit of recursion or memory.
	Exhausted
	// Internal is a fault of the evaluator itself.
	Internal
	Stopped
)

// An Error is an evaluation that gave no value.
type Error struct {
	Kind    ErrorKind
	Message string
	// Place is zero if the error has none.
	Place tree.Place
	// Within are the operators that were entered, innermost first.
	Within []Entry
	// Bindings are the bound names in the expression, as "name = value".
	Bindings []string
}

// An Entry is one application of an operator.
type Entry struct {
	Name  string
	Place tree.Place
}

func (e *Error) Error() string { return e.Message }

// A site is where a node was written.
type site struct {
	place  tree.Place
	within *application
}

type application struct {
	Entry
	outer *application
}

func (s site) error(kind ErrorKind, message string) *Error {
	e := &Error{Kind: kind, Message: message, Place: s.place}
	for a := s.within; a != nil; a = a.outer {
		e.Within = append(e.Within, a.Entry)
	}
	return e
}

// fail ends the evaluation of a node. Each V among the arguments is written out.
func (m *Machine) fail(n *node, format string, values ...V) V {
	texts := make([]any, len(values))
	for i, v := range values {
		texts[i] = m.Format(v)
	}
	panic(m.errorAt(n, Undefined, fmt.Sprintf(format, texts...)))
}

func (m *Machine) errorAt(n *node, kind ErrorKind, message string) *Error {
	e := n.at.error(kind, message)
	for _, input := range m.roots(m.inputsOf(n)) {
		if input.op != opBound || input.cells[0].value == heap.None {
			continue
		}
		if binding := input.cells[0].name + " = " + m.Format(input.cells[0].value); !slices.Contains(e.Bindings, binding) {
			e.Bindings = append(e.Bindings, binding)
		}
	}
	return e
}

func (m *Machine) unsupported(n *node, what string) V { panic(n.at.error(Unsupported, what)) }

func (m *Machine) exhaust(at site, message string) {
	m.isFatal = true
	panic(at.error(Exhausted, message))
}

// Guard runs a function that evaluates, and returns its *Error. After one, the machine can be used again.
func (m *Machine) Guard(evaluate func()) (err error) {
	m.isFatal = false
	saved := m.save()
	defer func() {
		if caught := recover(); caught != nil {
			m.restore(saved)
			clear(m.next)
			m.unassigned, err = len(m.next), AsError(caught)
		}
	}()
	evaluate()
	return nil
}

// try returns the error of an evaluation that the spec may not need. It must leave the next state alone.
func (m *Machine) try(evaluate func()) (err *Error) {
	saved := m.save()
	defer func() {
		// Catching and raising again at each of a deep recursion's levels would take quadratic time.
		if m.isFatal {
			return
		}
		if caught := recover(); caught != nil {
			m.restore(saved)
			if err = AsError(caught); err.Kind >= Exhausted {
				m.isFatal = true
				panic(err)
			}
		}
	}()
	evaluate()
	return nil
}

// AsError returns the error that the value of a panic stands for.
func AsError(caught any) *Error {
	switch e := caught.(type) {
	case *Error:
		return e
	case heap.Limit:
		if e == heap.ErrUnlisted {
			return &Error{Kind: Unsupported, Message: e.Error()}
		}
		return &Error{Kind: Exhausted, Message: e.Error()}
	}
	return &Error{Kind: Internal, Message: fmt.Sprintf("tlacover's own evaluator has failed (%v). The fault is tlacover's and not the spec's, "+
		"so please report it. A cover can be made without the evaluator, with --engine tlc (engine in Bazel)", caught)}
}

// A checkpoint is the machine's state that must be put back after a panic.
type checkpoint struct {
	parts, calls int
	label        labelState
}

func (m *Machine) save() checkpoint { return checkpoint{m.Mark(), len(m.calls.active), m.label} }

func (m *Machine) restore(c checkpoint) {
	m.Drop(c.parts)
	for len(m.calls.active) > c.calls {
		m.calls.leave()
	}
	m.label = c.label
}

// Describe gives an error with its place, its bindings and the operators that were entered.
func (e *Error) Describe(cite func(tree.Place) string) string {
	const maxShown = 12
	text := strings.TrimPrefix(cite(e.Place)+": "+e.Message, ": ")
	for _, binding := range e.Bindings {
		text += "\n  where " + binding
	}
	for i, entry := range e.Within {
		if i == maxShown {
			return text + fmt.Sprintf("\n  and %d more", len(e.Within)-i)
		}
		text += "\n  in " + strings.TrimSuffix(entry.Name+", at "+cite(entry.Place), ", at ")
	}
	return text
}
