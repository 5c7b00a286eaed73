package vr

import (
	"errors"
	"fmt"
)

// startDownload leaves the log alone. Cutting it back before the replacement
// arrives would lose acknowledged entries to the next view change.
func (r *Replica) startDownload(donor int) {
	r.header.Downloading, r.header.Donor = true, donor
	r.requestChunks()
}

func (r *Replica) requestChunks() {
	r.send(r.header.Donor, StartDownload{ViewEnds: r.log.viewEnds(r.header.Commit)})
}

// repeatStalledDownload does not ask again while chunks are arriving, since
// each request would start one more stream of the same entries.
func (r *Replica) repeatStalledDownload() {
	if !r.chunkLanded {
		r.requestChunks()
	}
	r.chunkLanded = false
}

// serveDownload notes a peer's request, and returns the last position of its
// download. It reports false if the replica is no donor.
func (r *Replica) serveDownload(to int) (end int, serves bool) {
	switch {
	case r.isLeader() && r.isWorking():
		// A backup gets the entries after the view block by Prepare.
		r.hearBackup(to)
		return r.log.lastBlock().Position, true
	case !r.isLeader() && r.header.Status == ViewChange:
		// The view cannot start before its leader has our log.
		r.noteSignOfLife()
		return r.log.length(), true
	}
	return 0, false // the leader's download is over
}

func (r *Replica) receiveStartDownload(from int, request StartDownload) error {
	end, serves := r.serveDownload(from)
	if !serves {
		return nil
	}
	common, ok := r.log.commonPrefix(request.ViewEnds)
	if !ok {
		return errors.New("the sender has committed entries that this log lacks")
	}
	if common < r.log.dropped() {
		r.offerSnapshot(from)
		return nil
	}
	count := min(end-common, r.window(common))
	for i := range count {
		position := common + 1 + i
		r.send(from, DownloadChunk{
			Previous: r.log.stamp(position - 1),
			Entry:    r.log.entry(position),
			Last:     position == end,
			Paused:   position < end && i == count-1,
		})
	}
	return nil
}

func (r *Replica) receiveDownloadChunk(from int, chunk DownloadChunk) error {
	// A chunk that has overtaken its predecessor is dropped, and asked for again.
	if !r.header.Downloading || from != r.header.Donor || !r.log.holds(chunk.Previous) {
		return nil
	}
	stamp := chunk.stamp()
	if r.log.holds(stamp) {
		return nil
	}
	if err := r.checkChunk(chunk); err != nil {
		return err
	}
	if stamp.Position <= r.log.length() {
		r.log.truncate(stamp.Position - 1)
	}
	r.log.append(chunk.Entry)
	r.chunkLanded = true
	r.noteSignOfLife()
	switch {
	case chunk.Last:
		r.finishDownload()
	case chunk.Paused:
		r.requestChunks()
	}
	return nil
}

func (c DownloadChunk) stamp() Viewstamp {
	if c.Entry.IsViewBlock() {
		return Viewstamp{c.Entry.View, c.Previous.Position + 1}
	}
	return Viewstamp{c.Previous.View, c.Previous.Position + 1}
}

// checkChunk rejects a missing entry that would corrupt the log.
func (r *Replica) checkChunk(chunk DownloadChunk) error {
	stamp := chunk.stamp()
	if stamp.Position <= r.header.Commit {
		return fmt.Errorf("conflicts with the committed entry at position %d", stamp.Position)
	}
	// The current view's block ends a backup's download and is in no other chunk.
	inOrder := stamp.View < r.header.View
	if chunk.Last && !r.isLeader() {
		inOrder = stamp.View == r.header.View
	}
	if !inOrder || chunk.Entry.IsViewBlock() && stamp.View <= chunk.Previous.View {
		return fmt.Errorf("view %d is out of order at position %d", stamp.View, stamp.Position)
	}
	return nil
}

func (r *Replica) finishDownload() {
	r.header.Downloading, r.header.Donor = false, 0
	if r.isLeader() {
		r.startView()
	} else {
		r.acknowledge()
	}
}
