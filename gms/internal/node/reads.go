package node

import (
	"slices"

	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/vr"
)

// reads holds the reads that wait, which need no log entry and no sync. After a read has come,
// a leader confirms with a quorum that it still leads. A backup asks its leader to do that,
// and to name the position up to which the backup must apply the log before it answers. This
// is Raft's ReadIndex.
type reads struct {
	waiting     []read // in order of arrival, and all of the current view
	roundTicket uint64 // the first ticket of the latest round

	// After a leader takes over or restarts, its commit number can be lower than that of a write
	// already acknowledged. Its log holds every such write, so floor is the log's length at that
	// moment, and reads wait until that is applied.
	leads       bool
	view, floor int
}

type read struct {
	id      RequestID
	command *pb.Command
	backup  int // the sender of ask, which a backup's read has in place of a command
	ask     *pb.Note_ReadIndex

	arrived   int    // at this tick
	ticket    uint64 // the first ticket issued after it arrived
	confirmed bool
	index     int // the position that must be applied before the answer
}

func (n *Node) noteLeadership() {
	if r, state := &n.reads, n.State(); n.role() == pb.Status_LEADER && (!r.leads || r.view != state.View) {
		r.leads, r.view, r.floor = true, state.View, length(state)
	}
}

func (n *Node) addRead(r read) {
	if n.State().View != n.waiting.view {
		n.interruptWaiting()
	}
	n.noteLeadership()
	r.arrived, r.ticket = n.ticks, n.tickets+1
	if n.leader() == n.id() {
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
	if first := n.firstUnconfirmed(); first >= 0 && n.reads.waiting[first].ticket > n.reads.roundTicket {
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
	n.reads.roundTicket = n.tickets + 1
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

// expireReads redirects reads that have waited too long. A backup gives up sooner, so that the
// clients of one that lags go to the leader.
func (n *Node) expireReads() {
	timeout := TimeoutTicks
	if n.role() == pb.Status_BACKUP {
		timeout /= 2
	}
	n.dropReads(func(r read) bool { return n.ticks-r.arrived >= timeout })
}

func (n *Node) dropReads(drops func(read) bool) {
	n.reads.waiting = slices.DeleteFunc(n.reads.waiting, func(r read) bool {
		if drops(r) && r.ask == nil {
			n.reply(r.id, n.redirect())
		}
		return drops(r)
	})
}
