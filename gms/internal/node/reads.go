package node

import (
	"slices"

	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/vr"
)

// reads are answered with no entry and no sync. A leader hears from a quorum,
// after the read has come, that it has not been deposed. A backup asks its leader
// to do that, and for the position up to which it must then apply the log.
type reads struct {
	waiting []read // in order of arrival, and all of the current view
	asked   uint64 // the first ticket of the latest round

	// A leader's commit number can lag behind answers that were given before it
	// took over or restarted. Its log at that moment, up to floor, cannot.
	leads       bool
	view, floor int
}

type read struct {
	id      RequestID
	command *pb.Command
	backup  int // who has sent ask, in place of a client's command
	ask     *pb.Note_ReadIndex

	arrived   int    // at this tick
	ticket    uint64 // the first that is issued afterwards
	confirmed bool
	index     int // to be applied before the answer
}

func (n *Node) noteLead() {
	if r, state := &n.reads, n.State(); n.role() == pb.Status_LEADER && (!r.leads || r.view != state.View) {
		r.leads, r.view, r.floor = true, state.View, length(state)
	}
}

func (n *Node) addRead(r read) {
	if n.State().View != n.waiting.view {
		n.interruptWaiting()
	}
	n.noteLead()
	if r.arrived, r.ticket = n.ticks, n.tickets+1; n.leader() == n.id() {
		r.index = n.reads.floor
	}
	n.reads.waiting = append(n.reads.waiting, r)
}

func (n *Node) receiveAskIndex(from int, ask *pb.Note_ReadIndex) {
	if n.role() == pb.Status_LEADER {
		n.addRead(read{backup: from, ask: ask})
	}
}

func (n *Node) receiveIndex(index *pb.Note_ReadIndex) {
	for i := range n.reads.waiting {
		if r := &n.reads.waiting[i]; !r.confirmed && r.ticket <= n.numberOf(index.Ticket) {
			r.confirmed, r.index = true, int(index.Applied)
		}
	}
}

// advanceReads keeps one round under way, so reads that come meanwhile share the next.
func (n *Node) advanceReads() {
	if len(n.reads.waiting) == 0 {
		return
	}
	leads := n.leader() == n.id()
	for i := range n.reads.waiting {
		if r := &n.reads.waiting[i]; leads && !r.confirmed {
			r.confirmed = isQuorum(n.members, func(id int) bool { return id == n.id() || n.peer(id).confirmed >= r.ticket })
		}
	}
	n.reads.waiting = slices.DeleteFunc(n.reads.waiting, func(r read) bool {
		isDue := r.confirmed && r.index <= n.machine.applied
		if isDue {
			n.answerRead(r)
		}
		return isDue
	})
	if first := n.firstUnconfirmed(); first >= 0 && n.reads.waiting[first].ticket > n.reads.asked {
		n.repeatReads()
	}
}

func (n *Node) firstUnconfirmed() int {
	return slices.IndexFunc(n.reads.waiting, func(r read) bool { return !r.confirmed })
}

func (n *Node) repeatReads() {
	if n.firstUnconfirmed() < 0 {
		return
	}
	n.reads.asked = n.tickets + 1
	if n.leader() != n.id() {
		ask := &pb.Note_ReadIndex{Ticket: n.newTicket(), Applied: int64(n.machine.applied)}
		n.sendNote(n.leader(), &pb.Note{Body: &pb.Note_AskIndex{AskIndex: ask}})
		return
	}
	for _, m := range n.members.Members {
		if int(m.Id) != n.id() {
			n.mark(int(m.Id))
		}
	}
}

func (n *Node) answerRead(r read) {
	applied := n.machine.applied
	switch {
	case r.ask != nil:
		if r.ask.Applied < int64(applied) {
			n.send(r.backup, n.State().View, vr.Commit{Commit: applied}) // it need not wait for the heartbeat
		}
		n.sendNote(r.backup, &pb.Note{Body: &pb.Note_Index{Index: &pb.Note_ReadIndex{Ticket: r.ask.Ticket, Applied: int64(applied)}}})
	case r.command.Op == pb.Command_MEMBERS:
		n.reply(r.id, resultOf(&pb.Result{Code: pb.Code_OK, Members: n.members}))
	default:
		n.reply(r.id, resultOf(n.machine.store.Read(r.command)))
	}
}

// expireReads sends the clients of a backup that lags to the leader.
func (n *Node) expireReads() {
	patience := TimeoutTicks
	if n.role() == pb.Status_BACKUP {
		patience /= 2
	}
	n.dropReads(func(r read) bool { return n.ticks-r.arrived >= patience })
}

func (n *Node) dropReads(drops func(read) bool) {
	n.reads.waiting = slices.DeleteFunc(n.reads.waiting, func(r read) bool {
		if drops(r) && r.ask == nil {
			n.reply(r.id, n.redirect())
		}
		return drops(r)
	})
}
