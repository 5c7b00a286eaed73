package vr_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	. "github.com/tlacover/tlacover/gms/vr"
)

func TestBacklogIsBounded(t *testing.T) {
	// The window is of 2 entries or 32 bytes.
	for query, want := range map[string]int{"a": 16*2 + 1, strings.Repeat("a", 64): 16*32/64 + 1} {
		c := newCluster(t, 2, make([]State, 3)...)
		c.submit(0, strings.Repeat(query+" ", want))
		if err := c.Nodes[0].Submit([]byte(query)); !errors.Is(err, ErrBusy) {
			t.Errorf("after %d queries of %d bytes: got %v", want, len(query), err)
		}
		c.settle()
		c.submit(0, query)
	}
}

func TestHugeWindowIsNoLimit(t *testing.T) {
	r, err := New(Config{Replicas: 3, Window: math.MaxInt, WindowBytes: math.MaxInt}, State{})
	for i := 0; err == nil && i < 3; i++ {
		err = r.Submit([]byte("a"))
	}
	if err != nil {
		t.Error(err)
	}
}

func TestSilentBackupIsSentOneWindowOfBytes(t *testing.T) {
	// The window is of 4 entries or 64 bytes.
	for size, want := range map[int]int{1: 4, 32: 2, 100: 1} {
		c := newCluster(t, 4, make([]State, 3)...)
		c.submit(0, strings.Repeat(strings.Repeat("a", size)+" ", 6))
		c.tick(2)
		c.Nodes[0].Retransmit()
		if got := count[Prepare](c.takeMessages()); got != want {
			t.Errorf("%d Prepares of %d bytes, want %d", got, size, want)
		}
		c.submit(0, "b")
		if got := c.takeMessages(); len(got) != 1 || got[0].To != 1 {
			t.Errorf("want a new query to go only to the backup that keeps up, got %+v", got)
		}
	}
}
