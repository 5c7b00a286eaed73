package machine

import (
	"slices"
	"unicode/utf16"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
)

func (m *Machine) sequence(n *node, v V) []V {
	elements, isSequence := m.As(heap.Sequence, v)
	if !isSequence {
		if m.Kind(v) == heap.String {
			m.unsupported(n, string(n.op)+" of a string")
		}
		m.fail(n, "%s is not a sequence", v)
	}
	return elements
}

// characters are counted as in Java.
func (m *Machine) characters(text V) []uint16 { return utf16.Encode([]rune(m.TextOf(text))) }

func (m *Machine) length(n *node, v V) int {
	if elements, isSequence := m.As(heap.Sequence, v); isSequence {
		return len(elements)
	}
	if m.Kind(v) == heap.String {
		return len(m.characters(v))
	}
	return len(m.sequence(n, v))
}

// slice returns a part of a sequence or a string. The bounds count from 0.
func (m *Machine) slice(n *node, v V, start, end int) V {
	if m.Kind(v) == heap.String {
		return m.Text(string(utf16.Decode(m.characters(v)[start:end])), false)
	}
	elements := m.sequence(n, v)
	if end-start == len(elements) {
		return v
	}
	return m.Make(heap.Sequence, elements[start:end]...)
}

func (m *Machine) compileSequence(n *node, args []operand) func() V {
	first := args[0]
	switch n.op {
	case "Len":
		return func() V { return heap.SmallInt(m.length(n, first.get())) }
	case "Head":
		return func() V {
			elements := m.sequence(n, first.get())
			if len(elements) == 0 {
				m.fail(n, "the empty sequence has no Head")
			}
			return elements[0]
		}
	case "Tail":
		return func() V {
			v := first.get()
			if m.length(n, v) == 0 {
				m.fail(n, "the empty sequence has no Tail")
			}
			return m.slice(n, v, 1, m.length(n, v))
		}
	case "SubSeq":
		return func() V {
			v, from, to := first.get(), args[1].get(), args[2].get()
			length, start, end := m.length(n, v), m.integer(n, from)-1, m.integer(n, to)
			if start >= end {
				start, end = 0, 0
			} else if start < 0 || end > length {
				m.fail(n, "%s .. %s is not within the domain of %s", from, to, v)
			}
			return m.slice(n, v, start, end)
		}
	case "Append":
		return func() V {
			elements, last, mark := m.sequence(n, first.get()), args[1].get(), m.Mark()
			m.Push(elements...)
			m.Push(last)
			return m.Pop(heap.Sequence, mark)
		}
	case `\o`:
		return func() V { return m.concatenate(n, first.get(), args[1].get()) }
	case opFold:
		result, element := &n.cells[0].value, &n.cells[1].value
		return func() V {
			elements, v := m.sequence(n, first.get()), args[2].get()
			for _, *element = range elements {
				*result = v
				v = args[1].get()
			}
			return v
		}
	}
	return func() V { return m.sort(n, first.get(), args[1]) }
}

func (m *Machine) concatenate(n *node, a, b V) V {
	if m.Kind(a) == heap.String && m.Kind(b) == heap.String {
		return m.Text(m.TextOf(a)+m.TextOf(b), false)
	}
	mark := m.Mark()
	m.Push(m.sequence(n, a)...)
	m.Push(m.sequence(n, b)...)
	return m.Pop(heap.Sequence, mark)
}

// sort moves an element only past those that it is said to go before, so the order of ties is defined.
func (m *Machine) sort(n *node, v V, goesBefore operand) V {
	sorted := slices.Clone(m.sequence(n, v))
	for i := range sorted {
		for j := i; j > 0; j-- {
			n.cells[0].value, n.cells[1].value = sorted[j], sorted[j-1]
			if !m.holds(n, goesBefore.get()) {
				break
			}
			sorted[j], sorted[j-1] = sorted[j-1], sorted[j]
		}
	}
	return m.Make(heap.Sequence, sorted...)
}
