package cover

// replica is one of three in a model of Viewstamped Replication.
type replica struct {
	view, commit, length uint8
	log                  [10]uint8 // a query's number from 1, or viewBlock plus a view
	changing, hasQuorum  bool
	donor                uint8 // one more than the replica being downloaded from
}

const viewBlock = 128

func (r *replica) add(block uint8) { r.log[r.length], r.length = block, r.length+1 }

// download takes the first entry of the donor's log that differs.
func (r *replica) download(donor replica) {
	same := uint8(0)
	for same < r.length && r.log[same] == donor.log[same] {
		same++
	}
	clear(r.log[same:])
	r.length = same
	r.add(donor.log[same])
}

func (r replica) worksIn(view uint8) bool { return r.view == view && !r.changing && r.donor == 0 }

// summary returns the log's last view, that view's position, and its number of queries.
func (r replica) summary() (view, position, queries uint8) {
	for i, block := range r.log[:r.length] {
		if block < viewBlock {
			queries++
		} else {
			view, position = block-viewBlock, uint8(i+1)
		}
	}
	return view, position, queries
}

// replication returns a graph that is acyclic but for its self-loops, irregular,
// and has edges that skip levels.
func replication(maxQueries, maxView uint8) Graph {
	type state struct {
		replicas [3]replica
		queries  uint8
	}
	return explore(state{}, func(from state, step func(state)) {
		for i, r := range from.replicas {
			update := func(change func(*replica)) {
				to := from
				change(&to.replicas[i])
				step(to)
			}
			leads, leader := int(r.view%3) == i, from.replicas[r.view%3]
			lastView, _, queries := r.summary()
			deposed := min(from.replicas[(i+1)%3].view, from.replicas[(i+2)%3].view) > r.view
			if leads && r.worksIn(r.view) && queries < maxQueries && !deposed {
				to := from
				to.queries++
				to.replicas[i].add(to.queries)
				step(to)
			}
			if !leads && r.worksIn(r.view) && leader.worksIn(r.view) {
				update(func(r *replica) {
					if r.length < leader.length {
						r.add(leader.log[r.length])
					}
					r.commit = max(r.commit, min(leader.commit, r.length))
				})
			}
			if r.view < maxView {
				update(func(r *replica) { r.view, r.changing, r.hasQuorum, r.donor = r.view+1, true, false, 0 })
			}
			for j, peer := range from.replicas {
				if j == i {
					continue
				}
				peerView, peerPosition, _ := peer.summary()
				if int(peer.view%3) == j && peer.worksIn(peer.view) && (r.view < peer.view || r.view == peer.view && r.changing) {
					update(func(r *replica) { r.view, r.changing, r.hasQuorum, r.donor = peer.view, false, false, uint8(j+1) })
				}
				if peer.view != r.view {
					continue
				}
				switch {
				case leads && r.worksIn(r.view) && peer.worksIn(r.view):
					for position := max(r.commit+1, peerPosition); position <= peer.length; position++ {
						update(func(r *replica) { r.commit = position })
					}
				case r.changing && peer.changing && !r.hasQuorum:
					update(func(r *replica) { r.hasQuorum = true })
				case leads && r.hasQuorum && peer.hasQuorum:
					update(func(r *replica) {
						r.changing, r.hasQuorum = false, false
						if peerView > lastView || peerView == lastView && peer.length > r.length {
							r.donor = uint8(j + 1)
						} else {
							r.add(viewBlock + r.view)
						}
					})
				case r.donor == uint8(j+1):
					step(from)
					update(func(r *replica) {
						r.download(peer)
						if leads && r.log == peer.log {
							r.add(viewBlock + r.view)
						}
						if r.log[r.length-1] == viewBlock+r.view {
							r.donor = 0
						}
					})
				}
			}
		}
	})
}
