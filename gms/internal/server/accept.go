package server

import (
	"context"
	"errors"
	"fmt"
	"net"
	"sync"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/tlacover/tlacover/gms/internal/codec"
	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/internal/wire"
)

const (
	maxClients = 1024

	// maxOthers is room for peers and handshakes, which clients cannot take.
	maxOthers = 256

	// ioTimeout bounds a handshake or a send.
	ioTimeout = 5 * time.Second

	// messageOverhead is about what a message and its answer take in memory.
	messageOverhead = 128
)

func (s *Server) accept(ctx context.Context, listener net.Listener) {
	var group sync.WaitGroup
	defer group.Wait()
	context.AfterFunc(ctx, func() { listener.Close() })
	places := make(chan struct{}, s.maxClients+maxOthers)
	for {
		conn, err := listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		} else if err != nil { // such as a lack of file descriptors, which passes
			s.complain(err)
			time.Sleep(10 * time.Millisecond)
			continue
		}
		select {
		case places <- struct{}{}:
		default:
			conn.Close()
			continue
		}
		spawn(&group, func() {
			defer func() { <-places }()
			defer conn.Close()
			defer context.AfterFunc(ctx, func() { conn.Close() })()
			if err := s.serveConn(ctx, wire.NewConn(conn)); errors.Is(err, wire.ErrBadFrame) {
				s.complain(fmt.Errorf("dropped %s: %w", conn.RemoteAddr(), err))
			}
		})
	}
}

func (s *Server) serveConn(ctx context.Context, conn *wire.Conn) error {
	conn.SetDeadline(time.Now().Add(ioTimeout))
	var hello pb.Hello
	if err := conn.Receive(&hello, wire.MaxHandshake); err != nil {
		return err
	}
	refusal := s.checkHello(&hello)
	if refusal == nil && hello.Peer == nil {
		defer s.countClient(-1)
		if s.countClient(+1) > s.maxClients {
			refusal = fmt.Errorf("the limit of %d client connections is reached", s.maxClients)
		}
	}
	if refusal != nil {
		s.complain(fmt.Errorf("refused %s: %w", conn.RemoteAddr(), refusal))
		return conn.Send(&pb.Welcome{Refusal: refusal.Error()})
	}
	if err := conn.Send(&pb.Welcome{Identity: s.identity}); err != nil {
		return err
	}
	conn.SetDeadline(time.Time{})
	if hello.Peer == nil {
		return s.serveClient(ctx, conn)
	}
	return s.servePeer(ctx, conn, int(hello.Peer.Replica))
}

func (s *Server) checkHello(hello *pb.Hello) error {
	switch peer, own := hello.Peer, s.identity; {
	case hello.Version != wire.Version:
		return fmt.Errorf("protocol version %d cannot talk to version %d", hello.Version, wire.Version)
	case peer == nil:
		return nil
	case peer.Cluster != own.Cluster || peer.Replicas != own.Replicas:
		return fmt.Errorf("a replica of cluster %016x cannot join cluster %016x", peer.Cluster, own.Cluster)
	case hello.To != own.Replica || peer.Replica == own.Replica || peer.Replica >= own.Replicas:
		return fmt.Errorf("replica %d reached replica %d in place of %d; check the order of --peers", peer.Replica, own.Replica, hello.To)
	}
	return nil
}

func (s *Server) countClient(change int) int {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.clients += change
	return s.clients
}

func (s *Server) serveClient(ctx context.Context, conn *wire.Conn) error {
	send := func(response *pb.Response) error {
		conn.SetWriteDeadline(time.Now().Add(ioTimeout))
		return conn.Send(response)
	}
	responses := make(chan *pb.Response, 1)
	for {
		var request pb.Request
		err := conn.Receive(&request, wire.MaxClientFrame)
		if err == nil && request.Body == nil {
			err = fmt.Errorf("%w: a request of an unknown kind", wire.ErrBadFrame)
		}
		if errors.Is(err, wire.ErrBadFrame) {
			send(&pb.Response{Body: &pb.Response_Invalid{Invalid: err.Error()}})
		}
		if err != nil {
			return err
		}
		select {
		case s.calls <- call{request.GetCommand(), responses}:
		case <-ctx.Done():
			return nil
		}
		select {
		case response := <-responses:
			if err := send(response); err != nil {
				return err
			}
		case <-ctx.Done():
			return nil
		}
	}
}

func (s *Server) servePeer(ctx context.Context, conn *wire.Conn, from int) error {
	s.replaceInbound(from, conn)
	for {
		var encoded pb.PeerMessage
		if err := conn.Receive(&encoded, wire.MaxPeerFrame); err != nil {
			return err
		}
		message, err := codec.DecodeMessage(from, s.config.ID, &encoded)
		if err != nil {
			return fmt.Errorf("%w: %w", wire.ErrBadFrame, err)
		}
		select {
		case s.arrivals <- arrival{message, proto.Size(&encoded) + messageOverhead}:
		case <-ctx.Done():
			return nil
		}
	}
}

// replaceInbound closes a peer's previous connection, which it has given up.
func (s *Server) replaceInbound(from int, conn net.Conn) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if old := s.inbound[from]; old != nil {
		old.Close()
	}
	s.inbound[from] = conn
}
