package vr

import (
	"errors"
	"fmt"
)

const maxChunkBytes = 1 << 20

// A Snapshot stands for a committed prefix of the log. The zero Snapshot stands
// for the empty one.
type Snapshot struct {
	Last Viewstamp // of the last entry that it covers
	Data []byte    // the caller's state after that entry
}

// Compact replaces the log up to position with data, the caller's state after
// it has applied that many entries, view blocks included. It does nothing if
// the replica has a snapshot that is as recent.
//
// A peer that is downloading the previous snapshot starts again, so let the log
// grow at least as large as that snapshot first.
func (r *Replica) Compact(position int, data []byte) error {
	if position > r.outbox.handedOver {
		return fmt.Errorf("vr: a snapshot at position %d, but only %d entries have been handed over", position, r.outbox.handedOver)
	}
	if position > r.log.dropped() {
		r.log.reset(Snapshot{r.log.stamp(position), data}, r.log.between(position, r.log.length()))
	}
	return nil
}

func (r *Replica) offerSnapshot(to int) {
	r.send(to, SnapshotOffer{Last: r.log.snapshot.Last})
}

// receiveSnapshotOffer also resumes a transfer whose last request or chunk was lost.
func (r *Replica) receiveSnapshotOffer(from int, offer SnapshotOffer) error {
	if !r.wantsSnapshot(from, offer.Last) || offer.Last.Position < r.incoming.Last.Position {
		return nil
	}
	if err := r.expectSnapshot(offer.Last); err != nil {
		return err
	}
	r.requestSnapshot(from)
	return nil
}

// expectSnapshot drops what has arrived of any other snapshot.
func (r *Replica) expectSnapshot(last Viewstamp) error {
	// The current view's block is in no log that a new leader downloads, and a
	// backup that holds it can only lack later entries.
	if view := last.View; view < 0 || view > r.header.View || r.isLeader() && view == r.header.View || r.isWorking() && view < r.header.View {
		return fmt.Errorf("view %d is out of order at position %d", view, last.Position)
	}
	if last != r.incoming.Last {
		r.incoming = Snapshot{Last: last}
	}
	return nil
}

func (r *Replica) wantsSnapshot(from int, last Viewstamp) bool {
	isSource := from == r.Leader() || r.header.Downloading && from == r.header.Donor
	return isSource && last.Position > r.header.Commit && !r.log.holds(last)
}

func (r *Replica) requestSnapshot(from int) {
	r.send(from, SnapshotRequest{Last: r.incoming.Last, Offset: len(r.incoming.Data)})
}

func (r *Replica) receiveSnapshotRequest(from int, request SnapshotRequest) error {
	if _, serves := r.serveDownload(from); !serves {
		return nil
	}
	s := r.log.snapshot
	if request.Last.Position < s.Last.Position {
		// An offer would draw another request, even if it were a repeat. With a new
		// snapshot in each round trip, such exchanges would multiply and never end.
		request = SnapshotRequest{Last: s.Last}
	}
	if request.Last != s.Last || request.Offset < 0 || request.Offset > len(s.Data) {
		return errors.New("asks for a snapshot that was never offered, or for bytes outside it")
	}
	end := min(request.Offset+min(r.config.WindowBytes, maxChunkBytes), len(s.Data))
	r.send(from, SnapshotChunk{
		Last:    s.Last,
		Offset:  request.Offset,
		Data:    s.Data[request.Offset:end:end],
		Done:    end == len(s.Data),
		EndsLog: s.Last == r.log.last(),
	})
	return nil
}

// receiveSnapshotChunk leaves the log alone until the whole snapshot is here.
func (r *Replica) receiveSnapshotChunk(from int, chunk SnapshotChunk) error {
	// A donor that has replaced the snapshot in transfer sends the start of the new one.
	if awaited := r.incoming.Last.Position; awaited > 0 && chunk.Last.Position > awaited && chunk.Offset == 0 && r.wantsSnapshot(from, chunk.Last) {
		if err := r.expectSnapshot(chunk.Last); err != nil {
			return err
		}
	}
	if !r.wantsSnapshot(from, chunk.Last) || chunk.Last != r.incoming.Last || chunk.Offset != len(r.incoming.Data) {
		return nil
	}
	r.incoming.Data = append(r.incoming.Data, chunk.Data...)
	r.chunkLanded = true
	r.noteSignOfLife()
	if !chunk.Done {
		r.requestSnapshot(from)
		return nil
	}
	// The log lacks the snapshot's last entry, which is committed. So whatever
	// it holds is in the snapshot too, or can never commit.
	r.log.reset(r.incoming, nil)
	r.header.Commit = chunk.Last.Position
	r.incoming = Snapshot{}
	if chunk.Last.View == r.header.View || r.isLeader() && chunk.EndsLog {
		r.finishDownload()
	} else {
		r.requestChunks()
	}
	return nil
}
