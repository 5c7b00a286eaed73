// Package server gives a node its disk, its network and its clock.
package server

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math/rand/v2"
	"net"
	"sync"
	"time"

	"github.com/tlacover/tlacover/gms/internal/node"
	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/internal/storage"
	"github.com/tlacover/tlacover/gms/vr"
)

// AnyID takes the id from the directory, which only an added replica may do.
const AnyID = -1

// ErrNeedsID means that AnyID was given for one of a cluster's first replicas.
var ErrNeedsID = errors.New("--id is required")

// Config describes one replica.
type Config struct {
	ID            int
	Peers         []string // the addresses of the cluster's first replicas, by id; an added replica ignores them
	ViewTimeout   time.Duration
	SnapshotBytes int
	Logger        *log.Logger
}

// A Server is one replica.
type Server struct {
	config   Config
	identity *pb.Identity
	started  *pb.Progress // what the disk held
	log      *storage.Log
	node     *node.Node // belongs to the loop

	calls    chan call
	arrivals chan arrival
	tasks    chan func(*loop)
	clients  clients
	backups  chan struct{} // holds a token for each that is being sent

	mu            sync.Mutex // guards the rest
	inbound       map[int]net.Conn
	lastComplaint time.Time
}

// Open resumes a replica from its disk. If that is damaged or another
// replica's, it changes nothing there.
func Open(disk storage.Disk, config Config) (*Server, error) {
	s := &Server{
		config:   config,
		calls:    make(chan call, maxClients),
		arrivals: make(chan arrival, queueLength),
		tasks:    make(chan func(*loop)),
		clients:  clients{limit: maxClients},
		backups:  make(chan struct{}, maxBackups),
		inbound:  map[int]net.Conn{},
	}
	opened, tornBytes, err := storage.Open(disk, s.resume)
	if err != nil {
		return nil, err
	}
	s.log = opened
	if tornBytes > 0 {
		config.Logger.Printf("cut a torn last write of %d bytes from the log", tornBytes)
	}
	return s, nil
}

func (s *Server) resume(identity *pb.Identity, state vr.State) (err error) {
	switch isAdded := identity.Since > 0; {
	case s.config.ID == AnyID && !isAdded:
		return ErrNeedsID
	case s.config.ID != AnyID && s.config.ID != int(identity.Replica):
		return fmt.Errorf("it belongs to replica %d, not %d", identity.Replica, s.config.ID)
	case isAdded:
		s.config.ID, s.config.Peers = int(identity.Replica), nil
	case int(identity.Replicas) != len(s.config.Peers):
		return fmt.Errorf("its cluster has %d replicas, but %d addresses are given; --peers lists those that init made, even after a change of members", identity.Replicas, len(s.config.Peers))
	}
	s.identity = identity
	s.node, err = node.New(node.Config{
		Replica:       vr.Config{ID: s.config.ID, Replicas: len(s.config.Peers), Window: window},
		Addresses:     s.config.Peers,
		Since:         int(identity.Since),
		Token:         identity.Token,
		Run:           rand.Uint64(),
		SnapshotBytes: s.config.SnapshotBytes,
	}, state)
	if err != nil {
		return fmt.Errorf("%w: %w", storage.ErrDamaged, err)
	}
	s.started = s.node.Progress()
	return nil
}

// Cluster returns the id that the replicas of one cluster share.
func (s *Server) Cluster() uint64 { return s.identity.Cluster }

// ID returns the replica's id.
func (s *Server) ID() int { return s.config.ID }

// Address returns where peers and clients reach the replica.
func (s *Server) Address() string {
	if s.identity.Since > 0 {
		return s.identity.Address
	}
	return s.config.Peers[s.config.ID]
}

// Serve runs the replica until ctx ends, it halts, or it has been removed and is
// not needed any more. It closes the listener and every connection before it
// returns. Call it once.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	var group sync.WaitGroup
	defer group.Wait()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	spawn(&group, func() { s.accept(ctx, listener) })
	err := newLoop(ctx, s, &group).run()
	if errors.Is(err, storage.ErrOldCopy) {
		err = errors.Join(err, s.log.MarkOldCopy())
	}
	return err
}

// inLoop runs a task on the loop's goroutine, where it may use the node, and reports whether
// it ran.
func (s *Server) inLoop(ctx context.Context, task func(*loop)) bool {
	done := make(chan struct{})
	select {
	case s.tasks <- func(l *loop) { task(l); close(done) }:
		<-done
		return true
	case <-ctx.Done():
		return false
	}
}

// Close closes the log, after Serve has returned.
func (s *Server) Close() error { return s.log.Close() }

func (s *Server) tick() time.Duration { return s.config.ViewTimeout / node.TimeoutTicks }

// logRateLimited logs at most one line a second, since anyone who can connect can
// cause one.
func (s *Server) logRateLimited(err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if time.Since(s.lastComplaint) >= time.Second && !errors.Is(err, net.ErrClosed) {
		s.lastComplaint = time.Now()
		s.config.Logger.Print(err)
	}
}

func spawn(group *sync.WaitGroup, f func()) {
	group.Add(1)
	go func() {
		defer group.Done()
		f()
	}()
}
