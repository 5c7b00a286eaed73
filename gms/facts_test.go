package gms

import (
	"reflect"
	"slices"
	"testing"

	"github.com/tlacover/tlacover/gms/internal/testing/bindings/model"
	"github.com/tlacover/tlacover/go/runner"
	"github.com/tlacover/tlacover/go/tla"
)

// TestModelFacts fails if a change to the spec or its bounds leaves the model
// too small to prove much. It takes every path from Reset, so it also shows that
// the driver does not owe its pass to Clone.
func TestModelFacts(t *testing.T) {
	c := factCounter{steps: map[string]int{}, truncations: map[string]int{}}
	result, err := model.Replay(func(constants model.Constants) *factCounter {
		c.constants, c.Driver = constants, WithEchoes(constants)
		return &c
	}, runner.Workers(1), runner.WithoutCloning())
	if err != nil {
		t.Fatal(err)
	}
	t.Logf("%v\nsteps: %v\ntruncations: %v", result, c.steps, c.truncations)

	if k := c.constants; k.ReplicasNumber != 3 || k.MaxLogQueryCount < 2 || k.MaxViewNumber < 2 {
		t.Errorf("the bounds are %+v, want 3 replicas and at least 2 queries and 2 view changes", k)
	}
	if result.Edges < 100_000 || result.Edges != result.TotalEdges {
		t.Errorf("%v, want all of at least 100,000", result)
	}
	methods := reflect.TypeFor[model.Driver]()
	for i := range methods.NumMethod() {
		if name := methods.Method(i).Name; name != "Reset" && name != "State" && c.steps[name] == 0 {
			t.Errorf("no edge takes %s", name)
		}
	}
	if len(c.truncations) == 0 {
		t.Error("no edge truncates a log")
	}
}

// factCounter counts, by action, the steps of a replay and those that cut a log.
type factCounter struct {
	model.Driver
	constants          model.Constants
	steps, truncations map[string]int
}

func (c *factCounter) count(action string, err error) error {
	c.steps[action]++
	return err
}

func (c *factCounter) countChunk(action string, r int, step func(int) error) error {
	before := slices.Clone(c.State().ReplicaState[r].Log)
	err := step(r)
	after := c.State().ReplicaState[r].Log
	if len(after) < len(before) || !slices.Equal(before, after[:len(before)]) {
		c.truncations[action]++
	}
	return c.count(action, err)
}

func (c *factCounter) ReceiveDownloadChunkLeader(r int) error {
	return c.countChunk("ReceiveDownloadChunkLeader", r, c.Driver.ReceiveDownloadChunkLeader)
}

func (c *factCounter) ReceiveDownloadChunkSecondary(r int) error {
	return c.countChunk("ReceiveDownloadChunkSecondary", r, c.Driver.ReceiveDownloadChunkSecondary)
}

func (c *factCounter) ReceiveClientQuery(r int) error {
	return c.count("ReceiveClientQuery", c.Driver.ReceiveClientQuery(r))
}

func (c *factCounter) ReceivePrepare(r int) error {
	return c.count("ReceivePrepare", c.Driver.ReceivePrepare(r))
}

func (c *factCounter) ReceivePrepareOKQuorum(r int, quorum tla.Set[int], position int) error {
	return c.count("ReceivePrepareOKQuorum", c.Driver.ReceivePrepareOKQuorum(r, quorum, position))
}

func (c *factCounter) TimeoutStartViewChange(r int) error {
	return c.count("TimeoutStartViewChange", c.Driver.TimeoutStartViewChange(r))
}

func (c *factCounter) ReceiveStartViewChangeQuorum(r int, quorum tla.Set[int]) error {
	return c.count("ReceiveStartViewChangeQuorum", c.Driver.ReceiveStartViewChangeQuorum(r, quorum))
}

func (c *factCounter) ReceiveDoViewChangeQuorum(r int, quorum tla.Set[int]) error {
	return c.count("ReceiveDoViewChangeQuorum", c.Driver.ReceiveDoViewChangeQuorum(r, quorum))
}

func (c *factCounter) ReceiveStartView(r, view int) error {
	return c.count("ReceiveStartView", c.Driver.ReceiveStartView(r, view))
}

func (c *factCounter) ReceiveStartDownload(r, requester int) error {
	return c.count("ReceiveStartDownload", c.Driver.ReceiveStartDownload(r, requester))
}
