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

// A peer is what a node knows of another replica, mostly from marks. A mark is a ping: the
// peer echoes it at once. It carries a ticket, a number that only grows, so an echo shows that
// the peer was up after that ticket was issued.
type peer struct {
	echoed    uint64 // the ticket of the last mark that it has echoed
	confirmed uint64 // likewise, counting only echoes from our epoch and from no later view

	// inFlight holds, for each payload sent, the ticket of the next mark. Until that mark is
	// echoed the payload may still be on its way, so send drops copies of it, which would only
	// fill a slow link.
	inFlight map[payload]uint64

	seen     progress
	notified bool // it has been told of our epoch in this tick

	format1 bool // it runs format version 1, and so echoes nothing
	heardAt int  // the tick at which that was noted
}

// A payload names a message that carries an entry or a piece of a snapshot.
type payload struct{ view, position, offset int }

func payloadOf(view int, body vr.Body) (l payload, hasPayload bool) {
	switch b := body.(type) {
	case vr.Prepare:
		return payload{view, b.Position, -1}, true
	case vr.DownloadChunk:
		return payload{view, b.Previous.Position + 1, -1}, true
	case vr.SnapshotChunk:
		return payload{view, b.Last.Position, b.Offset}, true
	case codec.Note:
		return payload{-1, int(b.GetPiece().GetLast().GetPosition()), int(b.GetPiece().GetOffset())}, b.GetPiece() != nil
	}
	return payload{}, false
}

func (n *Node) peer(id int) *peer {
	p := n.peers[id]
	if p == nil {
		p = &peer{inFlight: map[payload]uint64{}}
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
	if l, hasPayload := payloadOf(view, body); hasPayload {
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

// numberOf returns a ticket's number, or 0 if it was issued before the last restart. An answer
// to such a ticket proves nothing about this run.
func (n *Node) numberOf(ticket *pb.Note_Ticket) uint64 {
	if ticket.GetRun() != n.config.Run {
		return 0
	}
	return ticket.GetNumber()
}

func (n *Node) mark(id int) { n.sendNote(id, &pb.Note{Body: &pb.Note_Mark{Mark: n.newTicket()}}) }

// sendDueMarks sends a mark to each peer that has payloads in flight, and to each member not
// yet seen in this epoch.
func (n *Node) sendDueMarks() {
	for _, m := range n.members.GetMembers() {
		n.peer(int(m.Id))
	}
	for _, id := range slices.Sorted(maps.Keys(n.peers)) {
		p, isMember := n.peers[id], indexIn(n.members, id) >= 0
		p.notified = false
		if id != n.id() && (len(p.inFlight) > 0 || isMember && p.seen.epoch < n.number) {
			n.mark(id)
		}
		if !isMember {
			clear(p.inFlight) // or a replica that has gone would be sent marks for ever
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
	n.peer(m.From).noteProgress(epoch, m)
	if n.transition != noTransition || n.failure != nil {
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
		maps.DeleteFunc(p.inFlight, func(_ payload, mark uint64) bool { return mark <= number })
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
