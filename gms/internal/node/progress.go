package node

import (
	"cmp"

	"github.com/tlacover/tlacover/gms/internal/codec"
	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/vr"
)

// progress is a pb.Progress. A replica stores it before any message shows it, so
// one that starts behind what a peer has seen is running from an old copy.
type progress struct{ epoch, view, position int }

func (a progress) compare(b progress) int {
	return cmp.Or(cmp.Compare(a.epoch, b.epoch), cmp.Compare(a.view, b.view), cmp.Compare(a.position, b.position))
}

func (a progress) encode() *pb.Progress {
	return &pb.Progress{Epoch: int64(a.epoch), View: int64(a.view), Position: int64(a.position)}
}

// IsBehind reports whether a is less far on than b.
func IsBehind(a, b *pb.Progress) bool {
	decode := func(p *pb.Progress) progress {
		return progress{int(p.GetEpoch()), int(p.GetView()), int(p.GetPosition())}
	}
	return decode(a).compare(decode(b)) < 0
}

func (p *peer) noteProgress(epoch int, m vr.Message) {
	shown := progress{epoch, m.View, 0}
	switch body := m.Body.(type) {
	case codec.Note:
		shown.view = 0 // a note does not wait for the disk
	case vr.Prepare:
		shown.position = body.Position
	case vr.PrepareOK:
		shown.position = body.Position
	}
	if shown.compare(p.seen) > 0 {
		p.seen = shown
	}
}

// Progress says how far the node has come.
func (n *Node) Progress() *pb.Progress { return n.progress().encode() }

func (n *Node) progress() progress {
	state := n.State()
	if n.transition != noTransition {
		return progress{n.machine.epoch(), state.View, length(state)}
	} else if state.Status != vr.Normal || state.Downloading {
		return progress{n.number, state.View, 0}
	}
	return progress{n.number, state.View, length(state)}
}

// Seen returns the furthest that a peer has shown itself to be, in messages of its own.
func (n *Node) Seen(id int) *pb.Progress {
	seen := n.peer(id).seen
	// A backup's log came from its leader, so it proves how far the leader was, even after the
	// backup restarts. An epoch's first snapshot proves nothing, since it may have come from any
	// replica.
	if n.replica != nil && n.leader() == id && (n.number == 0 || len(n.State().Log) > 0) {
		if own := n.progress(); own.position > 0 && own.compare(seen) > 0 {
			seen = own
		}
	}
	return seen.encode()
}
