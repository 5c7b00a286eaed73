package machine

import (
	"strings"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
)

// An operand is a compiled node. Reading one whose value is at hand takes no call.
type operand struct {
	// known is None unless it holds the value.
	known   *V
	compute func() V
}

func (o operand) get() V {
	if v := *o.known; v != heap.None {
		return v
	}
	return o.compute()
}

// unknown is never written.
var unknown V

// operand compiles a node. With isReused, it may be evaluated several times for the same inputs.
func (m *Machine) operand(n *node, isReused bool) operand {
	if n.compiled == nil {
		o := m.newOperand(n, isReused || n.isShared)
		n.compiled = &o
	}
	return *n.compiled
}

func (m *Machine) newOperand(n *node, isReused bool) operand {
	switch n.op {
	case opConstant:
		return operand{known: &n.value}
	case opCurrent, opNext:
		return m.variable(n)
	case opBound:
		c := n.cells[0]
		return operand{&c.value, func() V {
			if c.err != nil {
				panic(c.err)
			}
			return m.fail(n, "this name has no value here")
		}}
	}
	compute := m.compile(n)
	if len(m.inputsOf(n)) == 0 {
		known := new(V)
		return operand{known, func() V { *known = compute(); return *known }}
	}
	compute = m.memoised(n, compute)
	if m.reads(n, opNext, opBound) || !isReused && !isPath(n) {
		return operand{&unknown, compute}
	}
	known := new(V)
	return operand{known, func() V {
		v := compute()
		*known, m.perState = v, append(m.perState, known)
		return v
	}}
}

func (m *Machine) variable(n *node) operand {
	name := m.tree.Symbol(m.tree.Variables[n.variable]).Name
	if n.op == opCurrent {
		return operand{&m.current[n.variable], func() V { return m.fail(n, name+" has no value here") }}
	}
	return operand{&m.next[n.variable], func() V { return m.fail(n, name+" is used before the step has given it its new value") }}
}

// part compiles an argument of a node. If the node is evaluated many times in one state, the argument keeps its value for that state.
func (m *Machine) part(n *node, i int) operand {
	return m.operand(n.args[i], m.reads(n, opNext, opBound) || n.cells[0] != nil)
}

func (m *Machine) parts(n *node) []operand {
	parts := make([]operand, len(n.args))
	for i := range parts {
		parts[i] = m.part(n, i)
	}
	return parts
}

func (m *Machine) compile(n *node) func() V {
	switch n.op {
	case opAnd, opOr, opNot, opIf, opEqual, opSame:
		return m.compileLogic(n, m.parts(n))
	case opAll, opExists, opChoose, opFilter, opMap:
		return m.compileLoop(n)
	case opIn, `\subseteq`, `\`, `\intersect`:
		return m.compileMembership(n)
	case "+", "-", "*", "^", "%", `\div`, "<", `\leq`:
		return m.compileArithmetic(n, m.part(n, 0), m.part(n, 1))
	case opApply:
		return m.compileApply(n)
	case opFunction, opRecord, opTuple, opExcept, opDomain, ":>", "@@", "Permutations":
		return m.compileFunction(n, m.parts(n))
	case opSet, opUnion, opFlatten, opSubsets, opProduct, opRange, "->", "Seq", "Cardinality", "IsFiniteSet", opElements:
		return m.compileSet(n, m.parts(n))
	case "Len", "Head", "Tail", "Append", `\o`, "SubSeq", opFold, opSort:
		return m.compileSequence(n, m.parts(n))
	case opPrimitive, opKSubsets:
		return m.compilePrimitive(n, m.parts(n))
	case opCall:
		return m.compileCall(n, m.parts(n))
	case opEnabled:
		return m.compileEnabled(n)
	}
	return m.compileEffect(n, m.parts(n))
}

// compileEffect is for what fails, prints or makes text.
func (m *Machine) compileEffect(n *node, args []operand) func() V {
	switch n.op {
	case opFail:
		return func() V {
			values := make([]V, len(args))
			for i, arg := range args {
				values[i] = arg.get()
			}
			return m.fail(n, n.message, values...)
		}
	case opForeign:
		return func() V {
			result := m.argumentOf(args[0])
			if result.err != nil && result.err.Kind == Undefined {
				m.unsupported(n, n.message+", whose definition fails here ("+result.err.Message+")")
			} else if result.err != nil {
				panic(result.err)
			}
			return result.value
		}
	case "Assert":
		return func() V {
			if args[0].get() != heap.True {
				panic(m.errorAt(n, Assertion, "an Assert failed, with the message "+m.Format(args[1].get())))
			}
			return heap.True
		}
	case "Print":
		return func() V {
			if shown := args[0].get(); m.Print != nil {
				m.Print(m.Format(shown))
			}
			return args[1].get()
		}
	case "ToString":
		return func() V { return m.Text(m.toString(n, args[0].get()), false) }
	}
	return func() V { return m.unsupported(n, n.message) }
}

// toString leaves out sets and functions, for which TLC's text depends on how it has built them.
func (m *Machine) toString(n *node, v V) string {
	switch kind := m.Kind(v); {
	case kind == heap.String:
		return `"` + escapes.Replace(m.TextOf(v)) + `"`
	case kind < heap.Set:
		return m.Format(v)
	}
	m.unsupported(n, "ToString of a set, a function or a tuple")
	return ""
}

var escapes = strings.NewReplacer(`"`, `\"`, `\`, `\\`, "\t", `\t`, "\n", `\n`, "\f", `\f`, "\r", `\r`)
