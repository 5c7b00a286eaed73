package vr

// votes is what peers have sent during the current view change.
type votes struct {
	startViewChange replicaSet
	doViewChange    replicaSet
	best            Viewstamp // the best log among doViewChange
	bestHolder      int
}

func (r *Replica) leaveView() {
	r.startViewChange(r.header.View + 1)
	r.countVotes() // a lone replica is its own quorum
}

// startViewChange freezes the log until the new view starts, so that the rank
// in DoViewChange stays true and the new leader can download from it.
func (r *Replica) startViewChange(view int) {
	r.enterView(view, ViewChange)
	r.broadcast(StartViewChange{})
}

// joinViewChange follows a peer into a later view. It reports whether the
// change to that view is still going on.
func (r *Replica) joinViewChange(view int) bool {
	if view > r.header.View {
		r.startViewChange(view)
	}
	return r.header.Status == ViewChange
}

func (r *Replica) receiveStartViewChange(from, view int) {
	if r.joinViewChange(view) {
		r.votes.startViewChange.add(from)
		r.countVotes()
	}
}

func (r *Replica) receiveDoViewChange(from, view int, d DoViewChange) {
	if !r.joinViewChange(view) || r.votes.doViewChange.has(from) {
		return
	}
	v := &r.votes
	// Equal ranks mean equal logs. The lowest holder wins, so that the choice
	// does not depend on the order of arrival.
	if v.doViewChange == 0 || d.Last.after(v.best) || d.Last == v.best && from < v.bestHolder {
		v.best, v.bestHolder = d.Last, from
	}
	v.doViewChange.add(from)
	v.startViewChange.add(from) // implied, and the message itself may be lost
	r.countVotes()
}

// countVotes takes each step of the view change that has a quorum. The
// replica's own vote is in neither set.
func (r *Replica) countVotes() {
	peers := r.config.quorum() - 1
	if !r.header.StartViewChangeQuorum && r.votes.startViewChange.size() >= peers {
		r.header.StartViewChangeQuorum = true
		r.sendDoViewChange()
	}
	if r.isLeader() && r.votes.doViewChange.size() >= peers {
		r.takeLead()
	}
}

func (r *Replica) sendDoViewChange() {
	if !r.isLeader() {
		r.send(r.Leader(), DoViewChange{Last: r.log.last()})
	}
}

func (r *Replica) repeatViewChange() {
	r.broadcast(StartViewChange{})
	if r.header.StartViewChangeQuorum {
		r.sendDoViewChange()
	}
}

// takeLead adopts the best log of a quorum, which holds every committed entry.
func (r *Replica) takeLead() {
	best, holder := r.votes.best, r.votes.bestHolder
	r.enterView(r.header.View, Normal)
	if best.after(r.log.last()) {
		r.startDownload(holder)
	} else {
		r.startView()
	}
}

func (r *Replica) startView() {
	r.log.append(Entry{View: r.header.View})
	r.broadcast(StartView{})
	r.advanceCommit() // a lone replica is its own quorum
}

// followLeader handles any message that shows a view to have started. Prepare
// and Commit show it too, so a lost StartView need not be repeated.
func (r *Replica) followLeader(view int) {
	r.noteSignOfLife()
	if view > r.header.View || r.header.Status == ViewChange {
		r.enterView(view, Normal)
		r.startDownload(r.Leader())
	}
}
