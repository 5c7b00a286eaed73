package simulation

import (
	"bytes"
	"strconv"

	"github.com/tlacover/tlacover/gms/internal/codec"
	"github.com/tlacover/tlacover/gms/internal/node"
	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/internal/storage"
	"github.com/tlacover/tlacover/gms/internal/testing/memcluster"
	"github.com/tlacover/tlacover/gms/internal/testing/memdisk"
	"github.com/tlacover/tlacover/gms/vr"
)

// A replica is one simulated server. It does for its node what the server's loop does.
type replica struct {
	w            *world
	id           int
	pendingCrash *pendingCrash

	// The real log keeps its bytes in files. The cluster's disk holds the sum of
	// the writes that the log has called synced, which a recovery must find.
	files     *memdisk.Disk
	synced    int // the commit number of the last write that did more than raise it
	committed int // the disk holds the committed log up to here

	process
}

// process is what a crash loses, with the node.
type process struct {
	log         *storage.Log
	pausedUntil duration

	lastID   node.RequestID
	requests map[node.RequestID]*request
	replies  []node.Reply // of the latest output

	header  vr.Header // after the previous event
	applied int
}

func newReplica(w *world, id int) *replica {
	r := &replica{w: w, id: id, files: memdisk.New()}
	must(storage.Create(r.files, &pb.Identity{Cluster: 1, Replica: uint32(id), Replicas: uint32(w.plan.replicas)}), "create a log")
	return r
}

func (r *replica) String() string { return strconv.Itoa(r.id) }

// node is nil while the replica is down.
func (r *replica) node() *node.Node { return r.w.cluster.Nodes[r.id] }

func (r *replica) disk() *memcluster.Disk { return &r.w.cluster.Disks[r.id] }

func (r *replica) stored() vr.State { return r.disk().Stored }

func (r *replica) isServing() bool {
	role := r.node().Status().Role
	return role == pb.Status_LEADER || role == pb.Status_BACKUP
}

// later does something after a delay and any pause, unless the process dies first.
func (r *replica) later(delay duration, do func()) {
	n := r.node()
	r.w.after(delay, func() {
		if r.node() == n {
			r.whenAwake(do)
		}
	})
}

func (r *replica) whenAwake(do func()) {
	switch {
	case r.node() == nil:
	case r.w.now < r.pausedUntil:
		r.later(r.pausedUntil-r.w.now, do)
	default:
		do()
	}
}

func (r *replica) tickEvery(period duration) {
	r.later(period, func() {
		r.node().Tick()
		r.tickEvery(period)
		r.afterEvent()
	})
}

func (r *replica) receive(m vr.Message) {
	r.whenAwake(func() {
		if r.w.trace != nil {
			r.w.logf("%v receives %s", r, showMessage(m))
		}
		r.tally(m)
		must(r.w.cluster.Deliver(m), "receive a peer's message")
		r.afterEvent()
	})
}

func (r *replica) tally(m vr.Message) {
	switch body := m.Body.(type) {
	case vr.DownloadChunk:
		if r.leads(m.View) {
			r.w.reached[leaderDownload]++
		}
		if body.Paused {
			r.w.reached[pausedDownload]++
		}
	case vr.SnapshotChunk:
		if body.Done && body.Offset > 0 {
			r.w.reached[snapshotInChunks]++
		}
	}
}

func (r *replica) leads(view int) bool { return view%len(r.w.replicas) == r.id }

func (r *replica) afterEvent() {
	if r.w.injects(r.w.plan.batching) {
		r.later(r.w.upTo(r.w.plan.latency), r.carryOut)
		r.checkMemory()
	} else {
		r.carryOut()
	}
}

func (r *replica) carryOut() {
	must(r.w.cluster.Collect(r.id), "carry out a node's output")
	for _, m := range r.w.cluster.Take() {
		r.w.send(m)
	}
	for _, reply := range r.replies {
		r.reply(reply)
	}
	r.checkMemory()
}

// output plans the end of a new write, and demands that the disk backs each message.
func (r *replica) output() (*vr.Write, []vr.Message, error) {
	out, err := r.node().Output()
	if out.Write != nil {
		r.planSync()
	}
	for _, m := range out.Messages {
		if m.From != r.id || !supports(r.stored(), m) {
			failf("%s was sent, but its sender has stored only %s", showMessage(m), memcluster.Summary(r.stored()))
		}
	}
	r.replies = out.Replies
	return out.Write, out.Messages, err
}

// checkMemory runs after each event.
func (r *replica) checkMemory() {
	state, before := r.node().State(), r.header
	r.header = state.Header
	if state.View < before.View || state.Commit < before.Commit || state.Commit > memcluster.Length(state) {
		failf("replica %v went from %+v to %s", r, before, memcluster.Summary(state))
	}
	// What lies past the end of the oracle's log is checked when it is stored.
	if want := min(state.Commit, r.w.oracle.length()); r.w.oracle.match(state, before.Commit, want) < want {
		failf("replica %v has committed entries that differ from the committed log: %s", r, memcluster.Summary(state))
	}
	if int(r.node().Status().Applied) != r.applied {
		r.checkStore()
	}
	changedRole := state.Status != before.Status || state.Downloading != before.Downloading
	if onRoleChange := r.w.onRoleChange; onRoleChange != nil && changedRole && r.w.random.IntN(3) == 0 {
		r.w.onRoleChange = nil
		onRoleChange(r)
	}
}

func (r *replica) checkStore() {
	applied, data := r.node().Data()
	if applied < r.applied || applied > r.stored().Commit {
		failf("replica %v went from %d applied entries to %d, and has stored %s", r, r.applied, applied, memcluster.Summary(r.stored()))
	}
	if want := r.w.oracle.steps[applied].store; !bytes.Equal(data, want) {
		failf("replica %v differs from a sequential store at position %d\n\n got %s\nwant %s", r, applied, showStore(data), showStore(want))
	}
	r.applied = applied
}

// supports reports whether a message would still be true if its sender crashed
// now, and came back with only the stored state.
func supports(stored vr.State, m vr.Message) bool {
	if _, isNote := m.Body.(codec.Note); !isNote && m.View > stored.View {
		return false
	}
	switch body := m.Body.(type) {
	case vr.Prepare:
		return body.Commit <= stored.Commit && memcluster.Holds(stored, vr.Viewstamp{View: m.View, Position: body.Position})
	case vr.PrepareOK:
		return memcluster.Holds(stored, vr.Viewstamp{View: m.View, Position: body.Position})
	case vr.Commit:
		return body.Commit <= stored.Commit
	case vr.DoViewChange:
		// The same write may have started a later view, and appended its block.
		return memcluster.Holds(stored, body.Last) && (stored.View > m.View || body.Last.Position == memcluster.Length(stored))
	case vr.StartView:
		return memcluster.Stamp(stored, memcluster.Length(stored)).View >= m.View
	case vr.DownloadChunk:
		return memcluster.Holds(stored, body.Previous) && body.Previous.Position < memcluster.Length(stored)
	case vr.SnapshotOffer:
		return body.Last.Position <= memcluster.Dropped(stored)
	}
	return true
}
