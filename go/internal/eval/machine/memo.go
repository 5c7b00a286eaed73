package machine

import "github.com/tlacover/tlacover/go/internal/eval/heap"

const (
	maxKeys = 8
	// A table starts small, and grows past freeRows only while it has enough hits.
	firstRows, freeRows = 1 << 4, 1 << 10
	// maxMemoWords bounds all the tables of one machine.
	maxMemoWords = 1 << 23
)

// A memo remembers a node's results by the values of its keys. A new result takes the place of an old one.
type memo struct {
	machine *Machine
	// rows have the keys and then the result.
	rows           []V
	width, maxRows int
	mask           uint32
	// hits and misses count since the last review.
	hits, misses int
	// pause counts the evaluations for which a table that was of no use is left out.
	pause, nextPause int
}

// newMemo keeps the table of a cheap node small: a read that misses the processor's cache would cost as much as the node.
func (m *Machine) newMemo(n *node, width int) *memo {
	t := &memo{machine: m, width: width, maxRows: 1 << 12, nextPause: 1 << 15}
	if n.hasCall {
		t.maxRows = 1 << 18
	} else if n.cost >= 1<<12 {
		t.maxRows = 1 << 16
	}
	return t
}

// memoised returns compute, with a memo if that may spare work.
func (m *Machine) memoised(n *node, compute func() V) func() V {
	const leastCost = 8
	// A path would be its own key.
	if n.cost < leastCost || n.op == opCall || isPath(n) || m.HasNoMemos {
		return compute
	}
	paths := m.keysOf(n)
	keysCost := 0
	for _, path := range paths {
		if keysCost += 2; m.reads(path, opNext, opBound) {
			keysCost += path.cost
		}
	}
	if len(paths) == 0 || n.cost < leastCost-2+keysCost {
		return compute
	}
	keys := make([]operand, len(paths))
	for i, path := range paths {
		keys[i] = m.probe(path)
	}
	table := m.newMemo(n, len(keys))
	return func() V {
		if table.pause > 0 {
			table.pause--
			return compute()
		}
		var values [maxKeys]V
		sum := uint64(0)
		for i, key := range keys {
			values[i] = key.get()
			sum = heap.Hash(sum, values[i])
		}
		result := table.find(sum, &values)
		if result == heap.None {
			result = compute()
			table.add(sum, &values, result)
		}
		return result
	}
}

// memoisedTest is memoised for a test of one value.
func (m *Machine) memoisedTest(set *node, test func(V) bool) func(V) bool {
	table := m.newMemo(set, 1)
	return func(v V) bool {
		if table.pause > 0 {
			table.pause--
			return test(v)
		}
		values, sum := [maxKeys]V{v}, heap.Hash(0, v)
		result := table.find(sum, &values)
		if result == heap.None {
			result = heap.Bool(test(v))
			table.add(sum, &values, result)
		}
		return result == heap.True
	}
}

func (t *memo) row(sum uint64) []V {
	start := int(uint32(sum>>40)&t.mask) * (t.width + 1)
	return t.rows[start : start+t.width+1]
}

func (t *memo) find(sum uint64, keys *[maxKeys]V) V {
	if t.rows == nil {
		return heap.None
	}
	row := t.row(sum)
	for i, key := range row[:t.width] {
		if key != keys[i&(maxKeys-1)] {
			return heap.None
		}
	}
	t.hits++
	return row[t.width]
}

func (t *memo) add(sum uint64, keys *[maxKeys]V, result V) {
	t.misses++
	if t.misses > int(t.mask)/2 {
		t.review()
	}
	if t.rows != nil {
		row := t.row(sum)
		copy(row, keys[:t.width])
		row[t.width] = result
	}
}

// review grows a table that has enough hits, and pauses one that has too few. It runs when the misses could have filled half of it.
func (t *memo) review() {
	size, hits, misses := len(t.rows)/(t.width+1), t.hits, t.misses
	t.hits, t.misses = 0, 0
	isOfUse := 3*hits > misses
	switch grown := max(firstRows, 2*size); {
	case hits > 200*misses:
	case (size < freeRows || isOfUse && size < t.maxRows) && t.machine.memoWords < maxMemoWords:
		t.resize(grown)
	case !isOfUse:
		t.pause, t.nextPause = t.nextPause, 4*t.nextPause
	}
}

func (t *memo) resize(size int) {
	old := t.rows
	t.rows, t.mask = make([]V, size*(t.width+1)), uint32(size-1)
	t.machine.memoWords += len(t.rows) - len(old)
	for ; len(old) > 0; old = old[t.width+1:] {
		sum := uint64(0)
		for _, key := range old[:t.width] {
			sum = heap.Hash(sum, key)
		}
		if old[t.width] != heap.None {
			copy(t.row(sum), old[:t.width+1])
		}
	}
}

// probe compiles a path so that it gives None where it would fail. A node that needs the path then fails by itself.
func (m *Machine) probe(n *node) operand {
	if n.probing == nil {
		o := operand{m.operand(n, true).known, m.compileProbe(n)}
		if compute, known := o.compute, o.known; len(n.args) > 0 && known != &unknown {
			o.compute = func() V {
				*known, m.perState = compute(), append(m.perState, known)
				return *known
			}
		}
		n.probing = &o
	}
	return *n.probing
}

func (m *Machine) compileProbe(n *node) func() V {
	if len(n.args) == 0 {
		return func() V { return heap.None }
	}
	left, right := m.probe(n.args[0]), m.probe(n.args[1])
	if n.op == opApply {
		return func() V {
			if key := right.get(); key != heap.None {
				return m.Apply(left.get(), key)
			}
			return heap.None
		}
	}
	return func() V {
		a, b := left.get(), right.get()
		if a == heap.None || b == heap.None {
			return heap.None
		}
		x, isInt := m.IntOf(a)
		y, isOtherInt := m.IntOf(b)
		if result, problem := calculate(n.op, x, y); isInt && isOtherInt && problem == "" {
			return m.Int(result)
		}
		return heap.None
	}
}
