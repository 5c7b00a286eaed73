package networktest

import (
	"bytes"
	"fmt"
	"testing"

	model "github.com/tlacover/tlacover/gms/internal/testing/bindings/networkmodel"
	"github.com/tlacover/tlacover/gms/vr"
	"github.com/tlacover/tlacover/go/runner"
	"github.com/tlacover/tlacover/go/tla"
)

// TestModelFacts fails if a change to the spec or its scenarios leaves the real
// replicas short of a situation that the model is there to reach. It takes every
// path from Reset, so it also shows that the driver does not owe its pass to Clone.
func TestModelFacts(t *testing.T) {
	c := factCounter{seen: map[string]int{}}
	result, err := model.Replay(func(constants model.Constants) *factCounter {
		c.driver = NewDriver(constants).(*driver)
		return &c
	}, Unobservable, runner.Workers(1), runner.WithoutCloning())
	if err != nil {
		t.Fatal(err)
	}
	if result.Edges < 100_000 || result.Edges != result.TotalEdges {
		t.Errorf("%v, want all of at least 100,000", result)
	}
	wanted := []string{
		backupTruncates, leaderTruncates, outlivesSendersView, tooLate, overtakes, repeats,
		refusedPrevote, decidingPrevote, joinsLaterView, refusedAfterTimeout, downloadCancelled,
		backupInstalls, leaderInstalls, snapshotReplacesConflict,
		crashLosesEntry, crashLosesView, crashLosesSnapshot, crashAfterLanding,
	}
	for _, body := range []model.Body{
		model.Prepare{}, model.PrepareOK{}, model.Commit{}, model.Prevote{}, model.StartViewChange{},
		model.DoViewChange{}, model.StartView{}, model.StartDownload{}, model.DownloadChunk{},
		model.SnapshotOffer{}, model.SnapshotRequest{}, model.SnapshotChunk{},
	} {
		wanted = append(wanted, arrives(body))
	}
	for _, fact := range wanted {
		t.Logf("%7d steps: %s", c.seen[fact], fact)
		if c.seen[fact] == 0 {
			t.Errorf("never happens: %s", fact)
		}
	}
}

const (
	backupTruncates          = "a backup cuts its log"
	leaderTruncates          = "a new leader cuts its log"
	outlivesSendersView      = "a message changes a log after its sender has left the view"
	tooLate                  = "a message arrives after its addressee has left the view"
	overtakes                = "a Prepare overtakes the one before it"
	repeats                  = "a Prepare arrives again"
	refusedPrevote           = "a replica that has not timed out refuses a prevote"
	decidingPrevote          = "a prevote ends a view"
	joinsLaterView           = "a prevote brings a replica into the sender's later view"
	refusedAfterTimeout      = "a leader that has timed out refuses a query"
	downloadCancelled        = "a view change cancels a download"
	backupInstalls           = "a backup installs a snapshot"
	leaderInstalls           = "a new leader installs a snapshot"
	snapshotReplacesConflict = "a snapshot replaces a log that conflicts with it"
	crashLosesEntry          = "a crash loses an entry"
	crashLosesView           = "a crash loses a change of view"
	crashLosesSnapshot       = "a crash loses a snapshot"
	crashAfterLanding        = "a crash follows a write that was never reported"
)

func arrives(body model.Body) string { return fmt.Sprintf("a %T arrives", body) }

// factCounter counts the steps of a replay in which each fact holds.
type factCounter struct {
	*driver
	seen     map[string]int
	timedOut map[int]bool // on this path
}

func (c *factCounter) note(fact string, holds bool) {
	if holds {
		c.seen[fact]++
	}
}

func (c *factCounter) Reset(initial model.State) error {
	c.timedOut = map[int]bool{}
	return c.driver.Reset(initial)
}

func (c *factCounter) Timeout(r int, sent tla.Set[model.Message], restartsTimer bool) error {
	c.timedOut[r] = true
	return c.driver.Timeout(r, sent, restartsTimer)
}

func (c *factCounter) RefuseQuery(r int) error {
	s := c.Nodes[r].State()
	c.note(refusedAfterTimeout, c.Nodes[r].Leader() == r && s.Status == vr.Normal && !s.Downloading)
	return c.driver.RefuseQuery(r)
}

func wholeLog(s vr.State) []byte { return appendEncoded(bytes.Clone(s.Snapshot.Data), s.Log) }

func (c *factCounter) Receive(m model.Message, sent tla.Set[model.Message], restartsTimer bool) error {
	replica := c.Nodes[m.To]
	before := replica.State()
	err := c.driver.Receive(m, sent, restartsTimer)
	after, leads := replica.State(), replica.Leader() == m.To
	oldLog, newLog := wholeLog(before), wholeLog(after)
	cut, current := !bytes.HasPrefix(newLog, oldLog), m.View == before.View

	c.note(arrives(m.Body), true)
	c.note(tooLate, m.View < before.View)
	c.note(outlivesSendersView, c.Disks[m.From].Stored.View > m.View && !bytes.Equal(oldLog, newLog))
	c.note(downloadCancelled, before.Downloading && after.Status == vr.ViewChange)
	switch body := m.Body.(type) {
	case model.Prepare:
		c.note(overtakes, current && !before.Downloading && body.Position > len(oldLog)+1)
		c.note(repeats, current && !before.Downloading && body.Position <= len(oldLog))
	case model.Prevote:
		c.note(refusedPrevote, current && !c.timedOut[m.To] && after.View == before.View)
		c.note(decidingPrevote, after.View > m.View && current)
		c.note(joinsLaterView, m.View > before.View && after.View == m.View)
	case model.DownloadChunk:
		c.note(backupTruncates, cut && !leads)
		c.note(leaderTruncates, cut && leads)
	case model.SnapshotChunk:
		installed := after.Snapshot.Last != before.Snapshot.Last
		c.note(backupInstalls, installed && !leads)
		c.note(leaderInstalls, installed && leads)
		c.note(snapshotReplacesConflict, cut)
	}
	return err
}

func (c *factCounter) Crash(r int, landed bool, sent tla.Set[model.Message], restartsTimer bool) error {
	before := c.Nodes[r].State()
	err := c.driver.Crash(r, landed, sent, restartsTimer)
	after := c.Nodes[r].State()
	c.note(crashLosesEntry, len(wholeLog(after)) < len(wholeLog(before)))
	c.note(crashLosesView, after.View < before.View)
	c.note(crashLosesSnapshot, after.Snapshot.Last.Position < before.Snapshot.Last.Position)
	c.note(crashAfterLanding, landed)
	return err
}
