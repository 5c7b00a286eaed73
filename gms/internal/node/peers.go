package node

import (
	"errors"
	"maps"
	"slices"

	"github.com/tlacover/tlacover/gms/internal/codec"
	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/vr"
)

// maxInFlight bounds what is remembered for a peer that is down.
const maxInFlight = 1 << 14

// A peer is what a node knows of another replica. It learns most of it from
// marks, which the peer echoes at once.
type peer struct {
	echoed    uint64 // the last mark
	confirmed uint64 // the last that it echoed in our epoch, and in no later view

	// inFlight has the first mark that follows each load. Until that is echoed,
	// the load may still be on its way, and copies would only fill a slow link.
	inFlight map[load]uint64

	seen    progress
	noticed bool // in this tick

	format1 bool // so it echoes nothing
	heardAt int  // the tick at which that was noted
}

// A load names a message that carries an entry or a piece of a snapshot.
type load struct{ view, position, offset int }

func loadOf(view int, body vr.Body) (l load, isLoad bool) {
	switch b := body.(type) {
	case vr.Prepare:
		return load{view, b.Position, -1}, true
	case vr.DownloadChunk:
		return load{view, b.Previous.Position + 1, -1}, true
	case vr.SnapshotChunk:
		return load{view, b.Last.Position, b.Offset}, true
	case codec.Note:
		return load{-1, int(b.GetPiece().GetLast().GetPosition()), int(b.GetPiece().GetOffset())}, b.GetPiece() != nil
	}
	return load{}, false
}

func (n *Node) peer(id int) *peer {
	p := n.peers[id]
	if p == nil {
		p = &peer{inFlight: map[load]uint64{}}
		n.peers[id] = p
	}
	return p
}

// NoteFormat reports that a peer is up, and whether it has format version 1.
// The caller must drop the messages that such a peer would misread.
func (n *Node) NoteFormat(id int, format1 bool) {
	p := n.peer(id)
	p.format1, p.heardAt = format1, n.ticks
}

// outdatedMember returns a member of format version 1 that is up, or -1.
func (n *Node) outdatedMember() int {
	for _, m := range n.members.GetMembers() {
		if p := n.peer(int(m.Id)); p.format1 && n.ticks-p.heardAt <= 2*TimeoutTicks {
			return int(m.Id)
		}
	}
	return -1
}

func (n *Node) send(to, view int, body vr.Body) {
	if l, isLoad := loadOf(view, body); isLoad {
		p := n.peer(to)
		if p.inFlight[l] != 0 && !p.format1 {
			return
		} else if len(p.inFlight) < maxInFlight {
			p.inFlight[l] = n.tickets + 1
		}
	}
	if _, isSnapshot := body.(vr.SnapshotChunk); n.number > 0 || isSnapshot && n.machine.store.KeepsVersions() {
		body = codec.InEpoch{Body: body, Epoch: n.number}
	}
	n.out.Messages = append(n.out.Messages, vr.Message{From: n.id(), To: to, View: view, Body: body})
}

func (n *Node) sendNote(to int, note *pb.Note) { n.send(to, n.State().View, codec.Note{Note: note}) }

func (n *Node) newTicket() *pb.Note_Ticket {
	n.tickets++
	return &pb.Note_Ticket{Run: n.config.Run, Number: n.tickets}
}

// numberOf returns 0 for a ticket of an earlier run, whose answer says nothing of today.
func (n *Node) numberOf(ticket *pb.Note_Ticket) uint64 {
	if ticket.GetRun() != n.config.Run {
		return 0
	}
	return ticket.GetNumber()
}

func (n *Node) mark(id int) { n.sendNote(id, &pb.Note{Body: &pb.Note_Mark{Mark: n.newTicket()}}) }

// markPeers asks after the loads in flight, and after members not yet seen in this epoch.
func (n *Node) markPeers() {
	for _, m := range n.members.GetMembers() {
		n.peer(int(m.Id))
	}
	for _, id := range slices.Sorted(maps.Keys(n.peers)) {
		p, isMember := n.peers[id], indexIn(n.members, id) >= 0
		if p.noticed = false; id != n.id() && (len(p.inFlight) > 0 || isMember && p.seen.epoch < n.number) {
			n.mark(id)
		}
		if !isMember {
			clear(p.inFlight) // or we would ask for ever after one that has gone
		}
	}
}

// Receive handles a peer's message. An error means that no correct peer can
// have sent it.
func (n *Node) Receive(m vr.Message) error {
	m, epoch := codec.Unwrap(m)
	if m.To != n.id() || m.From == n.id() || epoch < 0 {
		return errors.New("a message is misaddressed")
	}
	if n.peer(m.From).see(epoch, m); n.leaving != staying || n.failure != nil {
		return nil
	}
	if note, isNote := m.Body.(codec.Note); isNote {
		n.receiveNote(m.From, epoch, m.View, note.Note)
		return nil
	}
	if epoch != n.number {
		n.notify(m.From)
		return nil
	} else if n.replica == nil {
		return nil
	}
	m.From, m.To = indexIn(n.members, m.From), indexIn(n.members, m.To)
	return n.replica.Receive(m)
}

func (n *Node) receiveNote(from, epoch, view int, note *pb.Note) {
	switch {
	case note.GetMark() != nil:
		n.sendNote(from, &pb.Note{Body: &pb.Note_Echo{Echo: note.GetMark()}})
	case note.GetEcho() != nil:
		p, number := n.peer(from), n.numberOf(note.GetEcho())
		p.echoed = max(p.echoed, number)
		maps.DeleteFunc(p.inFlight, func(_ load, mark uint64) bool { return mark <= number })
		if epoch == n.number && view <= n.State().View {
			p.confirmed = max(p.confirmed, number)
		}
	case note.GetAskIndex() != nil && epoch == n.number:
		n.receiveAskIndex(from, note.GetAskIndex())
	case note.GetIndex() != nil && epoch == n.number:
		n.receiveIndex(note.GetIndex())
	case note.GetFetch() != nil && epoch < n.number && n.members != nil:
		n.serveFetch(from, note.GetFetch())
		return
	case note.GetPiece() != nil && epoch > n.number:
		n.receivePiece(from, note.GetPiece())
		return
	case note.GetNotice() != nil && epoch > n.number:
		n.receiveNotice(from, epoch, decodeStamp(note.GetNotice()))
		return
	}
	if epoch != n.number {
		n.notify(from)
	}
}
