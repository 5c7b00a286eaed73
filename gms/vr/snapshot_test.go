package vr

import (
	"bytes"
	"math"
	"testing"
)

// compacted is working, with a snapshot in place of the committed entries.
func compacted(text string, commit int) State {
	s, l := working(text, commit), logOf(text)
	s.Snapshot, s.Log = Snapshot{l.stamp(commit), []byte(format(s.Log[:commit]))}, s.Log[commit:]
	return s
}

func TestCompactWritesTheSnapshotWithTheTail(t *testing.T) {
	c := newCluster(t, 0, working("a 3 b c", 3), State{}, State{})
	leader := c.nodes[0]
	if err := leader.Compact(1, nil); err == nil {
		t.Error("accepted a snapshot of entries that were not handed over")
	}
	c.sync()
	c.compact(0)
	out := leader.Output()
	if w := out.Write; w == nil || w.Snapshot.Last != (Viewstamp{3, 3}) || w.Keep != 3 || format(w.Entries) != "c" || out.Restore != nil {
		t.Fatalf("got %+v", out)
	}
	leader.Stored()
	if err := leader.Compact(2, nil); err != nil || leader.Output().Write != nil {
		t.Errorf("an older snapshot was not ignored: %v", err)
	}
}

func TestRestartRestoresTheSnapshot(t *testing.T) {
	stored := compacted("a 3 b c", 2)
	stored.Commit = 3
	c := newCluster(t, 0, stored, State{}, State{})
	c.sync()
	c.wantApplied(0, "a 3 b")
}

func TestLargeSnapshotComesInChunks(t *testing.T) {
	for size, chunks := range map[int]int{0: 1, maxChunkBytes: 1, 2*maxChunkBytes + 1: 3} {
		leader := compacted("a", 1)
		leader.Snapshot.Data = bytes.Repeat([]byte("x"), size)
		c := newCluster(t, 0, leader, working("a", 1), State{})
		c.tick(1)
		if got := count[SnapshotChunk](c.tick(1)); got != chunks {
			t.Errorf("%d bytes came in %d chunks, want %d", size, got, chunks)
		}
		if got := c.nodes[2].disk.Snapshot; got.Last.Position != 1 || !bytes.Equal(got.Data, leader.Snapshot.Data) {
			t.Errorf("stored %d of %d bytes at %+v", len(got.Data), size, got.Last)
		}
	}
}

func TestBackupThatKeepsUpNeedsNoSnapshot(t *testing.T) {
	c := newCluster(t, 0, make([]State, 3)...)
	c.submit(0, "a b")
	c.settle()
	c.compact(0)
	c.boot(0, c.nodes[0].disk)
	c.submit(0, "c")
	for range 3 {
		if got := count[SnapshotRequest](c.tick()); got != 0 {
			t.Fatalf("%d requests for a snapshot", got)
		}
	}
	c.wantApplied(2, "a b c")
}

func TestOfferIsRepeatedUntilItIsAnswered(t *testing.T) {
	c := newCluster(t, 0, compacted("a b", 2), working("a b", 2), State{})
	for range 3 {
		c.tick(2)
	}
	c.submit(0, "c")
	for range 3 {
		c.tick()
	}
	c.wantApplied(2, "a b c")
}

func TestRequestForBytesOutsideTheSnapshotIsRejected(t *testing.T) {
	last := Viewstamp{0, 2}
	for _, request := range []SnapshotRequest{{last, -1}, {last, 4}, {last, math.MaxInt}, {Viewstamp{0, 3}, 0}} {
		c := newCluster(t, 0, compacted("a b", 2), State{}, State{})
		if err := c.nodes[0].Receive(Message{1, 0, 0, request}); err == nil {
			t.Errorf("%+v: accepted", request)
		}
	}
}
