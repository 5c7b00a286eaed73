package node

import (
	"cmp"
	"errors"

	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/vr"
)

const maxPiece = 1 << 20

// A fetch brings the snapshot of a later epoch, piece by piece.
type fetch struct {
	active bool
	from   int
	moved  int // the tick at which it began or last grew
	epoch  int64
	vr.Snapshot
}

func encodeStamp(s vr.Viewstamp) *pb.Viewstamp {
	return &pb.Viewstamp{View: int64(s.View), Position: int64(s.Position)}
}

func decodeStamp(s *pb.Viewstamp) vr.Viewstamp {
	return vr.Viewstamp{View: int(s.GetView()), Position: int(s.GetPosition())}
}

// notify tells a peer of our epoch, at most once in a tick.
func (n *Node) notify(id int) {
	if p := n.peer(id); !p.notified && id != n.id() {
		p.notified = true
		n.sendNote(id, &pb.Note{Body: &pb.Note_Notice{Notice: encodeStamp(n.previousEnd)}})
	}
}

// receiveNotice handles the news that a peer is in a later epoch. The node gets there by its
// own log if it can, and else fetches the peer's snapshot.
func (n *Node) receiveNotice(from, epoch int, end vr.Viewstamp) {
	n.collect()
	if n.transition != noTransition || n.isRemoved() {
		return
	}
	// A log that holds the entry which ended our epoch is committed up to there.
	state, applied := n.State(), n.machine.applied
	dropped := state.Snapshot.Last.Position
	if epoch == n.number+1 && dropped <= applied && applied < end.Position && end.Position <= length(state) && stampAt(state, end.Position) == end {
		n.apply(state.Log[applied-dropped : end.Position-dropped])
		if n.transition == noTransition {
			n.failure = errors.New("a peer's epoch began at an entry that changes no members")
		}
		return
	}
	if f := &n.fetch; !f.active || from != f.from && n.ticks-f.moved > TimeoutTicks {
		f.active, f.from, f.moved = true, from, n.ticks
		n.repeatFetch()
	}
}

func (n *Node) repeatFetch() {
	if f := &n.fetch; f.active {
		n.sendNote(f.from, &pb.Note{Body: &pb.Note_Fetch{Fetch: &pb.Note_Piece{Epoch: f.epoch, Last: encodeStamp(f.Last), Offset: int64(len(f.Data))}}})
	}
}

// serveFetch answers a request for any other snapshot with the start of ours.
func (n *Node) serveFetch(to int, asked *pb.Note_Piece) {
	s, offset := n.State().Snapshot, int(asked.Offset)
	if asked.Epoch != int64(n.number) || decodeStamp(asked.Last) != s.Last || offset < 0 || offset > len(s.Data) {
		offset = 0
	}
	end := min(offset+min(cmp.Or(n.config.Replica.WindowBytes, maxPiece), maxPiece), len(s.Data))
	n.sendNote(to, &pb.Note{Body: &pb.Note_Piece_{Piece: &pb.Note_Piece{
		Epoch: int64(n.number), Last: encodeStamp(s.Last), Offset: int64(offset), Data: s.Data[offset:end:end], Done: end == len(s.Data),
	}}})
}

func (n *Node) receivePiece(from int, piece *pb.Note_Piece) {
	f, last := &n.fetch, decodeStamp(piece.Last)
	if !f.active || from != f.from {
		return
	}
	if piece.Offset == 0 && (piece.Epoch != f.epoch || last != f.Last) {
		f.epoch, f.Snapshot = piece.Epoch, vr.Snapshot{Last: last}
	}
	if piece.Epoch != f.epoch || last != f.Last || piece.Offset != int64(len(f.Data)) {
		return
	}
	f.Data, f.moved = append(f.Data, piece.Data...), n.ticks
	if !piece.Done {
		n.repeatFetch()
		return
	}
	n.failure = n.machine.restore(n.config.Limits, &f.Snapshot)
	if n.failure == nil && n.machine.epoch() <= n.number {
		n.failure = errors.New("a peer's snapshot is not of a later epoch")
	}
	n.leaveFor(f.Snapshot)
}
