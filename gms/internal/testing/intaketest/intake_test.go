// Package intaketest tests one replica of gms/vr against any input, as specs/vr/intake describes it.
package intaketest

//go:generate go run ../../../../go/cmd/tlacover cover ../../../../specs/vr/intake/Intake.tla --lib ../../../../specs/vr --lib ../../../../specs/vr/network --result output -o Intake.cover
//go:generate go run ../../../../go/cmd/tlacover gen Intake.cover --package intakemodel -o ../bindings/intakemodel

import (
	"errors"
	"fmt"
	"testing"

	model "github.com/tlacover/tlacover/gms/internal/testing/bindings/intakemodel"
	"github.com/tlacover/tlacover/gms/vr"
	"github.com/tlacover/tlacover/go/runner"
)

// self is the spec's Self.
const self = 1

type driver struct {
	codec
	replicas int
	replica  *vr.Replica
	query    int
}

func (d *driver) Reset(initial model.State) (err error) {
	d.codec, d.query = codec{initial.Limits.QuerySize}, initial.QueriesCount
	config := vr.Config{ID: self, Replicas: d.replicas, Window: initial.Limits.Entries, WindowBytes: initial.Limits.Bytes}
	d.replica, err = vr.New(config, d.stored(initial.ReplicaState, initial.Dropped))
	if err == nil {
		d.drain()
	}
	return err
}

// drain lands every write.
func (d *driver) drain() (output model.Output) {
	for {
		out := d.replica.Output()
		output.RestartsTimer = output.RestartsTimer || out.RestartViewTimer
		for _, m := range out.Messages {
			output.Sent = append(output.Sent, model.Message{From: m.From, To: m.To, View: m.View, Body: modelledBody(m.Body)})
		}
		if out.Write == nil {
			return output
		}
		d.replica.Stored()
	}
}

func (d *driver) Receive(m model.Message) (model.Output, error) {
	err := d.replica.Receive(vr.Message{From: m.From, To: m.To, View: m.View, Body: d.body(m.Body)})
	output := d.drain()
	output.IsRejected = err != nil
	return output, nil
}

func (d *driver) Submit() (model.Output, error) {
	err := d.replica.Submit(d.bytesOf(d.query))
	if errors.Is(err, vr.ErrNotLeader) || errors.Is(err, vr.ErrBusy) {
		return model.Output{}, fmt.Errorf("%w: %w", runner.ErrRefused, err)
	}
	return d.drain(), err
}

func (d *driver) Compact(position int) (model.Output, error) {
	log := d.State().ReplicaState.Log
	if err := d.replica.Compact(position, snapshotData(log[:min(position, len(log))])); err != nil {
		return model.Output{}, fmt.Errorf("%w: %w", runner.ErrRefused, err)
	}
	return d.drain(), nil
}

func (d *driver) Timeout() (model.Output, error) {
	d.replica.Timeout()
	return d.drain(), nil
}

func (d *driver) Tick() (model.Output, error) {
	d.replica.Retransmit()
	return d.drain(), nil
}

func (d *driver) State() model.State {
	s := d.replica.State()
	state := model.ReplicaState{
		Status: statuses[s.Status], Log: blocksOf(s.Snapshot.Data), ViewNumber: s.View, CommitNumber: s.Commit,
		ReceivedStartViewChangeQuorum: s.StartViewChangeQuorum,
	}
	state.DownloadingFrom.Value, state.DownloadingFrom.Valid = s.Donor, s.Downloading
	for _, entry := range s.Log {
		state.Log = append(state.Log, blockOf(entry))
	}
	return model.State{ReplicaState: state, Dropped: s.Snapshot.Last.Position}
}

func (d *driver) Clone() *driver {
	clone := *d
	clone.replica = d.replica.Clone()
	return &clone
}

// What a replica knows but does not store shows in what it sends.
var unobservable = runner.Omit(model.VarKnows, model.VarLimits, model.VarHasMoved, model.VarAwaited, model.VarEvents, model.VarQueriesCount)

func TestModelOfIntake(t *testing.T) {
	model.Run(t, func(c model.Constants) *driver { return &driver{replicas: c.ReplicasNumber} },
		unobservable, runner.Refuses(model.ActionSubmit, model.ActionCompact), runner.Strict())
}
