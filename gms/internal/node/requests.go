package node

import (
	"errors"
	"fmt"

	"github.com/tlacover/tlacover/gms/internal/kv"
	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/vr"
)

// A RequestID is the caller's name for a request.
type RequestID uint64

// A Reply answers a request. Each request gets exactly one, unless the node dies.
type Reply struct {
	ID       RequestID
	Response *pb.Response
}

// waiting holds the requests that this node put in the log as the leader of view.
type waiting struct {
	view     int
	requests []request // by position
}

type request struct {
	id       RequestID
	position int
}

// Request handles a client's command.
func (n *Node) Request(id RequestID, command *pb.Command) {
	if err := kv.Validate(command); err != nil {
		n.reply(id, invalid(err))
		return
	}
	role, outdated := n.role(), n.outdatedMember()
	switch {
	case role != pb.Status_LEADER && role != pb.Status_BACKUP:
		n.reply(id, n.redirect())
	case outdated >= 0 && command.Op > pb.Command_CREATE:
		n.reply(id, unready("replica %d runs an older gms; upgrade or stop it first", outdated))
	case outdated < 0 && kv.IsRead(command.Op):
		n.addRead(read{id: id, command: command})
	case role == pb.Status_BACKUP:
		n.reply(id, n.redirect())
	case command.Op == pb.Command_CHANGE_MEMBERS:
		if change, answer := n.propose(command.Members); answer != nil {
			n.reply(id, answer)
		} else {
			n.submit(id, change)
		}
	default:
		n.submit(id, command)
	}
}

func (n *Node) submit(id RequestID, command *pb.Command) {
	switch err := n.replica.Submit(pb.Marshal(command)); {
	case errors.Is(err, vr.ErrBusy):
		n.reply(id, &pb.Response{Body: &pb.Response_Busy_{Busy: &pb.Response_Busy{}}})
	case err != nil:
		n.reply(id, n.redirect())
	default:
		n.await(id)
	}
}

func (n *Node) redirect() *pb.Response {
	var address string
	switch n.role() {
	case pb.Status_BACKUP, pb.Status_DOWNLOADING:
		if n.leader() != n.id() {
			address = n.Address(n.leader())
		}
	case pb.Status_REMOVED:
		address = n.members.Members[n.ticks%len(n.members.Members)].Address // any one may be down
	}
	return &pb.Response{Body: &pb.Response_NotLeader_{NotLeader: &pb.Response_NotLeader{Leader: address}}}
}

func resultOf(result *pb.Result) *pb.Response {
	return &pb.Response{Body: &pb.Response_Result{Result: result}}
}

func invalid(err error) *pb.Response {
	return &pb.Response{Body: &pb.Response_Invalid{Invalid: err.Error()}}
}

func unready(format string, args ...any) *pb.Response {
	return &pb.Response{Body: &pb.Response_Unready{Unready: fmt.Sprintf(format, args...)}}
}

// await makes a request wait for the log's last entry.
func (n *Node) await(id RequestID) {
	state := n.replica.State()
	if state.View != n.waiting.view {
		n.interruptWaiting()
	}
	n.waiting.requests = append(n.waiting.requests, request{id, length(state)})
}

func (n *Node) answer(position int, result *pb.Result) {
	if w := &n.waiting; len(w.requests) > 0 && w.requests[0].position == position {
		n.reply(w.requests[0].id, resultOf(result))
		w.requests = w.requests[1:]
	}
}

// interruptWaiting sends the clients to retry. Their commands may still commit.
func (n *Node) interruptWaiting() {
	for _, r := range n.waiting.requests {
		n.reply(r.id, &pb.Response{Body: &pb.Response_Interrupted_{Interrupted: &pb.Response_Interrupted{}}})
	}
	n.dropReads(func(read) bool { return true })
	n.waiting = waiting{view: n.State().View}
}

func (n *Node) reply(id RequestID, response *pb.Response) {
	n.out.Replies = append(n.out.Replies, Reply{id, response})
}
