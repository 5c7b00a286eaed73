package vr

import (
	"errors"
	"slices"
	"testing"
)

// groups links the replicas that share a group.
func groups(members ...[]int) func(from, to int) bool {
	return func(from, to int) bool {
		return slices.ContainsFunc(members, func(g []int) bool { return slices.Contains(g, from) && slices.Contains(g, to) })
	}
}

// leaders returns the replicas that take a query, and submits one to each.
func (c *cluster) leaders(query string) (ids []int) {
	for id, n := range c.nodes {
		if n.Submit([]byte(query)) == nil {
			ids = append(ids, id)
		}
	}
	return ids
}

func TestPartitionsEndInOneStableLeader(t *testing.T) {
	for name, test := range map[string]struct {
		replicas, view int
		linked         func(from, to int) bool
	}{
		"backup cut off":         {3, 0, without(2)},
		"two backups cut off":    {5, 0, groups([]int{0, 1, 2}, []int{3, 4})},
		"backup cannot hear":     {3, 0, func(_, to int) bool { return to != 2 }},
		"leader cut off":         {3, 1, without(0)},
		"leader cannot hear":     {3, 1, func(_, to int) bool { return to != 0 }},
		"chain of three":         {3, 0, groups([]int{0, 1}, []int{1, 2})},
		"bridge":                 {5, 0, groups([]int{0, 1, 2}, []int{2, 3, 4})},
		"leader keeps only one":  {5, 2, groups([]int{0, 2}, []int{2, 3, 4})},
		"star around the leader": {5, 0, groups([]int{0, 1}, []int{0, 2}, []int{0, 3}, []int{0, 4})},
		"next leader is cut off": {5, 2, without(0, 1)},
	} {
		t.Run(name, func(t *testing.T) {
			c := newCluster(t, 0, make([]State, test.replicas)...)
			for _, timeouts := range []int{5, 20} {
				c.runTimers(timeouts, test.linked)
				leader := c.nodes[test.view]
				applied := len(leader.applied)
				if got := c.leaders("a"); !slices.Equal(got, []int{test.view}) || leader.header.View != test.view {
					t.Fatalf("%v lead, and replica %d is in view %d", got, test.view, leader.header.View)
				}
				c.settleOver(test.linked)
				if len(leader.applied) != applied+1 {
					t.Fatal("the leader did not commit a query")
				}
			}
			c.runTimers(3, without())
			for id, n := range c.nodes {
				if n.header.View != test.view {
					t.Errorf("after healing, replica %d is in view %d", id, n.header.View)
				}
				c.wantApplied(id, format(c.nodes[test.view].applied))
			}
		})
	}
}

func TestWithoutPrevoteOneTimeoutMovesTheWholeCluster(t *testing.T) {
	c := newCluster(t, 0, make([]State, 3)...)
	c.nodes[2].config.WithoutPrevote = true
	c.nodes[2].Timeout()
	c.settle()
	c.wantApplied(1, "1")
}

func TestReplicaAloneInALaterViewComesBack(t *testing.T) {
	for name, stored := range map[string]State{
		"changing to it":     {Header: Header{Status: ViewChange, View: 3}},
		"its leader is gone": working("3", 1),
	} {
		t.Run(name, func(t *testing.T) {
			c := newCluster(t, 0, working("3", 1), State{}, stored)
			c.runTimers(4, without(0))
			if got := c.nodes[1].header; got.View != 4 || got.Commit == 0 {
				t.Errorf("replica 1 is in %+v, want it to lead view 4", got)
			}
		})
	}
}

func TestLeaderThatTimedOutRecoversWithItsQuorum(t *testing.T) {
	c := newCluster(t, 0, make([]State, 5)...)
	leader := c.nodes[0]
	c.receive(Message{1, 0, 0, PrepareOK{}})
	leader.Timeout()
	c.receive(Message{2, 0, 0, PrepareOK{}})
	if err := leader.Submit([]byte("a")); !errors.Is(err, ErrNotLeader) {
		t.Errorf("one answer since the timeout gave %v", err)
	}
	c.receive(Message{1, 0, 0, PrepareOK{}})
	c.submit(0, "a")
}
