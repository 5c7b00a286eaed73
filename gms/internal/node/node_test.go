package node

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/internal/testing/memcluster"
	"github.com/tlacover/tlacover/gms/vr"
)

// A cluster is three nodes, and the replies that they have given.
type cluster struct {
	*testing.T
	memcluster.Cluster[*Node]
	lastID  RequestID
	replies map[RequestID]*pb.Response
}

const windowBytes = 1 << 10

func config(id int) Config {
	return Config{Replica: vr.Config{ID: id, Replicas: 3, WindowBytes: windowBytes}, Addresses: []string{"a", "b", "c"}, SnapshotBytes: 1000}
}

// newCluster opens session 1.
func newCluster(t *testing.T) *cluster {
	c := &cluster{T: t, replies: map[RequestID]*pb.Response{}}
	c.Start = func(id int, stored vr.State) (*Node, error) { return New(config(id), stored) }
	c.Cluster.Output = c.output
	c.must(c.Reset(make([]vr.State, 3)...))
	c.ask(0, &pb.Command{Op: pb.Command_OPEN_SESSION})
	return c
}

func (c *cluster) must(err error) {
	c.Helper()
	if err != nil {
		c.Fatal(err)
	}
}

func (c *cluster) output(_ *memcluster.Cluster[*Node], id int) (*vr.Write, []vr.Message, error) {
	out, err := c.Nodes[id].Output()
	for _, r := range out.Replies {
		if c.replies[r.ID] != nil {
			c.Fatalf("request %d has a second reply", r.ID)
		}
		c.replies[r.ID] = r.Response
	}
	return out.Write, out.Messages, err
}

func (c *cluster) settle() {
	_, err := c.Settle()
	c.must(err)
}

func (c *cluster) tick(times int) {
	for range times {
		for _, n := range c.Nodes {
			n.Tick()
		}
		c.settle()
	}
}

func (c *cluster) send(to int, command *pb.Command) RequestID {
	c.lastID++
	c.Nodes[to].Request(c.lastID, command)
	return c.lastID
}

func (c *cluster) ask(to int, command *pb.Command) *pb.Response {
	id := c.send(to, command)
	c.settle()
	return c.replies[id]
}

func (c *cluster) expect(to int, command *pb.Command, want pb.Code) {
	c.Helper()
	if got := c.ask(to, command); got.GetResult().GetCode() != want {
		c.Fatalf("{%v}: got {%v}, want %v", command, got, want)
	}
}

func write(op pb.Command_Op, sequence int, key string) *pb.Command {
	return &pb.Command{Op: op, Session: 1, Sequence: uint64(sequence), Key: []byte(key)}
}

var openSession = &pb.Command{Op: pb.Command_OPEN_SESSION}

func get(key string) *pb.Command { return &pb.Command{Op: pb.Command_GET, Key: []byte(key)} }

func TestABackupRedirectsOnlyToALeaderThatItHears(t *testing.T) {
	c := newCluster(t)
	for _, step := range []struct {
		cutOff []int
		want   string
	}{{nil, "a"}, {[]int{2}, ""}, {nil, "a"}} {
		c.Links = memcluster.Without(step.cutOff...)
		c.tick(3 * TimeoutTicks)
		if got := c.ask(2, openSession).GetNotLeader(); got == nil || got.Leader != step.want {
			t.Fatalf("%+v: got {%v}", step, got)
		}
	}
}

func TestACutOffLeaderAnswersNoRead(t *testing.T) {
	c := newCluster(t)
	c.Links = memcluster.Without(0)
	id := c.send(0, get("k"))
	c.tick(TimeoutTicks - 1)
	if c.replies[id] != nil {
		t.Fatalf("got {%v} before the timeout", c.replies[id])
	}
	c.tick(1)
	if c.replies[id].GetNotLeader() == nil || c.ask(0, get("k")).GetNotLeader() == nil {
		t.Fatalf("got %v", c.replies)
	}
	if role := c.Nodes[0].Status().Role; role != pb.Status_LEADERLESS {
		t.Errorf("its role is %v", role)
	}
}

func TestARequestThatIsCutFromTheLogGetsNoOtherResult(t *testing.T) {
	c := newCluster(t)
	c.Links = memcluster.Without(0)
	first, second := c.send(0, write(pb.Command_CREATE, 1, "k")), c.send(0, openSession)
	for range TimeoutTicks { // the old leader's own timer stands still
		c.Nodes[1].Tick()
		c.Nodes[2].Tick()
		c.settle()
	}
	c.expect(1, get("k"), pb.Code_ABSENT)
	c.Links = memcluster.Without()
	c.tick(3)
	if c.replies[first].GetInterrupted() == nil || c.replies[second].GetInterrupted() == nil {
		t.Fatalf("got {%v} and {%v}", c.replies[first], c.replies[second])
	}
	c.expect(1, write(pb.Command_CREATE, 1, "k"), pb.Code_OK)
	c.expect(1, get("k"), pb.Code_OK)
}

func TestARetryRunsOnceAcrossASnapshotARestartAndAViewChange(t *testing.T) {
	c := newCluster(t)
	c.Links = memcluster.Without(1)
	c.expect(0, write(pb.Command_CREATE, 1, "k"), pb.Code_OK)
	for range 50 {
		c.expect(0, openSession, pb.Code_OK)
	}
	c.must(c.Restart(2, false))
	c.Links = memcluster.Without(0)
	c.tick(2 * TimeoutTicks)
	if status := c.Nodes[1].Status(); status.Role != pb.Status_LEADER || status.Snapshot == 0 {
		t.Fatalf("replica 1 did not lead from a downloaded snapshot: {%v}", status)
	}
	c.expect(1, write(pb.Command_CREATE, 1, "k"), pb.Code_OK)
	c.expect(1, write(pb.Command_CREATE, 2, "k"), pb.Code_MISMATCH)
}

func TestSnapshotsBoundTheLogAndReachALaggingReplica(t *testing.T) {
	c := newCluster(t)
	c.Links = memcluster.Without(2)
	for i := 1; i <= 500; i++ {
		c.expect(0, write(pb.Command_PUT, i, fmt.Sprint(i%20)), pb.Code_OK)
		if length := len(c.Nodes[0].State().Log); length*entryOverhead > config(0).SnapshotBytes {
			t.Fatalf("the log has %d entries", length)
		}
	}
	c.Links = memcluster.Without()
	c.tick(TimeoutTicks)
	_, want := c.Nodes[0].Data()
	if applied, got := c.Nodes[2].Data(); applied != 501 || !bytes.Equal(got, want) {
		t.Fatalf("the lagging replica has applied %d entries, and holds %q", applied, got)
	}
}

func TestRequestsShareWritesUpToALimit(t *testing.T) {
	c := newCluster(t)
	c.Writes = 0
	for range 2000 {
		c.send(0, openSession)
	}
	c.settle()
	if c.Writes > 10 || c.replies[1000].GetResult() == nil || c.replies[2000].GetBusy() == nil {
		t.Errorf("%d writes; replies {%v} and {%v}", c.Writes, c.replies[1000], c.replies[2000])
	}
}

func TestBadInput(t *testing.T) {
	c := newCluster(t)
	if got := c.ask(0, get("")); got.GetInvalid() == "" || len(c.Nodes[0].State().Log) != 1 {
		t.Errorf("an empty key: {%v}", got)
	}
	c.must(c.Boot(0, vr.State{Header: vr.Header{Commit: 1}, Log: []vr.Entry{{Query: []byte{0xff}}}}))
	if applied, data := c.Nodes[0].Data(); applied != 1 || len(data) != 0 {
		t.Errorf("a malformed query: applied %d, holds %q", applied, data)
	}
	malformed := vr.Snapshot{Last: vr.Viewstamp{Position: 1}, Data: []byte{0xff}}
	if _, err := New(config(0), vr.State{Header: vr.Header{Commit: 1}, Snapshot: malformed}); err == nil {
		t.Error("a malformed snapshot was accepted")
	}
}
