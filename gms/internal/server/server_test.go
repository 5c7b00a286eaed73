package server

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"net"
	"reflect"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tlacover/tlacover/gms/client"
	"github.com/tlacover/tlacover/gms/internal/kv"
	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/internal/storage"
	"github.com/tlacover/tlacover/gms/internal/testing/memdisk"
	"github.com/tlacover/tlacover/gms/internal/wire"
	"github.com/tlacover/tlacover/gms/vr"
)

const (
	waitLimit = 30 * time.Second
	clusterID = 7
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func deadline(t *testing.T) context.Context {
	ctx, cancel := context.WithTimeout(context.Background(), waitLimit)
	t.Cleanup(cancel)
	return ctx
}

// A cluster holds a port for each replica, whether it runs or not.
type cluster struct {
	*testing.T
	listeners []net.Listener
	addresses []string
}

func newCluster(t *testing.T, replicas int) *cluster {
	c := &cluster{T: t}
	for range replicas {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		must(t, err)
		t.Cleanup(func() { listener.Close() })
		c.listeners, c.addresses = append(c.listeners, listener), append(c.addresses, listener.Addr().String())
	}
	return c
}

func (c *cluster) newDisk(id int) *memdisk.Disk {
	disk := memdisk.New()
	must(c.T, storage.Create(disk, &pb.Identity{Cluster: clusterID, Replica: uint32(id), Replicas: uint32(len(c.addresses))}))
	return disk
}

func (c *cluster) config(id int) Config {
	return Config{ID: id, Peers: c.addresses, ViewTimeout: 500 * time.Millisecond, SnapshotBytes: 1 << 20, Logger: log.New(io.Discard, "", 0)}
}

func (c *cluster) open(id int, disk storage.Disk) *Server {
	s, err := Open(disk, c.config(id))
	must(c.T, err)
	return s
}

// serve returns a function that waits for the end of Serve.
func (c *cluster) serve(s *Server) func() error {
	ctx, stop := context.WithCancel(context.Background())
	ended := make(chan error, 1)
	go func() { ended <- s.Serve(ctx, c.listeners[s.config.ID]) }()
	wait := sync.OnceValue(func() error { return <-ended })
	c.Cleanup(func() {
		stop()
		wait()
		s.Close()
	})
	return wait
}

func (c *cluster) start(ids ...int) *cluster {
	for _, id := range ids {
		c.serve(c.open(id, c.newDisk(id)))
	}
	return c
}

func (c *cluster) client(servers ...string) *client.Client {
	made, err := client.New(client.Config{Servers: servers})
	must(c.T, err)
	c.Cleanup(made.Close)
	return made
}

func (c *cluster) dial(id int, hello *pb.Hello) (*wire.Conn, error) {
	conn, _, err := wire.Dial(deadline(c.T), waitLimit, c.addresses[id], hello)
	if err == nil {
		c.Cleanup(func() { conn.Close() })
	}
	return conn, err
}

func clientHello() *pb.Hello { return &pb.Hello{Version: wire.Version} }

func peerHello(cluster uint64, from, to, replicas uint32) *pb.Hello {
	return &pb.Hello{Version: wire.Version, To: to, Peer: &pb.Identity{Cluster: cluster, Replica: from, Replicas: replicas}}
}

func TestTheLargestWritesReachALateReplicaThroughABackup(t *testing.T) {
	c := newCluster(t, 3).start(0, 1)
	ctx, writer := deadline(t), c.client(c.addresses[1])
	key, value := func(i int) string { return fmt.Sprintf("%0*d", kv.MaxKey, i) }, bytes.Repeat([]byte{'v'}, kv.MaxValue)
	const keys = 50 // a snapshot of several chunks
	for i := range keys {
		must(t, writer.Put(ctx, key(i), value))
	}
	if set, err := writer.CompareAndSet(ctx, key(0), value, value); !set || err != nil {
		t.Fatalf("the largest command: %v, %v", set, err)
	}
	c.start(2)
	for status := (client.Status{}); status.Bytes != keys*(kv.MaxKey+kv.MaxValue); time.Sleep(10 * time.Millisecond) {
		must(t, ctx.Err())
		status, _ = writer.Status(ctx, c.addresses[2])
	}
}

func TestAFailedWriteHaltsTheReplicaUnacknowledged(t *testing.T) {
	for calls, failing := range []string{"write", "sync"} {
		c := newCluster(t, 1)
		disk := c.newDisk(0)
		s := c.open(0, disk)
		disk.FailAfter(calls)
		wait := c.serve(s)
		conn, err := c.dial(0, clientHello())
		must(t, err)
		request, response := &pb.Request{Body: &pb.Request_Command{Command: &pb.Command{Op: pb.Command_OPEN_SESSION}}}, &pb.Response{}
		if conn.Exchange(deadline(t), waitLimit, request, response, wire.MaxClientFrame) == nil {
			t.Fatalf("a failed %s was answered with {%v}", failing, response)
		}
		if err := wait(); !errors.Is(err, memdisk.ErrFailed) {
			t.Errorf("a failed %s ended in %v", failing, err)
		}
	}
}

func TestAnImpossibleStateIsRefusedAndLeftAlone(t *testing.T) {
	c := newCluster(t, 3)
	for name, write := range map[string]*vr.Write{
		"a commit past the log": {Header: vr.Header{Commit: 1}},
		"a malformed snapshot":  {Header: vr.Header{Commit: 1}, Keep: 1, Snapshot: &vr.Snapshot{Last: vr.Viewstamp{Position: 1}, Data: []byte{0xff}}},
	} {
		disk := c.newDisk(0)
		must(t, c.open(0, disk).log.Store(write))
		disk.SetFile(storage.FileName, append(disk.Files()[storage.FileName], "torn"...))
		files := disk.Files()
		if _, err := Open(disk, c.config(0)); !errors.Is(err, storage.ErrDamaged) || !reflect.DeepEqual(disk.Files(), files) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestStrangersAreRefused(t *testing.T) {
	c := newCluster(t, 3).start(0)
	for _, test := range []struct {
		hello *pb.Hello
		want  string
	}{
		{&pb.Hello{Version: 2}, "protocol version 2"},
		{peerHello(8, 1, 0, 3), "cannot join"},
		{peerHello(clusterID, 1, 0, 5), "cannot join"},
		{peerHello(clusterID, 1, 2, 3), "order of --peers"},
		{peerHello(clusterID, 0, 0, 3), "order of --peers"},
		{peerHello(clusterID, 3, 0, 3), "order of --peers"},
	} {
		if _, err := c.dial(0, test.hello); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("{%v}: got %v, want %q", test.hello, err, test.want)
		}
	}
}

func TestIdleClientsGiveWayAndBusyOnesCannotCrowdOutPeers(t *testing.T) {
	c := newCluster(t, 3)
	config := c.config(0)
	config.ViewTimeout = time.Hour // alone, it then keeps a request waiting
	s, err := Open(c.newDisk(0), config)
	must(t, err)
	s.clients.limit = 1
	c.serve(s)
	idle, err := c.dial(0, clientHello())
	must(t, err)
	var busy *wire.Conn
	for ctx := deadline(t); busy == nil; busy, _ = c.dial(0, clientHello()) {
		must(t, ctx.Err())
	}
	idle.SetDeadline(time.Now().Add(waitLimit))
	if _, err := idle.Read(make([]byte, 1)); !errors.Is(err, io.EOF) {
		t.Fatalf("the idle connection: %v", err)
	}
	must(t, busy.Send(&pb.Request{Body: &pb.Request_Command{Command: &pb.Command{Op: pb.Command_OPEN_SESSION}}}))
	for ctx, waiting := deadline(t), 0; waiting == 0; s.inLoop(ctx, func(l *loop) { waiting = len(l.waiting) }) {
		must(t, ctx.Err())
	}
	if _, err := c.dial(0, clientHello()); err == nil || !strings.Contains(err.Error(), "limit of 1 client") {
		t.Fatalf("a client beside a busy one: %v", err)
	}
	_, err = c.dial(0, peerHello(clusterID, 1, 0, 3))
	must(t, err)
}

func TestAnOversizedFrameIsRefusedByItsLength(t *testing.T) {
	c := newCluster(t, 1).start(0)
	conn, err := c.dial(0, clientHello())
	must(t, err)
	conn.SetDeadline(time.Now().Add(waitLimit))
	_, err = conn.Write(binary.AppendUvarint(nil, wire.MaxClientFrame+1))
	must(t, err)
	var response pb.Response
	must(t, conn.Receive(&response, wire.MaxClientFrame))
	if !strings.Contains(response.GetInvalid(), "the limit is 262144") {
		t.Errorf("got {%v}", &response)
	}
}

func TestGarbageOnThePortDoesNoHarm(t *testing.T) {
	c := newCluster(t, 3).start(0, 1)
	random := rand.NewChaCha8([32]byte{})
	garbage := [][]byte{{0}, []byte("GET / HTTP/1.1\r\n\r\n"), bytes.Repeat([]byte{0xff}, 20), binary.AppendUvarint(nil, 1<<62)}
	for length := range 50 {
		noise := make([]byte, length)
		random.Read(noise)
		garbage = append(garbage, noise, append([]byte{byte(length)}, noise...))
	}
	for _, data := range garbage {
		raw, err := net.Dial("tcp", c.addresses[0])
		must(t, err)
		asClient, err := c.dial(0, clientHello())
		must(t, err)
		asPeer, err := c.dial(0, peerHello(clusterID, 2, 0, 3))
		must(t, err)
		for _, conn := range []net.Conn{raw, asClient, asPeer} {
			conn.Write(data)
			conn.Close()
		}
	}
	must(t, c.client(c.addresses[:2]...).Put(deadline(t), "key", nil))
}
