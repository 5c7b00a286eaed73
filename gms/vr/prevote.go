package vr

// prevote says whether a replica suspects that its view has failed, and who agrees. It is not
// stored: a replica that restarts waits for one more timeout.
type prevote struct {
	suspects bool       // the view timer has run out since the last sign of life
	peers    replicaSet // who has said the same since it last ran out
}

// Timeout reports that the view timer has run out. The replica tells its peers,
// and gives up the view once a quorum has timed out too. Until then a sign of
// life takes it back to work.
//
// A leader times out when no quorum answers it. It then stops leading, because
// its heartbeats would keep the few who hear them from voting for another.
func (r *Replica) Timeout() {
	if r.config.WithoutPrevote {
		r.leaveView()
		return
	}
	// Each timeout starts a new count. Otherwise brief timeouts of different replicas, far apart
	// in time, would add up to a quorum.
	r.prevote = prevote{suspects: true}
	r.heard = 0
	r.outbox.restartViewTimer = true
	r.broadcast(Prevote{})
	r.countPrevotes() // a lone replica is its own quorum
}

func (r *Replica) receivePrevote(from, view int) {
	// A quorum has timed out in every view before the sender's, and the sender cannot go back. It
	// would wait for ever unless we followed.
	r.joinViewChange(view)
	if r.prevote.suspects {
		r.prevote.peers.add(from)
		r.countPrevotes()
	}
}

func (r *Replica) countPrevotes() {
	if r.prevote.peers.size()+1 >= r.config.quorum() {
		r.leaveView()
	}
}

// noteSignOfLife records that the view is making progress. The replica stops suspecting it,
// and refuses prevotes until its own timer runs out again.
func (r *Replica) noteSignOfLife() {
	r.prevote = prevote{}
	r.outbox.restartViewTimer = true
}
