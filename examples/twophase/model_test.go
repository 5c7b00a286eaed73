package twophase

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/examples/twophase/model"
	"github.com/tlacover/tlacover/go/runner"
)

//go:generate go run ../../go/cmd/tlacover cover TwoPhase.tla -o TwoPhase.cover
//go:generate go run ../../go/cmd/tlacover gen TwoPhase.cover --package model -o model

// The one transaction writes this to every shard.
const (
	tx         txID = 7
	key, value      = "key", "value"
)

var kinds = [...]model.Kind{
	kindPrepare: model.KindPrepare,
	kindYes:     model.KindYes,
	kindNo:      model.KindNo,
	kindCommit:  model.KindCommit,
	kindAbort:   model.KindAbort,
}

type memoryJournal []record

func (j *memoryJournal) append(r record) error { *j = append(*j, r); return nil }
func (j *memoryJournal) records() []record     { return *j }

type driver struct {
	newJournal  func() journal
	coordinator *coordinator
	shards      []*shard
	sent        []message
}

func newDriver(c model.Constants) *driver {
	return &driver{
		newJournal: func() journal { return new(memoryJournal) },
		shards:     make([]*shard, c.Shards),
	}
}

func (d *driver) send(m message) {
	if !slices.Contains(d.sent, m) {
		d.sent = append(d.sent, m)
	}
}

func (d *driver) Reset(model.State) (err error) {
	d.sent = nil
	for id := range d.shards {
		d.shards[id] = openShard(id, d.newJournal(), d.send)
		d.shards[id].stage(tx, map[string]string{key: value})
	}
	d.coordinator, err = openCoordinator(d.newJournal(), d.send)
	return err
}

func (d *driver) Begin() error {
	var ids []int
	for _, s := range d.shards {
		ids = append(ids, s.id)
	}
	return d.coordinator.begin(tx, ids)
}

func (d *driver) Timeout() error { return d.coordinator.abort(tx) }

func (d *driver) RestartCoordinator() (err error) {
	d.coordinator, err = openCoordinator(d.coordinator.journal, d.send)
	return err
}

func (d *driver) RestartShard(id int) error {
	d.shards[id] = openShard(id, d.shards[id].journal, d.send)
	return nil
}

func (d *driver) ReceiveVote(m model.Message) error {
	return d.deliver(m, d.coordinator.receive)
}

func (d *driver) ReceivePrepare(m model.Message) error {
	return d.deliver(m, d.shards[m.Shard].receive)
}

func (d *driver) ReceiveDecision(m model.Message) error {
	return d.deliver(m, d.shards[m.Shard].receive)
}

// deliver hands over the message that the code sent, not one made from the spec's.
func (d *driver) deliver(want model.Message, receive func(message) error) error {
	for _, m := range d.sent {
		if abstract(m) == want {
			return receive(m)
		}
	}
	return fmt.Errorf("%+v was never sent", want)
}

func abstract(m message) model.Message { return model.Message{Kind: kinds[m.kind], Shard: m.shard} }

func (d *driver) State() model.State {
	state := model.State{Phase: model.PhaseIdle}
	if p := d.coordinator.voting[tx]; p != nil {
		state.Phase = model.PhaseVoting
		for _, id := range p.shards {
			if !slices.Contains(p.awaited, id) {
				state.Ready = append(state.Ready, id)
			}
		}
	}
	switch d.coordinator.outcomes[tx] {
	case kindCommit:
		state.Phase = model.PhaseCommitted
	case kindAbort:
		state.Phase = model.PhaseAborted
	}
	for _, s := range d.shards {
		state.Status = append(state.Status, status(s))
	}
	for _, m := range d.sent {
		state.Sent = append(state.Sent, abstract(m))
	}
	return state
}

// status looks at where the write is, so "Committed" means that a reader would see it.
func status(s *shard) model.Status {
	switch value {
	case s.data[key]:
		return model.StatusCommitted
	case s.prepared[tx][key]:
		return model.StatusPrepared
	case s.staged[tx][key]:
		return model.StatusWorking
	}
	return model.StatusAborted
}

func TestModel(t *testing.T) { model.Run(t, newDriver, runner.Strict()) }

// A lossyJournal acknowledges some records without keeping them.
type lossyJournal struct {
	memoryJournal
	loses func(record) bool
}

func (j *lossyJournal) append(r record) error {
	if j.loses(r) {
		return nil
	}
	return j.memoryJournal.append(r)
}

func TestLostRecordsAreCaught(t *testing.T) {
	for _, bug := range []struct {
		name               string
		loses              func(record) bool
		action, difference string
	}{
		{
			name:       "a shard votes yes before its writes are durable",
			loses:      func(r record) bool { return r.writes != nil },
			action:     "RestartShard(",
			difference: `got "Aborted"`,
		},
		{
			name:       "a commit is announced before it is durable",
			loses:      func(r record) bool { return r.kind == kindCommit },
			action:     "Restart",
			difference: `want "Committed"`,
		},
	} {
		t.Run(bug.name, func(t *testing.T) {
			_, err := model.Replay(func(c model.Constants) *driver {
				d := newDriver(c)
				d.newJournal = func() journal { return &lossyJournal{loses: bug.loses} }
				return d
			})
			var failure *runner.Failure
			if !errors.As(err, &failure) || !strings.HasPrefix(failure.Action, bug.action) ||
				!strings.Contains(strings.Join(failure.Differences, "\n"), bug.difference) {
				t.Fatalf("want a mismatch at %s with %s, got %v", bug.action, bug.difference, err)
			}
			t.Log(failure)
		})
	}
}
