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
	"github.com/tlacover/tlacover/gms/internal/storage"
	"github.com/tlacover/tlacover/gms/internal/wire"
)

const (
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
	places := make(chan struct{}, s.clients.limit+maxOthers)
	for {
		conn, err := listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		} else if err != nil { // such as a lack of file descriptors, which passes
			s.logRateLimited(err)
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
				s.logRateLimited(fmt.Errorf("dropped %s: %w", conn.RemoteAddr(), err))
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
	if refusal := s.checkHello(&hello); refusal != nil {
		return s.refuse(conn, refusal)
	} else if hello.Peer == nil {
		return s.serveClient(ctx, conn)
	}
	return s.servePeer(ctx, conn, &hello)
}

func (s *Server) refuse(conn *wire.Conn, why error) error {
	s.logRateLimited(fmt.Errorf("refused %s: %w", conn.RemoteAddr(), why))
	return conn.Send(&pb.Welcome{Refusal: why.Error()})
}

func (s *Server) welcome(conn *wire.Conn, seen *pb.Progress) error {
	defer conn.SetDeadline(time.Time{})
	return conn.Send(&pb.Welcome{Identity: s.identity, Format: storage.Format, Seen: seen})
}

func (s *Server) checkHello(hello *pb.Hello) error {
	switch peer, own := hello.Peer, s.identity; {
	case hello.Version != wire.Version:
		return fmt.Errorf("protocol version %d cannot talk to version %d", hello.Version, wire.Version)
	case peer == nil:
		return nil
	case peer.Cluster != own.Cluster || peer.Since == 0 && own.Since == 0 && peer.Replicas != own.Replicas:
		return fmt.Errorf("a replica of cluster %016x cannot join cluster %016x", peer.Cluster, own.Cluster)
	case hello.To != own.Replica && own.Since > 0:
		return fmt.Errorf("replica %d has taken over the address of replica %d", own.Replica, hello.To)
	case hello.To != own.Replica || peer.Replica == own.Replica || peer.Since == 0 && peer.Replica >= peer.Replicas:
		return fmt.Errorf("replica %d has this address for replica %d, but replica %d listens here, as %s; the order of --peers must be that of the ids, on both", peer.Replica, hello.To, own.Replica, s.Address())
	}
	return nil
}

func (s *Server) servePeer(ctx context.Context, conn *wire.Conn, hello *pb.Hello) error {
	from, format1 := int(hello.Peer.Replica), hello.Format < storage.Format
	if theirs, own := time.Duration(hello.ViewTimeout), s.config.ViewTimeout; theirs != own && !format1 {
		s.config.Logger.Printf("replica %d has --view-timeout %v, and this one %v; give all the same, or a healthy leader may be taken for dead", from, theirs, own)
	}
	var seen *pb.Progress
	s.inLoop(ctx, func(l *loop) {
		l.node.NoteFormat(from, format1)
		l.callers[from], seen = hello.Address, l.node.Seen(from)
	})
	if seen == nil {
		return nil // the server is stopping
	} else if err := s.welcome(conn, seen); err != nil {
		return err
	}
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
		case s.arrivals <- arrival{message, proto.Size(&encoded) + messageOverhead, format1}:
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
