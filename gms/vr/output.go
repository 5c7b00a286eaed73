package vr

// Output is what a replica wants done. All of it belongs to the caller.
type Output struct {
	// Write, unless nil, is to be stored and synced, and then reported with
	// [Replica.Stored]. No other comes before that, so the changes made in the
	// meantime share the next sync.
	Write *Write

	// Messages may leave at once: what they depend on is already stored.
	Messages []Message

	// Restore, unless nil, replaces the caller's applied state. It comes after
	// New and after the download of a snapshot.
	Restore *Snapshot

	// Committed continues the committed log from Restore, or else from the
	// previous Output, view blocks included.
	Committed []Entry

	// RestartViewTimer is set when the view has shown a sign of life, and
	// after Timeout.
	RestartViewTimer bool
}

// outbox withholds what depends on state that is not yet stored.
type outbox struct {
	writing bool
	written Header // of the latest write, finished or not

	// A message moves down these three queues.
	unwritten []Message // no write covers its state yet
	syncing   []Message // the write in progress does
	ready     []Message

	storedCommit     int
	handedOver       int // committed entries that the caller has been given
	restartViewTimer bool
}

// Output returns what the events since the previous call have caused.
func (r *Replica) Output() Output {
	o := &r.outbox
	var write *Write
	if !o.writing {
		write = r.nextWrite()
		o.writing = write != nil
		o.syncing, o.unwritten = o.unwritten, nil
		if !o.writing {
			o.release()
		}
	}
	out := Output{Write: write, Messages: o.ready, RestartViewTimer: o.restartViewTimer}
	o.ready, o.restartViewTimer = nil, false
	out.Restore, out.Committed = r.handOver()
	return out
}

// handOver returns what is committed and stored, and new to the caller.
func (r *Replica) handOver() (restore *Snapshot, committed []Entry) {
	o := &r.outbox
	if o.storedCommit < r.log.dropped() {
		return nil, nil // a downloaded snapshot is not stored yet
	}
	if o.handedOver < r.log.dropped() {
		snapshot := r.log.snapshot
		restore, o.handedOver = &snapshot, r.log.dropped()
	}
	committed = r.log.between(o.handedOver, o.storedCommit)
	o.handedOver = o.storedCommit
	return restore, committed
}

// Stored reports that the latest Write is synced. It panics if none is in
// progress. A write that fails must halt the replica instead.
func (r *Replica) Stored() {
	o := &r.outbox
	if !o.writing {
		panic("vr: Stored called with no write in progress")
	}
	o.writing = false
	o.storedCommit = o.written.Commit
	o.release()
}

func (o *outbox) release() {
	if o.ready == nil {
		o.ready = o.syncing
	} else {
		o.ready = append(o.ready, o.syncing...)
	}
	o.syncing = nil
}

// nextWrite returns the changes since the previous write, or nil if there are none.
func (r *Replica) nextWrite() *Write {
	keep, length := r.log.written, r.log.length()
	if r.header == r.outbox.written && keep == length && !r.log.newSnapshot {
		return nil
	}
	write := &Write{Header: r.header, Keep: keep, Entries: r.log.between(keep, length)}
	if r.log.newSnapshot {
		snapshot := r.log.snapshot
		write.Snapshot = &snapshot
	}
	r.outbox.written, r.log.written, r.log.newSnapshot = r.header, length, false
	return write
}

func (r *Replica) send(to int, body Body) {
	m := Message{From: r.config.ID, To: to, View: r.header.View, Body: body}
	r.outbox.unwritten = append(r.outbox.unwritten, m)
}

func (r *Replica) broadcast(body Body) {
	for id := range r.config.Replicas {
		if id != r.config.ID {
			r.send(id, body)
		}
	}
}
