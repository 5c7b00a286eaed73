package server

import (
	"fmt"
	"os"
	"testing"
	"time"

	"github.com/tlacover/tlacover/gms/client"
	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/internal/storage"
	"github.com/tlacover/tlacover/gms/internal/wire"
)

func (c *cluster) startFixture(name string, ids ...int) *cluster {
	root := c.TempDir()
	for _, id := range ids {
		data, err := os.ReadFile(fmt.Sprintf("testdata/%s/%d/log", name, id))
		must(c.T, err)
		path := storage.ReplicaPath(root, id)
		must(c.T, os.Mkdir(path, 0o700))
		must(c.T, os.WriteFile(path+"/log", data, 0o600))
		dir, err := storage.Lock(path)
		must(c.T, err)
		c.Cleanup(func() { dir.Close() })
		c.serve(c.open(id, dir))
	}
	return c
}

// removeReplica2 returns once the other two work without it.
func (c *cluster) removeReplica2(admin *client.Client) {
	now, err := admin.Members(deadline(c.T))
	must(c.T, err)
	must(c.T, admin.ChangeMembers(deadline(c.T), now, now.Replicas[:2]))
	if after, err := admin.Members(deadline(c.T)); err != nil || after.Epoch != 1 || len(after.Replicas) != 2 {
		c.Fatalf("the members are %+v: %v", after, err)
	}
}

func TestVersion1CanLoseAMemberThatIsDown(t *testing.T) {
	c := newCluster(t, 3).startFixture("v1", 0, 1)
	admin := c.client(c.addresses[:2]...)
	c.removeReplica2(admin)
	if value, _, err := admin.Get(deadline(t), "swapped"); err != nil || string(value) != "new" {
		t.Errorf("got %q, %v", value, err)
	}
}

// The fixture is a cluster that has removed replica 2, with a transaction before
// that and one after. Never regenerate it.
func TestVersion2StillOpens(t *testing.T) {
	c := newCluster(t, 3).startFixture("v2", 0, 1)
	ctx, reader := deadline(t), c.client(c.addresses[:2]...)
	if members, err := reader.Members(ctx); err != nil || members.Epoch != 1 || len(members.Replicas) != 2 {
		t.Errorf("the members are %+v: %v", members, err)
	}
	conn, err := c.dial(0, clientHello())
	must(t, err)
	for revision, want := range []string{1: "0", 2: "1", 3: "2"} {
		read := &pb.Request{Body: &pb.Request_Command{Command: &pb.Command{Op: pb.Command_GET_AT, Key: []byte("a"), Revision: uint64(revision)}}}
		response := &pb.Response{}
		for response.GetResult() == nil {
			must(t, conn.Exchange(ctx, waitLimit, read, response, wire.MaxClientFrame))
		}
		if string(response.GetResult().Value) != want {
			t.Errorf("at revision %d: got {%v}, want %q", revision, response, want)
		}
	}
}

// The fixture is a cluster after a snapshot and a view change, which replica 0
// missed. Never regenerate it.
func TestVersion1StillOpens(t *testing.T) {
	c := newCluster(t, 3).startFixture("v1", 0, 1, 2)
	ctx, reader := deadline(t), c.client(c.addresses...)
	for key, want := range map[string]string{"kept": "in the snapshot", "created": "once", "empty": "", "swapped": "new", "gone": ""} {
		if value, found, err := reader.Get(ctx, key); err != nil || string(value) != want || found == (key == "gone") {
			t.Errorf("%s: got %q, %v, %v; want %q", key, value, found, err, want)
		}
	}
	// Session 3 created this key. Without its record, the retry would be a mismatch.
	retry := &pb.Command{Op: pb.Command_CREATE, Session: 3, Sequence: 1, Key: []byte("created"), Value: []byte("once")}
	response := &pb.Response{}
	for id := 0; response.GetResult() == nil; id = (id + 1) % 3 {
		conn, err := c.dial(id, clientHello())
		must(t, err)
		must(t, conn.Exchange(ctx, waitLimit, &pb.Request{Body: &pb.Request_Command{Command: retry}}, response, wire.MaxClientFrame))
		conn.Close()
		time.Sleep(10 * time.Millisecond)
	}
	if response.GetResult().Code != pb.Code_OK {
		t.Errorf("a retry got {%v}", response)
	}
}
