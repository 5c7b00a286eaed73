package machine

import (
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
)

const (
	// opPrimitive has a primitive as its message, and evaluates all its arguments.
	opPrimitive op = "primitive"
	// opKSubsets has a size and a set.
	opKSubsets op = "kSubset"
)

// A primitive is a function of values that the operators of the libraries need.
type primitive string

const (
	areStrings       primitive = "are strings"
	asBag            primitive = "as bag"
	distinct         primitive = "distinct"
	reversed         primitive = "reversed"
	sameInBothOrders primitive = "same in both orders"
	byLastElements   primitive = "by last elements"
)

var bitwise = map[primitive]func(x, y int32) int32{
	"Bitwise!And":    func(x, y int32) int32 { return x & y },
	"Bitwise!Or":     func(x, y int32) int32 { return x | y },
	"Bitwise!Xor":    func(x, y int32) int32 { return x ^ y },
	"Bitwise!shiftR": func(x, y int32) int32 { return int32(uint32(x) >> (y & 31)) },
}

func (m *Machine) primitive(p primitive, args ...*node) *node {
	return m.simplified(shape{op: opPrimitive, message: string(p)}, args...)
}

func (m *Machine) compilePrimitive(n *node, args []operand) func() V {
	if n.op == opKSubsets {
		return func() V { return m.kSubsets(n, m.integer(n, args[0].get()), m.elements(n, args[1].get())) }
	}
	switch primitive(n.message) {
	case byLastElements:
		return func() V {
			sets := slices.Clone(m.elements(n, args[0].get()))
			slices.SortFunc(sets, func(a, b V) int {
				x, y := m.elements(n, a), m.elements(n, b)
				last := len(x) - 1
				for last > 0 && x[last] == y[last] {
					last--
				}
				return m.Compare(x[last], y[last])
			})
			return m.Make(heap.Sequence, sets...)
		}
	case areStrings:
		return func() V {
			return heap.Bool(!slices.ContainsFunc(args, func(arg operand) bool { return m.Kind(arg.get()) != heap.String }))
		}
	case asBag:
		return func() V {
			bag := args[0].get()
			if !all(m.values(n, bag), func(v V) bool { count, isInt := m.IntOf(v); return isInt && count > 0 }) {
				m.fail(n, "%s is not a bag", bag)
			}
			return bag
		}
	case distinct:
		return func() V {
			elements, mark := m.sequence(n, args[0].get()), m.Mark()
			for _, element := range elements {
				if !slices.Contains(m.Since(mark), element) {
					m.Push(element)
				}
			}
			return m.Pop(heap.Sequence, mark)
		}
	case reversed:
		return func() V {
			elements, mark := m.sequence(n, args[0].get()), m.Mark()
			m.Push(elements...)
			slices.Reverse(m.Since(mark))
			return m.Pop(heap.Sequence, mark)
		}
	case sameInBothOrders:
		return func() V {
			v := args[0].get()
			if m.Compare(v, args[1].get()) != 0 {
				m.unsupported(n, "a fold whose result depends on the order in which TLC happens to hold a bag or a kSubset")
			}
			return v
		}
	}
	combine := bitwise[primitive(n.message)]
	return func() V {
		return m.Int(int(combine(int32(m.integer(n, args[0].get())), int32(m.integer(n, args[1].get())))))
	}
}

func (m *Machine) kSubsets(n *node, size int, elements []V) V {
	if size < 0 || size > len(elements) {
		return m.Empty
	}
	for i, count := 0, 1; i < min(size, len(elements)-size); i++ {
		if count = count * (len(elements) - i) / (i + 1); count > heap.MaxListed {
			m.unsupported(n, "going through a kSubset of more than 8 million sets")
		}
	}
	subset, mark := make([]V, size), m.Mark()
	var fill func(missing int, from []V)
	fill = func(missing int, from []V) {
		if missing == 0 {
			m.Push(m.Make(heap.Set, subset...))
			return
		}
		m.checkStop()
		for last := missing - 1; last < len(from); last++ {
			subset[missing-1] = from[last]
			fill(missing-1, from[:last])
		}
	}
	fill(size, elements)
	return m.PopSet(mark)
}

// testKSubsets compiles membership, which needs no list.
func (m *Machine) testKSubsets(set *node) func(V) bool {
	size, isSubset := m.operand(set.args[0], true), m.test(m.make(opSubsets, set.args[1]))
	return func(v V) bool { return isSubset(v) && len(m.elements(set, v)) == m.integer(set, size.get()) }
}
