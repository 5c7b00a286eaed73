package epochtest

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/tlacover/tlacover/gms/internal/codec"
	"github.com/tlacover/tlacover/gms/internal/pb"
	model "github.com/tlacover/tlacover/gms/internal/testing/bindings/epochmodel"
	"github.com/tlacover/tlacover/gms/vr"
	"github.com/tlacover/tlacover/go/runner"
	"github.com/tlacover/tlacover/go/tla"
)

// Options omits the spec's history and bounds, and the floor, which shows in what reads answer.
var Options = []runner.Option{runner.Strict(), runner.Omit(model.VarFloor, model.VarUsed, model.VarLatest), runner.Refuses(model.ActionPut)}

// driver makes real nodes take the spec's steps. Each step fires some timers,
// and chooses which of the messages that follow arrive.
type driver struct {
	cluster
	writes uint64
}

// NewDriver returns a driver with no nodes yet.
func NewDriver(model.Constants) model.Driver { return &driver{} }

func (d *driver) Reset(initial model.State) error {
	d.writes = 0
	return d.reset(len(initial.Node))
}

func (d *driver) Put(r int) error {
	next := d.writes + 1
	id := d.request(r, &pb.Command{Op: pb.Command_PUT, Session: 1, Sequence: next, Key: key, Value: strconv.AppendUint(nil, next, 10)})
	if err := d.exchange(nothing); err != nil {
		return err
	} else if reply := d.replies[id]; reply.GetNotLeader() != nil {
		return fmt.Errorf("%w: {%v}", runner.ErrRefused, reply)
	}
	d.writes = next
	return nil
}

// change asks twice, since a leader first wants to hear from the next members.
func (d *driver) change(r int, next *pb.Members) (*pb.Response, error) {
	for tries := 1; ; tries++ {
		id := d.request(r, &pb.Command{Op: pb.Command_CHANGE_MEMBERS, Members: next})
		if err := d.exchange(isMarkOrEcho); err != nil || tries == 2 || d.replies[id].GetUnready() == "" {
			return d.replies[id], err
		}
	}
}

func (d *driver) nextMembers(r int, leaves []int) *pb.Members {
	now := d.Nodes[r].Members()
	return &pb.Members{Epoch: now.Epoch + 1, NextId: now.NextId, Members: slices.DeleteFunc(slices.Clone(now.Members), func(m *pb.Members_Member) bool {
		return slices.Contains(leaves, int(m.Id))
	})}
}

func added(id uint32) *pb.Members_Member {
	return &pb.Members_Member{Id: id, Address: fmt.Sprint("added", id), Token: token}
}

func (d *driver) Propose(r int, leaves tla.Set[int], adds bool) error {
	next := d.nextMembers(r, leaves)
	if adds {
		next.Members, next.NextId = append(next.Members, added(next.NextId)), next.NextId+1
	}
	reply, err := d.change(r, next)
	if reply != nil {
		return fmt.Errorf("the change got {%v}", reply)
	}
	return err
}

// ProposeUsedId tries a replica that lost its disk under the last id that was given out.
func (d *driver) ProposeUsedId(r int) error {
	used := d.Nodes[r].Members().NextId - 1
	next, newcomer := d.nextMembers(r, []int{int(used)}), added(used)
	newcomer.Token++
	next.Members = append(next.Members, newcomer)
	reply, err := d.change(r, next)
	if err == nil && reply.GetInvalid() == "" {
		return fmt.Errorf("a used id got {%v}", reply)
	}
	return err
}

func (d *driver) Get(r int, reachable tla.Set[int], want int) error {
	id := d.request(r, &pb.Command{Op: pb.Command_GET, Key: key})
	carries := func(m message) bool {
		return m.among(reachable...) && (isMarkOrEcho(m) || m.note().GetAskIndex() != nil || m.note().GetIndex() != nil)
	}
	err := d.exchange(carries)
	// An earlier read may have left a round unanswered, at r or at its leader.
	for tries := 0; tries < 2 && err == nil && d.replies[id] == nil; tries++ {
		d.retransmit(reachable...)
		err = d.exchange(carries)
	}
	got := -1
	if result := d.replies[id].GetResult(); result != nil {
		got = valueOf(result.Value)
	}
	if err == nil && got != want {
		return fmt.Errorf("the read got %d, want %d (-1 is no answer)", got, want)
	}
	return err
}

// Replicate needs four rounds of the timer: for the mark's echo, for the leader to see that
// the backup has stalled, for the resend, and for the commit number. It drops the
// acknowledgements, which would commit the entries.
func (d *driver) Replicate(l, b int) (err error) {
	// Without a view block, only an acknowledgement tells the leader that the backup
	// holds the epoch's start. This is the backup's first, arriving late.
	if s := d.Nodes[l].State(); s.View == 0 {
		first := codec.InEpoch{Body: vr.PrepareOK{Position: s.Snapshot.Last.Position}, Epoch: d.epochOf(l)}
		err = d.Deliver(vr.Message{From: b, To: l, Body: first})
	}
	for round := 0; round < 4 && err == nil; round++ {
		d.retransmit(l)
		err = d.exchange(func(m message) bool { return m.among(l, b) && !is[vr.PrepareOK](m) })
	}
	return err
}

func (d *driver) Commit(l int, quorum tla.Set[int]) error {
	d.retransmit(l)
	heard := map[int]bool{}
	return d.exchange(func(m message) bool {
		// A waiting read makes the leader send its new commit number too, which is another step.
		isHeartbeat := is[vr.Commit](m) && !heard[m.To]
		heard[m.To] = heard[m.To] || isHeartbeat
		return m.among(quorum...) && (isHeartbeat || is[vr.PrepareOK](m))
	})
}

func (d *driver) Elect(_ int, quorum tla.Set[int]) error {
	for _, r := range quorum {
		d.Nodes[r].Timeout()
	}
	return d.exchange(func(m message) bool { return m.among(quorum...) && m.note() == nil && !is[vr.StartView](m) })
}

// Restart lowers the commit number as far as a crash can, since a write that only raises it is
// not synced.
func (d *driver) Restart(r int) error {
	stored := d.Disks[r].Stored
	stored.Commit = stored.Snapshot.Last.Position
	return errors.Join(d.Boot(r, stored), d.exchange(nothing))
}

func (d *driver) CatchUp(r, source int) error {
	d.retransmit(r, source)
	d.Nodes[r].Timeout()
	return d.exchange(func(m message) bool { return m.among(r, source) && m.epoch != d.epochOf(m.To) })
}

func (d *driver) Disturb(r int) error {
	d.retransmit(r, r)
	return d.exchange(func(m message) bool { return m.From == r && m.epoch < d.epochOf(m.To) })
}

func (d *driver) AskToStop(r int, want bool) error {
	d.retransmit(r)
	err := d.exchange(isMarkOrEcho)
	if got := d.Nodes[r].MayStop(); err == nil && got != want {
		return fmt.Errorf("may it stop: %t, want %t", got, want)
	}
	return err
}
