package node

import (
	"errors"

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

// Request handles a client's command. A read goes through the log too: only a
// quorum can tell that this node has not been deposed.
func (n *Node) Request(id RequestID, command *pb.Command) {
	if err := kv.Validate(command); err != nil {
		n.reply(id, &pb.Response{Body: &pb.Response_Invalid{Invalid: err.Error()}})
		return
	}
	switch err := n.replica.Submit(pb.Marshal(command)); {
	case errors.Is(err, vr.ErrBusy):
		n.reply(id, &pb.Response{Body: &pb.Response_Busy_{Busy: &pb.Response_Busy{}}})
	case err != nil:
		n.reply(id, &pb.Response{Body: &pb.Response_NotLeader_{NotLeader: &pb.Response_NotLeader{Leader: n.leaderAddress()}}})
	default:
		n.await(id)
	}
}

func (n *Node) leaderAddress() string {
	leader := n.replica.Leader()
	if leader == n.config.Replica.ID || leader >= len(n.config.Addresses) || n.role() == pb.Status_LEADERLESS {
		return ""
	}
	return n.config.Addresses[leader]
}

// await makes a request wait for the log's last entry.
func (n *Node) await(id RequestID) {
	state := n.replica.State()
	if state.View != n.waiting.view {
		n.interruptWaiting()
	}
	n.waiting.requests = append(n.waiting.requests, request{id, state.Snapshot.Last.Position + len(state.Log)})
}

func (n *Node) answer(position int, result *pb.Result) {
	if w := &n.waiting; len(w.requests) > 0 && w.requests[0].position == position {
		n.reply(w.requests[0].id, &pb.Response{Body: &pb.Response_Result{Result: result}})
		w.requests = w.requests[1:]
	}
}

// interruptWaiting sends the clients to retry. Their commands may still commit.
func (n *Node) interruptWaiting() {
	for _, r := range n.waiting.requests {
		n.reply(r.id, &pb.Response{Body: &pb.Response_Interrupted_{Interrupted: &pb.Response_Interrupted{}}})
	}
	n.waiting = waiting{view: n.replica.State().View}
}

func (n *Node) reply(id RequestID, response *pb.Response) {
	n.out.Replies = append(n.out.Replies, Reply{id, response})
}
