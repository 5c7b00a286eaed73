package etcdraft

import (
	"errors"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/examples/etcdraft/model"
	"github.com/tlacover/tlacover/go/runner"
	"go.etcd.io/raft/v3/raftpb"
)

// An appendOnlyStorage takes an entry at an index that it has for a repeat, and skips it.
type appendOnlyStorage struct{ storage }

func (s appendOnlyStorage) save(state raftpb.HardState, entries []raftpb.Entry) error {
	last, err := s.LastIndex()
	if err != nil {
		return err
	}
	for len(entries) > 0 && entries[0].Index <= last {
		entries = entries[1:]
	}
	return s.storage.save(state, entries)
}

// A votelessStorage keeps the term and the commit index, but not the vote.
type votelessStorage struct{ storage }

func (s votelessStorage) save(state raftpb.HardState, entries []raftpb.Entry) error {
	state.Vote = 0
	return s.storage.save(state, entries)
}

func wrapStorage(d *driver, wrap func(storage) storage) {
	sound := d.newStorage
	d.newStorage = func() storage { return wrap(sound()) }
}

// dropCommit gives the transport a wire format of its own, whose author forgot a field.
func dropCommit(d *driver) {
	d.send = func(to uint64, packet []byte) {
		var m raftpb.Message
		check(m.Unmarshal(packet))
		m.Commit = 0
		packet, err := m.Marshal()
		check(err)
		d.post(to, packet)
	}
}

func TestSeededBugsAreCaught(t *testing.T) {
	for _, bug := range []struct {
		name               string
		seed               func(*driver)
		action, difference string
	}{
		{
			// That this is caught also shows that the model reaches a second leader, and an overwritten entry.
			name:       "the storage keeps a conflicting entry",
			seed:       func(d *driver) { wrapStorage(d, func(s storage) storage { return appendOnlyStorage{s} }) },
			action:     "Deliver(",
			difference: ".log[1].term: want 2, got 1",
		},
		{
			name:       "the storage forgets the vote",
			seed:       func(d *driver) { wrapStorage(d, func(s storage) storage { return votelessStorage{s} }) },
			action:     "Restart(",
			difference: ".vote: want",
		},
		{
			name:       "the transport drops the commit index",
			seed:       dropCommit,
			action:     "Deliver(",
			difference: "network: ",
		},
	} {
		t.Run(bug.name, func(t *testing.T) {
			_, err := model.Replay(func(c model.Constants) *driver {
				d := newDriver(c)
				bug.seed(d)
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
