package cover

import "math/rand/v2"

// fromRows builds a graph from each state's targets.
func fromRows(initial []uint32, rows ...[]uint32) Graph {
	g := Graph{Initial: initial, FirstEdge: []uint32{0}}
	for _, row := range rows {
		g.Target = append(g.Target, row...)
		g.FirstEdge = append(g.FirstEdge, uint32(len(g.Target)))
	}
	return g
}

// explore builds the graph of a model, numbering its states breadth first.
func explore[State comparable](initial State, next func(from State, step func(to State))) Graph {
	g := Graph{Initial: []uint32{0}, FirstEdge: []uint32{0}}
	states, number := []State{initial}, map[State]uint32{initial: 0}
	step := func(to State) {
		target, known := number[to]
		if !known {
			target = uint32(len(states))
			number[to] = target
			states = append(states, to)
		}
		g.Target = append(g.Target, target)
	}
	for i := 0; i < len(states); i++ {
		next(states[i], step)
		g.FirstEdge = append(g.FirstEdge, uint32(len(g.Target)))
	}
	return g
}

// randomGraph returns a graph whose states are all reachable and numbered in no
// useful order. Its shape varies from shallow to deep and from acyclic to
// strongly connected.
func randomGraph(random *rand.Rand, states, extraEdges int) Graph {
	name := random.Perm(states)
	rows := make([][]uint32, states)
	link := func(from, to int) { rows[name[from]] = append(rows[name[from]], uint32(name[to])) }
	var initial []uint32
	initials := 1 + random.IntN(min(states, 3))
	span := 1 + random.IntN(1+random.IntN(states))
	for state := range states {
		if state < initials {
			initial = append(initial, uint32(name[state]))
		} else {
			link(state-1-random.IntN(min(state, span)), state)
		}
	}
	backwards := []float64{0, 0.1, 0.5, 0.9}[random.IntN(4)]
	for range extraEdges {
		from := random.IntN(states)
		to := from + random.IntN(min(states-from, 2*span+1))
		if random.Float64() < backwards {
			from, to = to, from
		}
		link(from, to)
	}
	return fromRows(initial, rows...)
}

// pigeons places birds into boxes, one at a time.
func pigeons(birds, boxes int) Graph {
	type state struct {
		placed uint8
		count  [12]uint8
	}
	return explore(state{}, func(from state, step func(state)) {
		for box := 0; box < boxes && int(from.placed) < birds; box++ {
			to := from
			to.placed++
			to.count[box]++
			step(to)
		}
	})
}

// jugs fills, empties and pours two jugs. The graph is deep, with a few hubs.
func jugs(small, big int) Graph {
	type state struct{ small, big int }
	return explore(state{}, func(s state, step func(state)) {
		intoBig, intoSmall := min(s.small, big-s.big), min(s.big, small-s.small)
		step(state{small, s.big})
		step(state{s.small, big})
		step(state{0, s.big})
		step(state{s.small, 0})
		step(state{s.small - intoBig, s.big + intoBig})
		step(state{s.small + intoSmall, s.big - intoSmall})
	})
}

// line has the states 0 .. n-1, each with an edge to every one of its targets
// that is in range.
func line(n int, targets func(state int, step func(int))) Graph {
	g := Graph{Initial: []uint32{0}, FirstEdge: make([]uint32, 1, n+1)}
	step := func(to int) {
		if 0 <= to && to < n {
			g.Target = append(g.Target, uint32(to))
		}
	}
	for state := range n {
		targets(state, step)
		g.FirstEdge = append(g.FirstEdge, uint32(len(g.Target)))
	}
	return g
}

func chain(n int) Graph { return line(n, func(s int, step func(int)) { step(s + 1) }) }

func ring(n int) Graph { return line(n, func(s int, step func(int)) { step((s + 1) % n) }) }

// ladder has two rails, and rungs that lead from one to the other.
func ladder(n int) Graph {
	return line(n, func(s int, step func(int)) {
		step(s + 2)
		if s%2 == 0 {
			step(s + 1)
		}
	})
}

// tank is a level that rises or falls by one, or jumps to the top.
func tank(n int) Graph {
	return line(n, func(s int, step func(int)) {
		step(s + 1)
		step(s - 1)
		step(n - 1)
	})
}

// band is a chain with random short jumps, up to back states backwards.
func band(n, back int) Graph {
	random := rand.New(rand.NewPCG(1, 1))
	return line(n, func(s int, step func(int)) {
		step(s + 1)
		for range random.IntN(4) {
			step(s - back + random.IntN(back+8))
		}
	})
}

// tangle is a ring with random jumps to anywhere.
func tangle(n int) Graph {
	random := rand.New(rand.NewPCG(2, 2))
	return line(n, func(s int, step func(int)) {
		step((s + 1) % n)
		for range random.IntN(9) {
			step(random.IntN(n))
		}
	})
}

// mutex has processes that queue for a lock, count their turns modulo three and
// may give up. The graph is strongly connected. With crashes, each of which frees
// the lock, it is a series of such graphs.
func mutex(processes int, crashes uint8) Graph {
	const idle, waiting, reading, writing = 0, 1, 2, 3
	type state struct {
		phase, turns [8]uint8
		crashes      uint8
	}
	return explore(state{}, func(from state, step func(state)) {
		var inPhase [4]int
		for _, phase := range from.phase[:processes] {
			inPhase[phase]++
		}
		for p, phase := range from.phase[:processes] {
			enter := func(phase, turns, crashes uint8) {
				to := from
				to.phase[p], to.turns[p], to.crashes = phase, turns%3, from.crashes+crashes
				step(to)
			}
			turns := from.turns[p]
			switch {
			case phase == idle:
				enter(waiting, turns, 0)
			case phase == waiting && inPhase[writing] == 0:
				enter(reading, turns, 0)
				if inPhase[reading] == 0 {
					enter(writing, turns, 0)
				}
			case phase == waiting:
				enter(idle, 0, 0)
			case phase == reading:
				enter(idle, turns, 0)
			default:
				enter(idle, turns+1, 0)
			}
			if phase >= reading && from.crashes < crashes {
				enter(idle, 0, 1)
			}
		}
	})
}

// automata is a product of random machines of eight states. Each move has a
// guard on another machine, so the graph is irregular and strongly connected.
func automata(machines int) Graph {
	type move struct{ to, watched, allowed uint8 }
	random := rand.New(rand.NewPCG(5, 5))
	moves := make([][8][2]move, machines)
	for m := range moves {
		for from := range moves[m] {
			for i, to := range []int{(from + 1) % 8, random.IntN(8)} {
				watched := (m + 1 + random.IntN(machines-1)) % machines
				moves[m][from][i] = move{uint8(to), uint8(watched), uint8(random.Uint32() | 1)}
			}
		}
	}
	return explore([8]uint8{}, func(from [8]uint8, step func([8]uint8)) {
		for m := range moves {
			for _, move := range moves[m][from[m]] {
				if move.allowed>>from[move.watched]&1 != 0 {
					to := from
					to[m] = move.to
					step(to)
				}
			}
		}
	})
}

// window is go-back-N over two channels that lose messages. The graph is strongly
// connected, and most edges lead towards empty channels.
func window(size byte, capacity int) Graph {
	type state struct {
		base, sent, expected byte
		data, acks           string
	}
	modulus := size + 1
	return explore(state{}, func(s state, step func(state)) {
		for offset := byte(0); offset <= s.sent && offset < size && len(s.data) < capacity; offset++ {
			step(state{s.base, max(s.sent, offset+1), s.expected, s.data + string((s.base+offset)%modulus), s.acks})
		}
		if s.data != "" && s.data[0] == s.expected {
			step(state{s.base, s.sent, (s.expected + 1) % modulus, s.data[1:], s.acks})
		}
		if len(s.acks) < capacity {
			step(state{s.base, s.sent, s.expected, s.data, s.acks + string(s.expected)})
		}
		if s.acks != "" {
			if slide := (s.acks[0] + modulus - s.base) % modulus; slide <= s.sent {
				step(state{s.acks[0], s.sent - slide, s.expected, s.data, s.acks[1:]})
			}
		}
		for i := range len(s.data) {
			step(state{s.base, s.sent, s.expected, s.data[:i] + s.data[i+1:], s.acks})
		}
		for i := range len(s.acks) {
			step(state{s.base, s.sent, s.expected, s.data, s.acks[:i] + s.acks[i+1:]})
		}
	})
}

// lattice has counters that go up and down by one, where random guards let them.
func lattice(counters int, side uint8) Graph {
	random := rand.New(rand.NewPCG(8, 8))
	return explore([8]uint8{}, func(from [8]uint8, step func([8]uint8)) {
		for i, count := range from[:counters] {
			up, down := from, from
			up[i]++
			down[i]--
			if up[i] < side && (count < 2 || random.IntN(4) > 0) {
				step(up)
			}
			if count > 0 && random.IntN(4) > 0 {
				step(down)
			}
		}
	})
}
