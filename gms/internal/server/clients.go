package server

import (
	"container/list"
	"context"
	"errors"
	"fmt"
	"net"
	"sync"
	"time"

	"github.com/tlacover/tlacover/gms/internal/kv"
	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/internal/wire"
)

const (
	maxClients = 1024

	// maxBackups bounds the copies of the store in memory.
	maxBackups = 2
)

// clients limits the number of client connections. When every slot is taken, a new connection
// evicts the one that has been idle longest. That client dials again when it has a request.
type clients struct {
	limit int

	mu    sync.Mutex
	count int
	idle  list.List // of *slot, idle longest first
}

type slot struct {
	conn    net.Conn
	idle    *list.Element // nil while a request is under way
	evicted bool
}

// admit gives a connection a slot. It returns nil if every slot has a request under way.
func (c *clients) admit(conn net.Conn) *slot {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case c.count < c.limit:
		c.count++
	case c.idle.Len() == 0:
		return nil
	default:
		old := c.idle.Remove(c.idle.Front()).(*slot)
		old.idle, old.evicted = nil, true
		old.conn.Close()
	}
	return &slot{conn: conn}
}

func (c *clients) markIdle(s *slot) {
	c.mu.Lock()
	defer c.mu.Unlock()
	s.idle = c.idle.PushBack(s)
}

// markBusy protects a slot from eviction. It reports false if that is too late.
func (c *clients) markBusy(s *slot) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if s.idle != nil {
		c.idle.Remove(s.idle)
		s.idle = nil
	}
	return !s.evicted
}

func (c *clients) leave(s *slot) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !s.evicted {
		c.count--
	}
}

func (s *Server) serveClient(ctx context.Context, conn *wire.Conn) error {
	slot := s.clients.admit(conn)
	if slot == nil {
		return s.refuse(conn, fmt.Errorf("the limit of %d client connections is reached, and none is idle", s.clients.limit))
	}
	defer s.clients.leave(slot)
	err := s.welcome(conn, nil)
	for responses := make(chan *pb.Response, 1); err == nil; {
		var request pb.Request
		s.clients.markIdle(slot)
		if err = conn.Receive(&request, wire.MaxClientFrame); !s.clients.markBusy(slot) {
			return nil
		}
		if err == nil && request.Body == nil {
			err = fmt.Errorf("%w: a request of an unknown kind", wire.ErrBadFrame)
		}
		if errors.Is(err, wire.ErrBadFrame) {
			respond(conn, &pb.Response{Body: &pb.Response_Invalid{Invalid: err.Error()}})
		} else if err == nil {
			err = s.serveRequest(ctx, conn, &request, responses)
		}
	}
	return err
}

func (s *Server) serveRequest(ctx context.Context, conn *wire.Conn, request *pb.Request, responses chan *pb.Response) error {
	if request.GetCommand().GetOp() == pb.Command_BACKUP {
		select {
		case s.backups <- struct{}{}:
			defer func() { <-s.backups }()
		default:
			return respond(conn, &pb.Response{Body: &pb.Response_Unready{Unready: "it is sending other backups"}})
		}
	}
	select {
	case s.calls <- call{request.GetCommand(), responses, request.KnownEpoch}:
	case <-ctx.Done():
		return ctx.Err()
	}
	select {
	case response := <-responses:
		return respond(conn, response)
	case <-ctx.Done():
		return ctx.Err()
	}
}

// respond sends a response. A backup is too large for one frame, so it goes in several.
func respond(conn *wire.Conn, response *pb.Response) error {
	for {
		conn.SetWriteDeadline(time.Now().Add(ioTimeout))
		result := response.GetResult()
		if len(result.GetValue()) <= kv.MaxValue {
			return conn.Send(response)
		}
		piece := &pb.Result{Code: pb.Code_OK, Value: result.Value[:kv.MaxValue], More: true}
		if err := conn.Send(&pb.Response{Body: &pb.Response_Result{Result: piece}}); err != nil {
			return err
		}
		result.Value = result.Value[kv.MaxValue:]
	}
}
