package vr_test

import (
	"bytes"
	"math"
	"testing"

	. "github.com/tlacover/tlacover/gms/vr"
)

func TestCompactWritesTheSnapshotWithTheTail(t *testing.T) {
	c := newCluster(t, 0, Working("a 3 b c", 3), State{}, State{})
	leader := c.Nodes[0]
	if err := leader.Compact(1, nil); err == nil {
		t.Error("accepted a snapshot of entries that were not handed over")
	}
	c.must(c.DrainAll())
	c.compact(0)
	out := leader.Output()
	if w := out.Write; w == nil || w.Snapshot.Last != (Viewstamp{3, 3}) || w.Keep != 3 || Format(w.Entries) != "c" || out.Restore != nil {
		t.Fatalf("got %+v", out)
	}
	leader.Stored()
	if err := leader.Compact(2, nil); err != nil || leader.Output().Write != nil {
		t.Errorf("an older snapshot was not ignored: %v", err)
	}
}

func TestRestartRestoresTheSnapshot(t *testing.T) {
	stored := Compacted("a 3 b c", 2)
	stored.Commit = 3
	c := newCluster(t, 0, stored, State{}, State{})
	c.must(c.DrainAll())
	c.wantApplied(0, "a 3 b")
}

func TestLargeSnapshotComesInChunks(t *testing.T) {
	for size, chunks := range map[int]int{0: 1, MaxChunkBytes: 1, 2*MaxChunkBytes + 1: 3} {
		leader := Compacted("a", 1)
		leader.Snapshot.Data = bytes.Repeat([]byte("x"), size)
		c := newCluster(t, 0, leader, Working("a", 1), State{})
		c.tick(1)
		if got := count[SnapshotChunk](c.tick(1)); got != chunks {
			t.Errorf("%d bytes came in %d chunks, want %d", size, got, chunks)
		}
		if got := c.Disks[2].Stored.Snapshot; got.Last.Position != 1 || !bytes.Equal(got.Data, leader.Snapshot.Data) {
			t.Errorf("stored %d of %d bytes at %+v", len(got.Data), size, got.Last)
		}
	}
}

func TestBackupThatKeepsUpNeedsNoSnapshot(t *testing.T) {
	c := newCluster(t, 0, make([]State, 3)...)
	c.submit(0, "a b")
	c.settle()
	c.compact(0)
	c.must(c.Restart(0, false))
	c.submit(0, "c")
	for range 3 {
		if got := count[SnapshotRequest](c.tick()); got != 0 {
			t.Fatalf("%d requests for a snapshot", got)
		}
	}
	c.wantApplied(2, "a b c")
}

func TestOfferIsRepeatedUntilItIsAnswered(t *testing.T) {
	c := newCluster(t, 0, Compacted("a b", 2), Working("a b", 2), State{})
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
		c := newCluster(t, 0, Compacted("a b", 2), State{}, State{})
		if err := c.Nodes[0].Receive(Message{1, 0, 0, request}); err == nil {
			t.Errorf("%+v: accepted", request)
		}
	}
}

func TestRepeatsDoNotMultiplyWhileSnapshotsChange(t *testing.T) {
	const long = "a b c d e f g h i j k l"
	c := newCluster(t, 1, Compacted(long, 12), Working(long, 12), State{})
	c.tick(2)
	c.Nodes[0].Retransmit()
	var lagging []Message // to and from replica 2, which take a whole round
	for range 12 {
		c.submit(0, "x")
		for batch := c.takeMessages(); len(batch) > 0; batch = c.takeMessages() {
			for _, m := range batch {
				if m.From == 2 || m.To == 2 {
					lagging = append(lagging, m)
				} else {
					c.receive(m)
				}
			}
		}
		c.compact(0)
		for _, m := range lagging {
			c.receive(m)
			c.receive(m)
		}
		if len(lagging) > 20 {
			t.Fatalf("%d messages in one round", len(lagging))
		}
		lagging = nil
	}
	for range 3 {
		c.tick()
	}
	c.wantApplied(2, Format(c.applied(0)))
}

func TestNewerSnapshotOfAnImpossibleViewIsRejected(t *testing.T) {
	c := newCluster(t, 0, State{}, State{}, State{})
	c.receive(Message{0, 2, 0, SnapshotOffer{Viewstamp{0, 1}}})
	if err := c.Nodes[2].Receive(Message{0, 2, 0, SnapshotChunk{Last: Viewstamp{3, 2}, Done: true}}); err == nil {
		t.Error("accepted")
	}
}
