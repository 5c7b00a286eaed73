package etcd

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/examples/etcd/model"
	"github.com/tlacover/tlacover/go/runner"
)

// voteless stores the term and the commit index, but not the vote.
type voteless struct{ *driver }

func (d voteless) Ready(i int) error {
	err := d.driver.Ready(i)
	d.nodes[i].diskState.Vote = 0
	return err
}

// commitless has a wire format whose author forgot a field.
type commitless struct{ *driver }

func (d commitless) Deliver(m model.MessagesKey) error {
	sent := d.take(m)
	sent.Commit = min(sent.Commit, 1)
	return d.nodes[int(sent.To)].settle(d.nodes[int(sent.To)].Step(sent))
}

// appendOnly takes an entry at an index that its disk has for a repeat, and skips it.
type appendOnly struct{ *driver }

func (d appendOnly) Ready(i int) error {
	stored := slices.Clone(d.nodes[i].diskLog)
	err := d.driver.Ready(i)
	copy(d.nodes[i].diskLog, stored)
	return err
}

func mustCatch(t *testing.T, err error, action, difference string) {
	t.Helper()
	var failure *runner.Failure
	if !errors.As(err, &failure) || !strings.HasPrefix(failure.Action, action) || !strings.Contains(strings.Join(failure.Differences, "\n"), difference) {
		t.Fatalf("want a mismatch at %s with %s, got %v", action, difference, err)
	}
	t.Log(failure)
}

func TestTheCoverCatchesALostVote(t *testing.T) {
	_, err := model.Replay(func(c model.Constants) voteless { return voteless{newDriver(c)} }, compared)
	mustCatch(t, err, "Crash(", "votedFor[")
}

func TestTheCoverCatchesALostCommitIndex(t *testing.T) {
	_, err := model.Replay(func(c model.Constants) commitless { return commitless{newDriver(c)} }, compared)
	mustCatch(t, err, "Deliver(", "commitIndex[")
}

// It takes two leaders, a log that is cut, and then a crash.
func TestExplorationCatchesAStaleEntry(t *testing.T) {
	_, err := model.TryExplore(func(c model.Constants) appendOnly { return appendOnly{newDriver(c)} }, compared)
	mustCatch(t, err, "Crash(", "log[")
}
