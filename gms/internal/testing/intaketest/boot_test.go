package intaketest

//go:generate go run ../../../../go/cmd/tlacover cover ../../../../specs/vr/intake/Boot.tla --result answer -o Boot.cover
//go:generate go run ../../../../go/cmd/tlacover gen Boot.cover --package bootmodel -o ../bindings/bootmodel

import (
	"fmt"
	"testing"

	model "github.com/tlacover/tlacover/gms/internal/testing/bindings/bootmodel"
	"github.com/tlacover/tlacover/gms/vr"
	"github.com/tlacover/tlacover/go/runner"
)

type bootDriver struct {
	replica   *vr.Replica
	isWriting bool
}

func (d *bootDriver) Reset(initial model.State) error {
	d.isWriting = false
	if started, _ := d.Start(initial.Config, initial.Disk); !started {
		return fmt.Errorf("no replica starts from %+v", initial)
	}
	return nil
}

func (d *bootDriver) Start(c model.Config, disk model.Disk) (bool, error) {
	stored := vr.State{
		Header:   vr.Header{Status: vr.Status(disk.Status), View: disk.View, Commit: disk.Commit, Downloading: disk.Downloading, Donor: disk.Donor},
		Snapshot: vr.Snapshot{Last: vr.Viewstamp{View: disk.Snapshot.View, Position: disk.Snapshot.Position}},
	}
	if disk.Snapshot.HasData {
		stored.Snapshot.Data = []byte{0}
	}
	for _, view := range disk.Log {
		stored.Log = append(stored.Log, vr.Entry{View: view})
	}
	replica, err := vr.New(vr.Config{ID: c.Id, Replicas: c.Replicas, Window: c.Window, WindowBytes: c.WindowBytes}, stored)
	if err == nil {
		d.replica = replica
	}
	return err == nil, nil
}

func (d *bootDriver) Submit() (bool, error) {
	err := d.replica.Submit([]byte{0})
	return d.restartsTimer(), err
}

func (d *bootDriver) Timeout() (bool, error) {
	d.replica.Timeout()
	return d.restartsTimer(), nil
}

func (d *bootDriver) Retransmit() (bool, error) {
	d.replica.Retransmit()
	return d.restartsTimer(), nil
}

func (d *bootDriver) Stored() (_ bool, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w: %v", runner.ErrRefused, cause)
		}
	}()
	d.replica.Stored()
	d.isWriting = false
	return d.restartsTimer(), nil
}

func (d *bootDriver) restartsTimer() bool {
	out := d.replica.Output()
	d.isWriting = d.isWriting || out.Write != nil
	return out.RestartViewTimer
}

func (d *bootDriver) State() model.State {
	s := d.replica.State()
	disk := model.Disk{
		Status: int(s.Status), View: s.View, Commit: s.Commit, Downloading: s.Downloading, Donor: s.Donor,
		Snapshot: model.Snapshot{View: s.Snapshot.Last.View, Position: s.Snapshot.Last.Position, HasData: len(s.Snapshot.Data) > 0},
	}
	for _, entry := range s.Log {
		disk.Log = append(disk.Log, entry.View)
	}
	return model.State{Disk: disk, IsWriting: d.isWriting}
}

func TestModelOfBoot(t *testing.T) {
	model.Run(t, func(model.Constants) *bootDriver { return &bootDriver{} }, runner.Omit(model.VarConfig), runner.Refuses(model.ActionStored), runner.Strict())
}
