// Package server gives a node its disk, its network and its clock.
package server

import (
	"context"
	"errors"
	"fmt"
	"log"
	"net"
	"sync"
	"time"

	"github.com/tlacover/tlacover/gms/internal/node"
	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/internal/storage"
	"github.com/tlacover/tlacover/gms/vr"
)

// Config describes one replica.
type Config struct {
	ID            int
	Peers         []string // the addresses of all replicas, by id
	ViewTimeout   time.Duration
	SnapshotBytes int
	Logger        *log.Logger
}

// A Server is one replica.
type Server struct {
	config   Config
	identity *pb.Identity
	log      *storage.Log
	node     *node.Node // belongs to the loop

	calls    chan call
	arrivals chan arrival
	links    []*link // by replica; nil for this one

	maxClients int

	mu            sync.Mutex // guards the rest
	clients       int
	inbound       []net.Conn // by replica
	lastComplaint time.Time
}

// Open resumes a replica from its disk. If that is damaged or another
// replica's, it changes nothing there.
func Open(disk storage.Disk, config Config) (*Server, error) {
	s := &Server{
		config:     config,
		calls:      make(chan call, maxClients),
		arrivals:   make(chan arrival, queueLength),
		links:      make([]*link, len(config.Peers)),
		maxClients: maxClients,
		inbound:    make([]net.Conn, len(config.Peers)),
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
	switch {
	case int(identity.Replica) != s.config.ID:
		return fmt.Errorf("it belongs to replica %d, not %d", identity.Replica, s.config.ID)
	case int(identity.Replicas) != len(s.config.Peers):
		return fmt.Errorf("its cluster has %d replicas, but %d addresses are given", identity.Replicas, len(s.config.Peers))
	}
	s.identity = identity
	s.node, err = node.New(node.Config{
		Replica:       vr.Config{ID: s.config.ID, Replicas: len(s.config.Peers), Window: window},
		Addresses:     s.config.Peers,
		SnapshotBytes: s.config.SnapshotBytes,
	}, state)
	if err != nil {
		return fmt.Errorf("%w: %w", storage.ErrDamaged, err)
	}
	return nil
}

// Cluster returns the id that the replicas of one cluster share.
func (s *Server) Cluster() uint64 { return s.identity.Cluster }

// Serve runs the replica until ctx ends or the disk fails. It closes the
// listener and every connection before it returns. Call it once.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	var group sync.WaitGroup
	defer group.Wait()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	for id := range s.links {
		if id != s.config.ID {
			s.links[id] = s.newLink(id)
			spawn(&group, func() { s.links[id].run(ctx) })
		}
	}
	spawn(&group, func() { s.accept(ctx, listener) })
	return newLoop(s).run(ctx)
}

// Close closes the log, after Serve has returned.
func (s *Server) Close() error { return s.log.Close() }

func (s *Server) tick() time.Duration { return s.config.ViewTimeout / node.TimeoutTicks }

// complain logs at most one line a second, since anyone who can connect can
// cause one.
func (s *Server) complain(err error) {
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
