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

// replication is shaped like Viewstamped Replication with three replicas:
// acyclic, irregular, and with edges that skip levels.
func replication(queries, views uint8) Graph {
	type replica struct {
		view, length, commit uint8
		log                  [12]uint8 // 0 for a query, else the view that a view block opens
		changing, quorum     bool
		donor                uint8 // one more than the replica being downloaded from
	}
	type state [3]replica
	rank := func(r replica) (lastView, held uint8) {
		for _, block := range r.log[:r.length] {
			if lastView = max(lastView, block); block == 0 {
				held++
			}
		}
		return lastView, held
	}
	return explore(state{}, func(from state, step func(state)) {
		for i, r := range from {
			update := func(change func(*replica)) {
				to := from
				change(&to[i])
				step(to)
			}
			add := func(r *replica, block uint8) { r.log[r.length], r.length = block, r.length+1 }
			leads := int(r.view%3) == i
			working := !r.changing && r.donor == 0
			lastView, held := rank(r)
			if r.view < views {
				update(func(r *replica) { r.view, r.changing, r.quorum, r.donor = r.view+1, true, false, 0 })
			}
			if leads && working && held < queries {
				update(func(r *replica) { add(r, 0) })
			}
			for j, peer := range from {
				if j == i || peer.view != r.view {
					continue
				}
				peerView, _ := rank(peer)
				peerLeads := int(r.view%3) == j && !peer.changing && peer.donor == 0
				common := uint8(0)
				for common < min(r.length, peer.length) && r.log[common] == peer.log[common] {
					common++
				}
				switch {
				case r.changing && !r.quorum:
					update(func(r *replica) { r.quorum = true })
				case r.changing && leads && peer.quorum:
					if peerView > lastView || peerView == lastView && peer.length > r.length {
						update(func(r *replica) { r.changing, r.donor = false, uint8(j+1) })
					} else {
						update(func(r *replica) { r.changing = false; add(r, r.view) })
					}
				case r.donor == uint8(j+1) && common < peer.length:
					update(func(r *replica) { clear(r.log[common:]); r.length = common; add(r, peer.log[common]) })
				case r.donor == uint8(j+1) && leads:
					update(func(r *replica) { r.donor = 0; add(r, r.view) })
				case r.donor == uint8(j+1):
					update(func(r *replica) { r.donor = 0 })
				case working && peerLeads && r.length < peer.length:
					update(func(r *replica) { add(r, peer.log[r.length]); r.commit = max(r.commit, min(peer.commit, r.length)) })
				case working && leads && !peer.changing && r.commit < common:
					update(func(r *replica) { r.commit++ })
				}
				if r.changing && peerLeads {
					update(func(r *replica) { r.changing, r.quorum, r.donor = false, false, uint8(j+1) })
				}
			}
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
