package networktest

import (
	"errors"
	"fmt"
	"slices"

	model "github.com/tlacover/tlacover/gms/internal/testing/bindings/networkmodel"
	"github.com/tlacover/tlacover/gms/internal/testing/memcluster"
	"github.com/tlacover/tlacover/gms/vr"
	"github.com/tlacover/tlacover/go/runner"
	"github.com/tlacover/tlacover/go/tla"
)

// Unobservable omits the variables that State cannot read. What a replica knows
// or withholds shows in what it sends, and each step compares that.
var Unobservable = runner.Omit(model.VarSetup, model.VarKnowledge, model.VarWithheld, model.VarNetwork, model.VarTimedOut)

// driver makes real replicas take the steps of the spec. It never builds a
// message: the spec's only picks one of those that the replicas have sent.
// The network holds each message once, and delivery does not remove it.
type driver struct {
	memcluster.Cluster[*memcluster.Core]
	slowDisks []int // on which a write lasts until Sync
	queries   int
	state     model.State // a buffer for State
}

// NewDriver returns a driver whose replicas run with prevote, as a server's do.
func NewDriver(model.Constants) model.Driver { return &driver{} }

func (d *driver) Clone() model.Driver {
	return &driver{Cluster: memcluster.Clone(&d.Cluster), slowDisks: d.slowDisks, queries: d.queries}
}

// Reset boots the replicas from the scenario's disks.
func (d *driver) Reset(initial model.State) error {
	d.slowDisks, d.queries = slices.Clone(initial.Setup.SlowDisks), initial.QueriesCount
	var disks []vr.State
	for id, state := range initial.ReplicaState {
		disks = append(disks, storedState(state, initial.StoredDropped[id]))
	}
	// A query takes one byte, as does an entry in a snapshot, so the spec's
	// window serves for both limits.
	window := initial.Setup.Window
	d.Cluster = memcluster.OfCores(vr.Config{Replicas: len(disks), Window: window, WindowBytes: window})
	err := d.Cluster.Reset(disks...)
	for id := 0; err == nil && id < len(disks); id++ {
		err = d.finish(id, nil, nil, false)
	}
	return err
}

func (d *driver) Submit(r int, sent tla.Set[model.Message], restartsTimer bool) error {
	err := d.Nodes[r].Submit([]byte{byte(d.queries)})
	d.queries++
	return d.finish(r, err, sent, restartsTimer)
}

func (d *driver) RefuseQuery(r int) error {
	if err := d.Nodes[r].Submit([]byte{byte(d.queries)}); !errors.Is(err, vr.ErrNotLeader) {
		return fmt.Errorf("the query got %v, want %v", err, vr.ErrNotLeader)
	}
	return d.finish(r, nil, nil, false)
}

func (d *driver) Receive(message model.Message, sent tla.Set[model.Message], restartsTimer bool) error {
	i := indexOf(d.InFlight, message)
	if i < 0 {
		return fmt.Errorf("no replica has sent %s", describe(message))
	}
	return d.finish(message.To, d.Deliver(d.InFlight[i]), sent, restartsTimer)
}

func (d *driver) Timeout(r int, sent tla.Set[model.Message], restartsTimer bool) error {
	d.Nodes[r].Timeout()
	return d.finish(r, nil, sent, restartsTimer)
}

// Retransmit fires the timer twice, since the spec's step is a whole period in
// which nothing arrives.
func (d *driver) Retransmit(r int, sent tla.Set[model.Message], restartsTimer bool) error {
	d.Nodes[r].Retransmit()
	d.Nodes[r].Retransmit()
	return d.finish(r, nil, sent, restartsTimer)
}

func (d *driver) Compact(r int, sent tla.Set[model.Message], restartsTimer bool) error {
	n := d.Nodes[r]
	err := n.Compact(n.Position(), appendEncoded(slices.Clone(n.Restored.Data), n.Applied))
	return d.finish(r, err, sent, restartsTimer)
}

func (d *driver) Sync(r int, sent tla.Set[model.Message], restartsTimer bool) error {
	return d.finish(r, d.Cluster.Sync(r), sent, restartsTimer)
}

func (d *driver) Crash(r int, landed bool, sent tla.Set[model.Message], restartsTimer bool) error {
	return d.finish(r, d.Restart(r, landed), sent, restartsTimer)
}

// expect compares what an event has caused with the spec's, unless the event failed.
func (d *driver) expect(r int, eventErr error, sent []model.Message, restartsTimer bool) error {
	if eventErr != nil {
		return eventErr
	}
	collect, known := d.Drain, len(d.InFlight)
	if slices.Contains(d.slowDisks, r) {
		collect = d.Collect
	}
	d.Nodes[r].TimerRestarted = false
	if err := collect(r); err != nil {
		return err
	}
	got := d.InFlight[known:]
	if err := compare(got, sent, d.Nodes[r].TimerRestarted, restartsTimer); err != nil {
		return err
	}
	d.InFlight = d.InFlight[:known]
	for _, m := range got {
		if indexOf(d.InFlight, modelled(m)) < 0 {
			d.InFlight = append(d.InFlight, m)
		}
	}
	return nil
}

// finish ends each step. It also tests the spec's reason for dropping a message
// from its network: that an addressee which has stored a later view ignores it.
func (d *driver) finish(r int, eventErr error, sent []model.Message, restartsTimer bool) error {
	if err := d.expect(r, eventErr, sent, restartsTimer); err != nil {
		return err
	}
	isForgotten := func(m vr.Message) bool { return m.View < d.Disks[m.To].Stored.View }
	for _, m := range d.InFlight {
		if !isForgotten(m) {
			continue
		}
		if err := d.expect(m.To, d.Deliver(m), nil, false); err != nil {
			return fmt.Errorf("after the late %s: %w", describe(modelled(m)), err)
		}
	}
	d.InFlight = slices.DeleteFunc(d.InFlight, isForgotten)
	return nil
}

// State reads every replica and every disk, not only those of the step.
func (d *driver) State() model.State {
	s := &d.state
	if s.Memory == nil {
		count := len(d.Nodes)
		s.Memory, s.Writing = make([]model.Image, count), make([]tla.Optional[model.Image], count)
		s.ReplicaState, s.StoredDropped = make([]model.ReplicaState, count), make([]int, count)
	}
	s.QueriesCount = d.queries
	for id, n := range d.Nodes {
		s.Memory[id] = imageOf(n.State(), s.Memory[id].State.Log)
		disk := imageOf(d.Disks[id].Stored, s.ReplicaState[id].Log)
		s.ReplicaState[id], s.StoredDropped[id] = disk.State, disk.Dropped
		s.Writing[id] = tla.Optional[model.Image]{}
		if d.Disks[id].Write != nil {
			s.Writing[id] = tla.Some(imageOf(d.Disks[id].Written(), nil))
		}
	}
	return *s
}
