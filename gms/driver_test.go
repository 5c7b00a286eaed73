package gms

import (
	"strconv"

	"github.com/tlacover/tlacover/gms/internal/model"
	"github.com/tlacover/tlacover/gms/vr"
	"github.com/tlacover/tlacover/go/tla"
)

// driver makes real replicas take the steps of the spec. It never builds a
// message: each action finds the one that a replica has sent.
type driver struct {
	cluster
	queries int         // that a replica has accepted
	state   model.State // a buffer for State
}

// WithEchoes returns a driver that, after each step, delivers the step's messages
// again, and all that were sent to its replica in views that it has left. None
// of them may change anything.
func WithEchoes(constants model.Constants) model.Driver { return newDriver(constants, echoes) }

// WithRestarts returns a driver that, after each step, replaces the step's
// replica with a new one booted from its disk.
func WithRestarts(constants model.Constants) model.Driver { return newDriver(constants, restarts) }

func newDriver(constants model.Constants, f fault) *driver {
	return &driver{cluster: cluster{fault: f, nodes: make([]node, constants.ReplicasNumber)}}
}

// Clone lets the runner take a prefix that several paths share only once.
func (d *driver) Clone() model.Driver { return &driver{cluster: d.clone(), queries: d.queries} }

// Reset is a first boot, which has to give the spec's only initial state.
func (d *driver) Reset(model.State) error {
	d.queries = 0
	return d.reset()
}

func (d *driver) ReceiveClientQuery(r int) error {
	if err := d.nodes[r].replica.Submit([]byte(strconv.Itoa(d.queries))); err != nil {
		return err
	}
	d.queries++
	return d.endStep(r, d.drain(r))
}

func (d *driver) ReceivePrepare(r int) error {
	backup := &d.nodes[r]
	leader := &d.nodes[backup.leader()]
	way := route{backup.leader(), r, backup.disk.View}
	next := len(backup.disk.Log) + 1
	if next > len(leader.disk.Log) {
		if err := d.retransmit(way.from); err != nil {
			return err
		}
		return d.endStep(r, deliver[vr.Commit](&d.cluster, way, nil))
	}

	// The timer may refresh a Prepare's commit number, but must not make up for
	// a Prepare that was never sent.
	isNext := func(p vr.Prepare) bool { return p.Position == next }
	m, ok := find(d.network, way, isNext)
	if !ok {
		return missing[vr.Prepare](way)
	}
	if m.Body.(vr.Prepare).Commit != leader.disk.Commit {
		if err := d.retransmit(way.from); err != nil {
			return err
		}
	}
	return d.endStep(r, deliver(&d.cluster, way, isNext))
}

// retransmit fires the timer twice, since only a backup that has stalled from
// one heartbeat to the next is sent its Prepares again.
func (d *driver) retransmit(r int) error {
	d.nodes[r].replica.Retransmit()
	d.nodes[r].replica.Retransmit()
	return d.drain(r)
}

func (d *driver) ReceivePrepareOKQuorum(r int, quorum tla.Set[int], position int) error {
	acknowledges := func(ok vr.PrepareOK) bool { return ok.Position == position }
	return d.endStep(r, deliverQuorum(&d.cluster, r, quorum, acknowledges))
}

func (d *driver) TimeoutStartViewChange(r int) error {
	d.nodes[r].replica.Timeout()
	return d.endStep(r, d.drain(r))
}

func (d *driver) ReceiveStartViewChangeQuorum(r int, quorum tla.Set[int]) error {
	return d.endStep(r, deliverQuorum[vr.StartViewChange](&d.cluster, r, quorum, nil))
}

func (d *driver) ReceiveDoViewChangeQuorum(r int, quorum tla.Set[int]) error {
	return d.endStep(r, deliverQuorum[vr.DoViewChange](&d.cluster, r, quorum, nil))
}

func (d *driver) ReceiveStartView(r, view int) error {
	return d.endStep(r, deliver[vr.StartView](&d.cluster, route{view % len(d.nodes), r, view}, nil))
}

// ReceiveStartDownload changes no state, so it checks the chunks instead.
func (d *driver) ReceiveStartDownload(r, requester int) error {
	view, sent := d.nodes[r].disk.View, len(d.network)
	if err := deliver[vr.StartDownload](&d.cluster, route{requester, r, view}, nil); err != nil {
		return err
	}
	back := route{r, requester, view}
	for position := d.firstMissing(requester); position <= d.nodes[r].downloadEnd(); position++ {
		if _, ok := find(d.network[sent:], back, chunkAt(position)); !ok {
			return missing[vr.DownloadChunk](back)
		}
	}
	return d.endStep(r, nil)
}

func (d *driver) ReceiveDownloadChunkLeader(r int) error { return d.receiveChunk(r) }

func (d *driver) ReceiveDownloadChunkSecondary(r int) error { return d.receiveChunk(r) }

func (d *driver) receiveChunk(r int) error {
	way := route{d.nodes[r].disk.Donor, r, d.nodes[r].disk.View}
	// ReceiveStartDownload is a self-loop, so a path need not have taken it.
	if _, served := find[vr.DownloadChunk](d.network, way, nil); !served {
		if err := d.ReceiveStartDownload(way.from, r); err != nil {
			return err
		}
	}
	return d.endStep(r, deliver(&d.cluster, way, chunkAt(d.firstMissing(r))))
}

func chunkAt(position int) func(vr.DownloadChunk) bool {
	return func(c vr.DownloadChunk) bool { return c.Previous.Position+1 == position }
}

// firstMissing returns the first position at which r's log is not its donor's.
func (d *driver) firstMissing(r int) int {
	own, donors := d.nodes[r].disk.Log, d.nodes[d.nodes[r].disk.Donor].disk.Log
	common := 0
	for common < min(len(own), len(donors)) && sameEntry(own[common], donors[common]) {
		common++
	}
	return common + 1
}
