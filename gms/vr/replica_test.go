package vr_test

import (
	"errors"
	"reflect"
	"slices"
	"testing"

	. "github.com/tlacover/tlacover/gms/vr"
)

func TestNewRejects(t *testing.T) {
	three := Config{Replicas: 3}
	for name, test := range map[string]struct {
		config Config
		stored State
	}{
		"no replicas":              {Config{}, State{}},
		"too many replicas":        {Config{Replicas: 65}, State{}},
		"foreign ID":               {Config{ID: 3, Replicas: 3}, State{}},
		"negative window":          {Config{Replicas: 3, Window: -1}, State{}},
		"negative window bytes":    {Config{Replicas: 3, WindowBytes: -1}, State{}},
		"snapshot of nothing":      {three, State{Snapshot: Snapshot{Data: []byte("a")}}},
		"uncommitted snapshot":     {three, State{Snapshot: Snapshot{Last: Viewstamp{0, 1}}}},
		"snapshot of a later view": {three, State{Header{Commit: 1}, Snapshot{Last: Viewstamp{1, 1}}, nil}},
		"unknown status":           {three, State{Header: Header{Status: 7, View: 1}}},
		"commit past the end":      {three, Working("a", 2)},
		"blocks out of order":      {three, Working("2 1", 0)},
		"block of a later view":    {three, State{Header{Status: ViewChange, View: 1}, Snapshot{}, Parse("2")}},
		"missing view block":       {three, State{Header{View: 1}, Snapshot{}, Parse("a")}},
		"its own donor":            {three, State{Header: Header{View: 1, Downloading: true}}},
	} {
		if _, err := New(test.config, test.stored); err == nil {
			t.Errorf("%s: accepted", name)
		}
	}
}

func TestReceiveRejects(t *testing.T) {
	leader := Working("a 3 b", 1)
	downloader := State{Header{View: 4, Commit: 1, Downloading: true, Donor: 1}, Snapshot{}, Parse("a b")}
	afterA := Viewstamp{0, 1}
	for name, test := range map[string]struct {
		stored  State
		message Message
	}{
		"no body":                     {leader, Message{1, 0, 3, nil}},
		"another's message":           {leader, Message{1, 2, 4, StartViewChange{}}},
		"unknown sender":              {leader, Message{3, 0, 4, StartViewChange{}}},
		"Prepare from a backup":       {leader, Message{2, 0, 4, Prepare{Position: 4}}},
		"DoViewChange to a backup":    {leader, Message{2, 0, 4, DoViewChange{}}},
		"answer from a later view":    {leader, Message{1, 0, 6, PrepareOK{3}}},
		"PrepareOK past the end":      {leader, Message{1, 0, 3, PrepareOK{4}}},
		"PrepareOK before the block":  {leader, Message{1, 0, 3, PrepareOK{1}}},
		"download of another log":     {leader, Message{1, 0, 3, StartDownload{[]Viewstamp{{2, 2}}}}},
		"download with no view ends":  {leader, Message{1, 0, 3, StartDownload{}}},
		"download of a negative view": {leader, Message{1, 0, 3, StartDownload{[]Viewstamp{{-1, 2}}}}},
		"snapshot of a later view":    {downloader, Message{1, 0, 4, SnapshotOffer{Viewstamp{5, 3}}}},
		"snapshot of an earlier view": {Working("a 4", 0), Message{1, 0, 4, SnapshotOffer{Viewstamp{1, 3}}}},
		"offer between backups":       {downloader, Message{2, 0, 4, SnapshotOffer{Viewstamp{4, 3}}}},
		"cut of a committed entry":    {downloader, Message{1, 0, 4, DownloadChunk{Entry: Entry{View: 1}}}},
		"block of a later view":       {downloader, Message{1, 0, 4, DownloadChunk{Previous: afterA, Entry: Entry{View: 5}}}},
		"end without the view block":  {downloader, Message{1, 0, 4, DownloadChunk{Previous: afterA, Entry: Entry{View: 1}, Last: true}}},
	} {
		n := newCluster(t, 0, test.stored, State{}, State{}).Nodes[0]
		if err := n.Receive(test.message); err == nil {
			t.Errorf("%s: accepted", name)
		}
		if got := n.State(); !reflect.DeepEqual(got, test.stored) {
			t.Errorf("%s: the state became %+v", name, got)
		}
	}
}

func TestOnlyAWorkingLeaderTakesQueries(t *testing.T) {
	for name, stored := range map[string]State{
		"backup":      Working("1", 0),
		"view change": {Header: Header{Status: ViewChange, View: 3}},
		"downloading": {Header: Header{View: 3, Downloading: true, Donor: 1}},
	} {
		err := newCluster(t, 0, stored, State{}, State{}).Nodes[0].Submit([]byte("a"))
		if !errors.Is(err, ErrNotLeader) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestCloneHasAFutureOfItsOwn(t *testing.T) {
	start := func() *cluster {
		c := newCluster(t, 0, Working("a 3", 0), State{}, State{})
		c.submit(0, "b")
		c.must(c.Collect(0))
		c.submit(0, "c d e")
		return c
	}
	original, twin := start(), start()
	clone := original.Nodes[0].Clone()
	for _, r := range []*Replica{clone, twin.Nodes[0].Replica} {
		if err := r.Submit([]byte("x")); err != nil {
			t.Fatal(err)
		}
	}
	original.submit(0, "y")
	original.receive(Message{1, 0, 3, PrepareOK{3}})
	if want := twin.Nodes[0].Replica; !reflect.DeepEqual(clone, want) {
		t.Errorf("got %+v, want %+v", clone, want)
	}
}

func TestOneResendBringsABackupUpToDate(t *testing.T) {
	c := newCluster(t, 2, make([]State, 3)...)
	c.submit(0, "a b c d e f g")
	c.settle(2)
	if got := count[Prepare](c.tick()); got != 0 {
		t.Errorf("%d Prepares for entries that may still be on their way", got)
	}
	if got := count[Prepare](c.tick()); got != 7 {
		t.Errorf("%d Prepares for 7 missing entries", got)
	}
	c.wantApplied(2, "a b c d e f g")
}

func TestAQuorumOfTimeoutsMovesTheWholeCluster(t *testing.T) {
	c := newCluster(t, 0, Working("a b", 0), Working("", 0), Working("a", 0))
	c.Nodes[1].Timeout()
	c.Nodes[2].Timeout()
	c.settle(0)
	c.wantApplied(1, "a 1")

	// The old leader missed StartView, and learns of the view from a heartbeat.
	c.Nodes[1].Retransmit()
	c.settle()
	c.wantLog(0, "a 1")
}

func TestRepeatedVotesAreNoQuorum(t *testing.T) {
	c := newCluster(t, 0, make([]State, 5)...)
	for range 3 {
		c.receive(Message{2, 1, 1, StartViewChange{}})
		c.receive(Message{2, 1, 1, DoViewChange{}})
	}
	if got, want := c.Nodes[1].State().Header, (Header{Status: ViewChange, View: 1}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestLeaderKeepsItsViewOnlyWhileAQuorumAnswers(t *testing.T) {
	for _, cutOff := range [][]int{{3, 4}, {2, 3, 4}} {
		c := newCluster(t, 0, make([]State, 5)...)
		for range 3 {
			c.Nodes[0].Retransmit()
			c.settle(cutOff...)
		}
		if got, want := c.Nodes[0].TimerRestarted, len(cutOff) == 2; got != want {
			t.Errorf("without %v the leader's timer restarted: %t, want %t", cutOff, got, want)
		}
		if !c.Nodes[1].TimerRestarted {
			t.Error("a heartbeat did not restart the backup's timer")
		}
	}
}

// lateBackup returns a cluster in which replica 0 has just asked for the log of
// view 4, with the chunks that answer it.
func lateBackup(t *testing.T, window int) (*cluster, []Message) {
	c := newCluster(t, window, Working("a x y z", 1), Working("a 1 b c 4", 5), Working("a 1 b c 4", 5))
	c.receive(Message{1, 0, 4, StartView{}})
	c.receive(c.takeMessages()[0])
	return c, c.takeMessages()
}

func TestDownloadGoesWindowByWindow(t *testing.T) {
	c, chunks := lateBackup(t, 3)
	if len(chunks) != 3 {
		t.Errorf("%d chunks in a window of 3", len(chunks))
	}
	c.wantLog(0, "a x y z")
	c.InFlight = chunks
	c.settle()
	c.wantLog(0, "a 1 b c 4")
}

func TestChunksOutOfOrderAreDropped(t *testing.T) {
	c, chunks := lateBackup(t, 0)
	for _, chunk := range slices.Backward(chunks) {
		c.receive(chunk)
	}
	c.must(c.DrainAll())
	c.wantLog(0, "a 1")

	c.Nodes[0].Retransmit()
	if got := c.takeMessages(); len(got) != 0 {
		t.Errorf("a download that has just moved sent %+v", got)
	}
	c.Nodes[0].Retransmit()
	c.settle()
	c.wantLog(0, "a 1 b c 4")
}

func TestLateChunksSpareNewerEntries(t *testing.T) {
	c, chunks := lateBackup(t, 0)
	for _, i := range []int{0, 1, 2, 0} {
		c.receive(chunks[i])
	}
	c.must(c.DrainAll())
	c.wantLog(0, "a 1 b c")

	c.receive(chunks[3])
	c.submit(1, "d")
	c.settle()
	c.InFlight = append(chunks, Message{1, 0, 4, StartView{}})
	c.settle()
	c.wantLog(0, "a 1 b c 4 d")
}
