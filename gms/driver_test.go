package gms

import (
	"strconv"

	"github.com/tlacover/tlacover/gms/internal/testing/bindings/model"
	"github.com/tlacover/tlacover/gms/internal/testing/memcluster"
	"github.com/tlacover/tlacover/gms/vr"
	"github.com/tlacover/tlacover/go/tla"
)

// driver makes real replicas take the steps of the spec. It never builds a
// message: each action finds the one that a replica has sent. Delivery leaves
// that in the network, and each write lands at once.
type driver struct {
	memcluster.Cluster[*memcluster.Core]
	replicas  int
	fault     fault
	queries   int          // that a replica has accepted
	delivered []vr.Message // during the current step
	state     model.State  // a buffer for State
}

func (d *driver) stored(id int) *vr.State { return &d.Disks[id].Stored }

// WithEchoes returns a driver that, after each step, delivers the step's messages
// again, and all that were sent to its replica in views that it has left. None
// of them may change anything.
func WithEchoes(constants model.Constants) model.Driver { return newDriver(constants, echoes) }

// WithRestarts returns a driver that, after each step, replaces the step's
// replica with a new one booted from its disk.
func WithRestarts(constants model.Constants) model.Driver { return newDriver(constants, restarts) }

func newDriver(constants model.Constants, f fault) *driver {
	cluster := memcluster.OfCores(vr.Config{Replicas: constants.ReplicasNumber, WithoutPrevote: true})
	cluster.Output = truthfulOutput
	return &driver{Cluster: cluster, replicas: constants.ReplicasNumber, fault: f}
}

// Clone lets the runner take a prefix that several paths share only once.
func (d *driver) Clone() model.Driver {
	return &driver{Cluster: memcluster.Clone(&d.Cluster), replicas: d.replicas, fault: d.fault, queries: d.queries}
}

// Reset is a first boot, which has to give the spec's only initial state.
func (d *driver) Reset(model.State) error {
	d.queries, d.delivered = 0, d.delivered[:0]
	return d.Cluster.Reset(make([]vr.State, d.replicas)...)
}

func (d *driver) ReceiveClientQuery(r int) error {
	if err := d.Nodes[r].Submit([]byte(strconv.Itoa(d.queries))); err != nil {
		return err
	}
	d.queries++
	return d.endStep(r, d.Drain(r))
}

func (d *driver) ReceivePrepare(r int) error {
	backup := d.stored(r)
	way := route{backup.View % d.replicas, r, backup.View}
	leader, next := d.stored(way.from), len(backup.Log)+1
	if next > len(leader.Log) {
		if err := d.retransmit(way.from); err != nil {
			return err
		}
		return d.endStep(r, deliver[vr.Commit](d, way, nil))
	}

	// The timer may refresh a Prepare's commit number, but must not make up for
	// a Prepare that was never sent.
	isNext := func(p vr.Prepare) bool { return p.Position == next }
	m, ok := find(d.InFlight, way, isNext)
	if !ok {
		return missing[vr.Prepare](way)
	}
	if m.Body.(vr.Prepare).Commit != leader.Commit {
		if err := d.retransmit(way.from); err != nil {
			return err
		}
	}
	return d.endStep(r, deliver(d, way, isNext))
}

// retransmit fires the timer twice, since only a backup that has stalled from
// one heartbeat to the next is sent its Prepares again.
func (d *driver) retransmit(r int) error {
	d.Nodes[r].Retransmit()
	d.Nodes[r].Retransmit()
	return d.Drain(r)
}

func (d *driver) ReceivePrepareOKQuorum(r int, quorum tla.Set[int], position int) error {
	acknowledges := func(ok vr.PrepareOK) bool { return ok.Position == position }
	return d.endStep(r, deliverQuorum(d, r, quorum, acknowledges))
}

func (d *driver) TimeoutStartViewChange(r int) error {
	d.Nodes[r].Timeout()
	return d.endStep(r, d.Drain(r))
}

func (d *driver) ReceiveStartViewChangeQuorum(r int, quorum tla.Set[int]) error {
	return d.endStep(r, deliverQuorum[vr.StartViewChange](d, r, quorum, nil))
}

func (d *driver) ReceiveDoViewChangeQuorum(r int, quorum tla.Set[int]) error {
	return d.endStep(r, deliverQuorum[vr.DoViewChange](d, r, quorum, nil))
}

func (d *driver) ReceiveStartView(r, view int) error {
	return d.endStep(r, deliver[vr.StartView](d, route{view % d.replicas, r, view}, nil))
}

// ReceiveStartDownload changes no state, so it checks the chunks instead.
func (d *driver) ReceiveStartDownload(r, requester int) error {
	view, sent := d.stored(r).View, len(d.InFlight)
	if err := deliver[vr.StartDownload](d, route{requester, r, view}, nil); err != nil {
		return err
	}
	back := route{r, requester, view}
	for position := d.firstMissing(requester); position <= downloadEnd(*d.stored(r), view%d.replicas == r); position++ {
		if _, ok := find(d.InFlight[sent:], back, chunkAt(position)); !ok {
			return missing[vr.DownloadChunk](back)
		}
	}
	return d.endStep(r, nil)
}

func (d *driver) ReceiveDownloadChunkLeader(r int) error { return d.receiveChunk(r) }

func (d *driver) ReceiveDownloadChunkSecondary(r int) error { return d.receiveChunk(r) }

func (d *driver) receiveChunk(r int) error {
	way := route{d.stored(r).Donor, r, d.stored(r).View}
	// ReceiveStartDownload is a self-loop, so a path need not have taken it.
	if _, served := find[vr.DownloadChunk](d.InFlight, way, nil); !served {
		if err := d.ReceiveStartDownload(way.from, r); err != nil {
			return err
		}
	}
	return d.endStep(r, deliver(d, way, chunkAt(d.firstMissing(r))))
}

func chunkAt(position int) func(vr.DownloadChunk) bool {
	return func(c vr.DownloadChunk) bool { return c.Previous.Position+1 == position }
}

// firstMissing returns the first position at which r's log is not its donor's.
func (d *driver) firstMissing(r int) int {
	own, donors := d.stored(r).Log, d.stored(d.stored(r).Donor).Log
	common := 0
	for common < min(len(own), len(donors)) && memcluster.SameEntry(own[common], donors[common]) {
		common++
	}
	return common + 1
}
