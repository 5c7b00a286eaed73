package networktest

import (
	"errors"
	"fmt"
	"slices"

	model "github.com/tlacover/tlacover/gms/internal/networkmodel"
	"github.com/tlacover/tlacover/gms/vr"
	"github.com/tlacover/tlacover/go/runner"
	"github.com/tlacover/tlacover/go/tla"
)

// Unobservable omits the variables that State cannot read. What a replica knows
// or withholds shows in what it sends, and each step compares that.
var Unobservable = runner.Omit(model.VarSetup, model.VarKnowledge, model.VarWithheld, model.VarNetwork, model.VarTimedOut)

// driver makes real replicas take the steps of the spec. It never builds a
// message: the spec's only picks one of those that the replicas have sent.
type driver struct {
	nodes   []node
	network []packet // without repeats; delivery does not remove one
	queries int
	state   model.State // a buffer for State
}

// NewDriver returns a driver whose replicas run with prevote, as a server's do.
func NewDriver(constants model.Constants) model.Driver {
	return &driver{nodes: make([]node, constants.ReplicasNumber)}
}

func (d *driver) Clone() model.Driver {
	nodes := make([]node, len(d.nodes))
	for id, n := range d.nodes {
		nodes[id] = n.clone()
	}
	return &driver{nodes: nodes, network: slices.Clone(d.network), queries: d.queries}
}

// Reset boots the replicas from the scenario's disks.
func (d *driver) Reset(initial model.State) error {
	d.network, d.queries = d.network[:0], initial.QueriesCount
	for id := range d.nodes {
		// A query takes one byte, as does an entry in a snapshot, so the spec's
		// window serves for both limits.
		window := initial.Setup.Window
		d.nodes[id] = node{
			config:   vr.Config{ID: id, Replicas: len(d.nodes), Window: window, WindowBytes: window},
			slowDisk: slices.Contains(initial.Setup.SlowDisks, id),
			disk:     storedState(initial.ReplicaState[id], initial.StoredDropped[id]),
		}
		if err := d.Crash(id, false, nil, false); err != nil {
			return err
		}
	}
	return nil
}

func (d *driver) Submit(r int, sent tla.Set[model.Message], restartsTimer bool) error {
	if err := d.nodes[r].replica.Submit([]byte{byte(d.queries)}); err != nil {
		return err
	}
	d.queries++
	return d.finish(r, sent, restartsTimer)
}

func (d *driver) RefuseQuery(r int) error {
	if err := d.nodes[r].replica.Submit([]byte{byte(d.queries)}); !errors.Is(err, vr.ErrNotLeader) {
		return fmt.Errorf("the query got %v, want %v", err, vr.ErrNotLeader)
	}
	return d.finish(r, nil, false)
}

func (d *driver) Receive(message model.Message, sent tla.Set[model.Message], restartsTimer bool) error {
	i := indexOf(d.network, message)
	if i < 0 {
		return fmt.Errorf("no replica has sent %s", describe(message))
	}
	if err := d.nodes[message.To].replica.Receive(d.network[i].real); err != nil {
		return err
	}
	return d.finish(message.To, sent, restartsTimer)
}

func (d *driver) Timeout(r int, sent tla.Set[model.Message], restartsTimer bool) error {
	d.nodes[r].replica.Timeout()
	return d.finish(r, sent, restartsTimer)
}

// Retransmit fires the timer twice, since the spec's step is a whole period in
// which nothing arrives.
func (d *driver) Retransmit(r int, sent tla.Set[model.Message], restartsTimer bool) error {
	d.nodes[r].replica.Retransmit()
	d.nodes[r].replica.Retransmit()
	return d.finish(r, sent, restartsTimer)
}

func (d *driver) Compact(r int, sent tla.Set[model.Message], restartsTimer bool) error {
	n := &d.nodes[r]
	if err := n.replica.Compact(len(n.applied), slices.Clone(n.applied)); err != nil {
		return err
	}
	return d.finish(r, sent, restartsTimer)
}

func (d *driver) Sync(r int, sent tla.Set[model.Message], restartsTimer bool) error {
	n := &d.nodes[r]
	if n.writing == nil {
		return errors.New("no write is in progress")
	}
	n.sync()
	return d.finish(r, sent, restartsTimer)
}

func (d *driver) Crash(r int, landed bool, sent tla.Set[model.Message], restartsTimer bool) error {
	if err := d.nodes[r].restart(landed); err != nil {
		return err
	}
	return d.finish(r, sent, restartsTimer)
}

// finish collects what a step has caused, and compares it with the spec's.
func (d *driver) finish(r int, sent []model.Message, restartsTimer bool) error {
	got, err := d.nodes[r].drain()
	if err != nil {
		return fmt.Errorf("replica %d %w", r, err)
	}
	if err := got.compare(sent, restartsTimer); err != nil {
		return err
	}
	for _, p := range got.sent {
		if indexOf(d.network, p.modelled) < 0 {
			d.network = append(d.network, p)
		}
	}
	return d.deliverForgotten()
}

// deliverForgotten tests the spec's reason for dropping a message from its
// network: that an addressee which has stored a later view ignores it.
func (d *driver) deliverForgotten() error {
	isForgotten := func(p packet) bool { return p.real.View < d.nodes[p.real.To].disk.View }
	for _, p := range d.network {
		if !isForgotten(p) {
			continue
		}
		n := &d.nodes[p.real.To]
		if err := n.replica.Receive(p.real); err != nil {
			return err
		}
		got, err := n.drain()
		if err == nil {
			err = got.compare(nil, false)
		}
		if err != nil {
			return fmt.Errorf("after the late %s: %w", describe(p.modelled), err)
		}
	}
	d.network = slices.DeleteFunc(d.network, isForgotten)
	return nil
}

// State reads every replica and every disk, not only those of the step.
func (d *driver) State() model.State {
	s := &d.state
	if s.Memory == nil {
		count := len(d.nodes)
		s.Memory, s.Writing = make([]model.Image, count), make([]tla.Optional[model.Image], count)
		s.ReplicaState, s.StoredDropped = make([]model.ReplicaState, count), make([]int, count)
	}
	s.QueriesCount = d.queries
	for id, n := range d.nodes {
		s.Memory[id] = imageOf(n.replica.State(), s.Memory[id].State.Log)
		disk := imageOf(n.disk, s.ReplicaState[id].Log)
		s.ReplicaState[id], s.StoredDropped[id] = disk.State, disk.Dropped
		s.Writing[id] = tla.Optional[model.Image]{}
		if n.writing != nil {
			s.Writing[id] = tla.Some(imageOf(*n.writing, nil))
		}
	}
	return *s
}
