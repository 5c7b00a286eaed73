package vr_test

import (
	"testing"

	. "github.com/tlacover/tlacover/gms/vr"
)

func TestChangesDuringAWriteShareTheNext(t *testing.T) {
	c := newCluster(t, 0, make([]State, 3)...)
	leader := c.Nodes[0]
	c.submit(0, "a")
	if out := leader.Output(); out.Write == nil || len(out.Messages) != 0 {
		t.Fatalf("want a write and no message, got %+v", out)
	}
	c.submit(0, "b c")
	if out := leader.Output(); out.Write != nil || len(out.Messages) != 0 {
		t.Fatalf("want nothing while the write is in progress, got %+v", out)
	}
	leader.Stored()
	out := leader.Output()
	if len(out.Messages) != 2 || out.Write == nil || out.Write.Keep != 1 || Format(out.Write.Entries) != "b c" {
		t.Fatalf("want the Prepares of a and one write of b and c, got %+v", out)
	}
	leader.Stored()
	if out := leader.Output(); out.Write != nil || len(out.Messages) != 4 {
		t.Fatalf("want the Prepares of b and c, got %+v", out)
	}
}

func TestLoneReplicaCommitsOnlyWhatIsStored(t *testing.T) {
	c := newCluster(t, 0, State{})
	c.submit(0, "a")
	c.must(c.Collect(0))
	c.wantApplied(0, "")
	c.Nodes[0].Timeout()
	c.submit(0, "b")
	c.must(c.DrainAll())
	c.wantApplied(0, "a 1 b")
}

func TestRestartHandsOverCommittedEntriesAgain(t *testing.T) {
	c := newCluster(t, 0, Working("a 1 b c", 3), State{}, State{})
	c.must(c.DrainAll())
	c.wantApplied(0, "a 1 b")
}

func TestStoredWithoutAWritePanics(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("no panic")
		}
	}()
	newCluster(t, 0, State{}).Nodes[0].Stored()
}
