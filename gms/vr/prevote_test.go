package vr_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/tlacover/tlacover/gms/internal/testing/memcluster"
	. "github.com/tlacover/tlacover/gms/vr"
)

// leaders returns the replicas that take a query, and submits one to each.
func (c *cluster) leaders(query string) (ids []int) {
	for id, n := range c.Nodes {
		if n.Submit([]byte(query)) == nil {
			ids = append(ids, id)
		}
	}
	return ids
}

func TestPartitionsEndInOneStableLeader(t *testing.T) {
	for name, test := range map[string]struct {
		replicas, view int
		links          memcluster.Links
	}{
		"backup cut off":         {3, 0, memcluster.Without(2)},
		"two backups cut off":    {5, 0, memcluster.Groups([]int{0, 1, 2}, []int{3, 4})},
		"backup cannot hear":     {3, 0, func(_, to int) bool { return to != 2 }},
		"leader cut off":         {3, 1, memcluster.Without(0)},
		"leader cannot hear":     {3, 1, func(_, to int) bool { return to != 0 }},
		"chain of three":         {3, 0, memcluster.Groups([]int{0, 1}, []int{1, 2})},
		"bridge":                 {5, 0, memcluster.Groups([]int{0, 1, 2}, []int{2, 3, 4})},
		"leader keeps only one":  {5, 2, memcluster.Groups([]int{0, 2}, []int{2, 3, 4})},
		"star around the leader": {5, 0, memcluster.Groups([]int{0, 1}, []int{0, 2}, []int{0, 3}, []int{0, 4})},
		"next leader is cut off": {5, 2, memcluster.Without(0, 1)},
	} {
		t.Run(name, func(t *testing.T) {
			c := newCluster(t, 0, make([]State, test.replicas)...)
			for _, timeouts := range []int{5, 20} {
				c.runTimers(timeouts, test.links)
				leader := c.Nodes[test.view]
				applied := len(c.applied(test.view))
				if got := c.leaders("a"); !slices.Equal(got, []int{test.view}) || leader.State().View != test.view {
					t.Fatalf("%v lead, and replica %d is in view %d", got, test.view, leader.State().View)
				}
				c.settleOver(test.links)
				if len(c.applied(test.view)) != applied+1 {
					t.Fatal("the leader did not commit a query")
				}
			}
			c.runTimers(3, memcluster.Without())
			for id, n := range c.Nodes {
				if n.State().View != test.view {
					t.Errorf("after healing, replica %d is in view %d", id, n.State().View)
				}
				c.wantApplied(id, Format(c.applied(test.view)))
			}
		})
	}
}

func TestWithoutPrevoteOneTimeoutMovesTheWholeCluster(t *testing.T) {
	c := newCluster(t, 0, make([]State, 3)...)
	c.Start = memcluster.OfCores(Config{Replicas: 3, WithoutPrevote: true}).Start
	c.must(c.Boot(2, State{}))
	c.Nodes[2].Timeout()
	c.settle()
	c.wantApplied(1, "1")
}

func TestReplicaAloneInALaterViewComesBack(t *testing.T) {
	for name, stored := range map[string]State{
		"changing to it":     {Header: Header{Status: ViewChange, View: 3}},
		"its leader is gone": Working("3", 1),
	} {
		t.Run(name, func(t *testing.T) {
			c := newCluster(t, 0, Working("3", 1), State{}, stored)
			c.runTimers(4, memcluster.Without(0))
			if got := c.Nodes[1].State().Header; got.View != 4 || got.Commit == 0 {
				t.Errorf("replica 1 is in %+v, want it to lead view 4", got)
			}
		})
	}
}

func TestLeaderThatTimedOutRecoversWithItsQuorum(t *testing.T) {
	c := newCluster(t, 0, make([]State, 5)...)
	leader := c.Nodes[0]
	c.receive(Message{1, 0, 0, PrepareOK{}})
	leader.Timeout()
	c.receive(Message{2, 0, 0, PrepareOK{}})
	if err := leader.Submit([]byte("a")); !errors.Is(err, ErrNotLeader) {
		t.Errorf("one answer since the timeout gave %v", err)
	}
	c.receive(Message{1, 0, 0, PrepareOK{}})
	c.submit(0, "a")
}
