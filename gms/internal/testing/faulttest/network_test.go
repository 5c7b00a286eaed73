package faulttest

import (
	"io"
	"math/rand/v2"
	"net"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/internal/wire"
)

// A network is a proxy in front of each replica. It learns from a connection's
// Hello who is calling. Partitions part replicas only, so that clients can still
// ask a leader that has been deposed.
type network struct {
	tb        testing.TB
	addresses []string // by id

	losingReplies     atomic.Bool
	lostReplies       atomic.Int64
	snapshotDownloads atomic.Int64
	peerBytes         atomic.Int64

	mu        sync.Mutex
	targets   []string // where each replica listens, or "" while it is down
	groups    [][]int  // replicas talk if a group holds both; nil lets all talk
	cuts      []link
	linkSpeed linkSpeed
}

type link struct{ from, to int }

// A linkSpeed is how slow every link between replicas is. Zero is no limit.
type linkSpeed struct {
	bytesPerSecond int
	latency        time.Duration
}

func newNetwork(tb testing.TB, replicas int) *network {
	n := &network{tb: tb}
	for range replicas {
		n.grow()
	}
	return n
}

// grow adds a proxy for the next id.
func (n *network) grow() (id int) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(n.tb, err)
	n.tb.Cleanup(func() { listener.Close() })
	n.mu.Lock()
	defer n.mu.Unlock()
	id = len(n.addresses)
	n.addresses, n.targets = append(n.addresses, listener.Addr().String()), append(n.targets, "")
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			go n.relay(wire.NewConn(conn), id)
		}
	}()
	return id
}

// cut cuts the given links, each one way. With none, it restores them all.
func (n *network) cut(links ...link) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.cuts = links
}

func (n *network) slow(s linkSpeed) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.linkSpeed = s
}

func (n *network) currentSpeed() linkSpeed {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.linkSpeed
}

func (n *network) route(id int, target string) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.targets[id] = target
}

// partition with no groups heals the network.
func (n *network) partition(groups ...[]int) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.groups = groups
}

func (n *network) connects(a, b int) bool {
	n.mu.Lock()
	defer n.mu.Unlock()
	if slices.Contains(n.cuts, link{a, b}) {
		return false
	}
	return n.groups == nil || slices.ContainsFunc(n.groups, func(group []int) bool {
		return slices.Contains(group, a) && slices.Contains(group, b)
	})
}

// relay ends when either side closes.
func (n *network) relay(caller *wire.Conn, to int) {
	defer caller.Close()
	var hello pb.Hello
	if caller.Receive(&hello, wire.MaxHandshake) != nil {
		return
	}
	n.mu.Lock()
	target := n.targets[to]
	n.mu.Unlock()
	if target == "" {
		return
	}
	conn, err := net.Dial("tcp", target)
	if err != nil {
		return
	}
	replica := wire.NewConn(conn)
	defer replica.Close()
	if replica.Send(&hello) != nil {
		return
	}
	go func() {
		defer caller.Close()
		n.relayReplies(replica, caller)
	}()
	if hello.Peer == nil {
		io.Copy(replica, caller)
	} else {
		n.relayMessages(caller, replica, int(hello.Peer.Replica), to)
	}
}

func (n *network) relayReplies(replica, caller *wire.Conn) {
	var welcome pb.Welcome
	if replica.Receive(&welcome, wire.MaxHandshake) != nil || caller.Send(&welcome) != nil {
		return
	}
	for {
		var response pb.Response
		if replica.Receive(&response, wire.MaxClientFrame) != nil {
			return
		}
		if response.GetResult() != nil && n.losingReplies.Load() && rand.IntN(3) == 0 {
			n.lostReplies.Add(1)
			return
		}
		if caller.Send(&response) != nil {
			return
		}
	}
}

// relayMessages drops silently, so that a replica learns of a cut only by its timer.
func (n *network) relayMessages(caller, replica *wire.Conn, from, to int) {
	type flight struct {
		message *pb.PeerMessage
		lands   time.Time
	}
	flights := make(chan flight, 1<<12)
	defer close(flights)
	go func() {
		for f := range flights {
			time.Sleep(time.Until(f.lands))
			if replica.Send(f.message) != nil {
				caller.Close()
			}
		}
	}()
	for free := time.Now(); ; {
		m := &pb.PeerMessage{}
		if caller.Receive(m, wire.MaxPeerFrame) != nil {
			return
		}
		if !n.connects(from, to) {
			continue
		}
		s, size := n.currentSpeed(), proto.Size(m)
		if now := time.Now(); free.Before(now) || s.bytesPerSecond == 0 {
			free = now
		}
		if s.bytesPerSecond > 0 {
			free = free.Add(time.Duration(size) * time.Second / time.Duration(s.bytesPerSecond))
		}
		flights <- flight{m, free.Add(s.latency)}
		n.peerBytes.Add(int64(size))
		if m.GetSnapshotChunk().GetDone() {
			n.snapshotDownloads.Add(1)
		}
	}
}
