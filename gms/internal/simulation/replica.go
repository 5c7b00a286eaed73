package simulation

import (
	"bytes"
	"strconv"

	"github.com/tlacover/tlacover/gms/internal/memdisk"
	"github.com/tlacover/tlacover/gms/internal/node"
	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/internal/storage"
	"github.com/tlacover/tlacover/gms/vr"
)

// A replica is a machine. It does for its node what the server's loop does.
type replica struct {
	w    *world
	id   int
	disk *memdisk.Disk
	doom *doom

	stored    vr.State  // the sum of the writes that the log has called synced
	cutShort  *vr.State // what the disk may hold instead, after a crash in a write
	committed int       // stored holds the committed log up to here

	process
}

// process is what a crash loses.
type process struct {
	node        *node.Node // nil while the replica is down
	log         *storage.Log
	write       *vr.Write // under way
	pausedUntil duration

	lastID   node.RequestID
	requests map[node.RequestID]*request

	header  vr.Header // after the previous event
	applied int
}

func newReplica(w *world, id int) *replica {
	r := &replica{w: w, id: id, disk: memdisk.New()}
	must(storage.Create(r.disk, &pb.Identity{Cluster: 1, Replica: uint32(id), Replicas: uint32(w.plan.replicas)}), "create a log")
	return r
}

func (r *replica) String() string { return strconv.Itoa(r.id) }

func (r *replica) isServing() bool {
	role := r.node.Status().Role
	return role == pb.Status_LEADER || role == pb.Status_BACKUP
}

// later does something after a delay and any pause, unless the process dies first.
func (r *replica) later(delay duration, do func()) {
	n := r.node
	r.w.after(delay, func() {
		if r.node == n {
			r.whenAwake(do)
		}
	})
}

func (r *replica) whenAwake(do func()) {
	switch {
	case r.node == nil:
	case r.w.now < r.pausedUntil:
		r.later(r.pausedUntil-r.w.now, do)
	default:
		do()
	}
}

func (r *replica) tickEvery(period duration) {
	r.later(period, func() {
		r.node.Tick()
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
		must(r.node.Receive(m), "receive a peer's message")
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
	if r.w.mishap(r.w.plan.batching) {
		r.later(r.w.upTo(r.w.plan.latency), r.carryOut)
		r.checkMemory()
	} else {
		r.carryOut()
	}
}

func (r *replica) carryOut() {
	out, err := r.node.Output()
	must(err, "take the node's output")
	if out.Write != nil {
		r.startWrite(out.Write)
	}
	for _, m := range out.Messages {
		if m.From != r.id || !supports(r.stored, m) {
			failf("%s was sent, but its sender has stored only %s", showMessage(m), summary(r.stored))
		}
		r.w.send(m)
	}
	for _, reply := range out.Replies {
		r.reply(reply)
	}
	if r.write == nil && !equal(r.node.State(), r.stored) {
		failf("replica %v has nothing to write, but holds %s and has stored %s", r, summary(r.node.State()), summary(r.stored))
	}
	r.checkMemory()
}

// checkMemory runs after each event.
func (r *replica) checkMemory() {
	state, before := r.node.State(), r.header
	r.header = state.Header
	if state.View < before.View || state.Commit < before.Commit || state.Commit > length(state) {
		failf("replica %v went from %+v to %s", r, before, summary(state))
	}
	// What lies past the ledger's end is checked when it is stored.
	if want := min(state.Commit, r.w.ledger.length()); r.w.ledger.match(state, before.Commit, want) < want {
		failf("replica %v has committed entries that differ from the committed log: %s", r, summary(state))
	}
	if int(r.node.Status().Applied) != r.applied {
		r.checkStore()
	}
	changedRole := state.Status != before.Status || state.Downloading != before.Downloading
	if ambush := r.w.ambush; ambush != nil && changedRole && r.w.random.IntN(3) == 0 {
		r.w.ambush = nil
		ambush(r)
	}
}

func (r *replica) checkStore() {
	applied, data := r.node.Data()
	if applied < r.applied || applied > r.stored.Commit {
		failf("replica %v went from %d applied entries to %d, and has stored %s", r, r.applied, applied, summary(r.stored))
	}
	if want := r.w.ledger.steps[applied].store; !bytes.Equal(data, want) {
		failf("replica %v differs from a sequential store at position %d\n\n got %s\nwant %s", r, applied, showStore(data), showStore(want))
	}
	r.applied = applied
}
