package machine

import (
	"cmp"
	"slices"
)

// maxInputs bounds a node's list of inputs. Past it, whole variables stand for their parts.
const maxInputs = 40

// maxPathCost bounds the size of a path.
const maxPathCost = 16

// An analysis tells what a node's value depends on.
type analysis struct {
	// inputs are variables, bound names and paths into them, such as log[r].term, in the order of their ids.
	inputs     []*node
	isAnalysed bool
}

// isPath reports whether a node is a variable or a bound name, or a part of one that simple keys lead to.
func isPath(n *node) bool {
	switch n.op {
	case opCurrent, opNext, opBound:
		return true
	case opApply:
		return n.cost <= maxPathCost && isPath(n.args[0]) && isSimpleKey(n.args[1])
	}
	return false
}

func isSimpleKey(n *node) bool {
	switch n.op {
	case opConstant:
		return true
	case "+", "-", "%":
		return isSimpleKey(n.args[0]) && isSimpleKey(n.args[1])
	}
	return isPath(n)
}

// inputsOf caches its answer, so it must not be asked while a recursive operator that the node calls is still being resolved.
func (m *Machine) inputsOf(n *node) []*node {
	if !n.isAnalysed {
		n.analysis = analysis{m.findInputs(n, m.inputsOf), true}
	}
	return n.inputs
}

func (m *Machine) findInputs(n *node, ofPart func(*node) []*node) (inputs []*node) {
	if isPath(n) {
		return []*node{n}
	}
	if n.op == opEnabled {
		return m.inputsOfEnabled(n, ofPart)
	}
	for i, arg := range n.args {
		if i == 1 && n.cells[0] != nil {
			inputs = append(inputs, unbind(ofPart(arg), n.cells[:])...)
		} else {
			inputs = append(inputs, ofPart(arg)...)
		}
	}
	if n.op == opCall {
		inputs = append(inputs, n.callee.inputs...)
	}
	if inputs = withoutParts(inputs); len(inputs) > maxInputs {
		return m.roots(inputs)
	}
	return inputs
}

// unbind replaces each path that mentions one of the cells by its pieces that do not.
func unbind(paths []*node, cells []*cell) (free []*node) {
	for _, path := range paths {
		switch {
		case path.op == opConstant:
		case isPath(path) && !mentions(path, func(leaf *node) bool { return leaf.op == opBound && slices.Contains(cells, leaf.cells[0]) }):
			free = append(free, path)
		default:
			free = append(free, unbind(path.args, cells)...)
		}
	}
	return free
}

func mentions(path *node, isWanted func(leaf *node) bool) bool {
	if len(path.args) == 0 {
		return isWanted(path)
	}
	return mentions(path.args[0], isWanted) || mentions(path.args[1], isWanted)
}

// withoutParts sorts paths, and drops those that the others determine.
func withoutParts(paths []*node) []*node {
	slices.SortFunc(paths, byID)
	paths = slices.Compact(paths)
	var isDetermined func(n *node) bool
	followsFromOthers := func(n *node) bool { return len(n.args) > 0 && isDetermined(n.args[0]) && isDetermined(n.args[1]) }
	isDetermined = func(n *node) bool {
		_, isListed := slices.BinarySearchFunc(paths, n, byID)
		return isListed || n.op == opConstant || followsFromOthers(n)
	}
	return slices.DeleteFunc(slices.Clone(paths), followsFromOthers)
}

func byID(a, b *node) int { return cmp.Compare(a.id, b.id) }

// roots returns the variables and bound names in some paths.
func (m *Machine) roots(paths []*node) (roots []*node) {
	for _, path := range paths {
		mentions(path, func(leaf *node) bool {
			if leaf.op != opConstant {
				roots = append(roots, leaf)
			}
			return false
		})
	}
	return withoutParts(roots)
}

// reads reports whether a node depends on a leaf of one of the kinds.
func (m *Machine) reads(n *node, kinds ...op) bool {
	return slices.ContainsFunc(m.inputsOf(n), func(path *node) bool {
		return mentions(path, func(leaf *node) bool { return slices.Contains(kinds, leaf.op) })
	})
}

// keysOf returns the keys for a node's memo, or nil if there are too many. To get fewer, it takes a record in place of its fields.
func (m *Machine) keysOf(n *node) []*node {
	keys := m.inputsOf(n)
	for siblings := 4; len(keys) > maxKeys || siblings == 4; siblings-- {
		if siblings == 0 {
			if keys = m.roots(keys); len(keys) > maxKeys {
				return nil
			}
			break
		}
		keys = mergeSiblings(keys, siblings)
	}
	return keys
}

// mergeSiblings replaces so many fields of one part of a variable by that part.
func mergeSiblings(paths []*node, count int) []*node {
	parentOf := func(path *node) *node {
		if path.op == opApply && path.args[1].op == opConstant && path.args[0].op != opCurrent && path.args[0].op != opNext {
			return path.args[0]
		}
		return nil
	}
	children, merged := map[*node]int{}, slices.Clone(paths)
	for _, path := range paths {
		if parent := parentOf(path); parent != nil {
			if children[parent]++; children[parent] == count {
				merged = append(merged, parent)
			}
		}
	}
	return withoutParts(merged)
}
