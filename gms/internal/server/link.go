package server

import (
	"context"
	"time"

	"github.com/tlacover/tlacover/gms/internal/codec"
	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/internal/wire"
	"github.com/tlacover/tlacover/gms/vr"
)

const (
	queueLength = 4096

	// window is how many entries a lagging peer gets in one round trip. It catches
	// up only if that is more than the clients write meanwhile.
	window = queueLength / 8
)

// A link carries messages to one peer, which answers on a link of its own. It
// loses them when the peer is down or slow, and the protocol repeats them.
type link struct {
	server *Server
	to     int
	queue  chan vr.Message
}

func (s *Server) newLink(to int) *link {
	return &link{server: s, to: to, queue: make(chan vr.Message, queueLength)}
}

func (l *link) send(m vr.Message) {
	select {
	case l.queue <- m:
	default:
	}
}

func (l *link) run(ctx context.Context) {
	config := l.server.config
	hello := &pb.Hello{Version: wire.Version, Peer: l.server.identity, To: uint32(l.to)}
	var reported time.Time
	for {
		conn, _, err := wire.Dial(ctx, max(config.ViewTimeout, time.Second), config.Peers[l.to], hello)
		if err == nil {
			l.pump(ctx, conn)
			reported = time.Time{}
		} else if ctx.Err() == nil && time.Since(reported) > 10*time.Second {
			reported = time.Now()
			config.Logger.Printf("cannot reach replica %d at %s: %v", l.to, config.Peers[l.to], err)
		}
		for range len(l.queue) {
			<-l.queue
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(l.server.tick()):
		}
	}
}

// pump sends until the connection breaks.
func (l *link) pump(ctx context.Context, conn *wire.Conn) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	context.AfterFunc(ctx, func() { conn.Close() })
	// The peer sends nothing, so a read ends only with the connection. Without it
	// an idle link would learn of a restart by losing the first vote sent on it.
	go func() {
		conn.Read(make([]byte, 1))
		stop()
	}()
	for {
		select {
		case <-ctx.Done():
			return
		case m := <-l.queue:
			conn.SetWriteDeadline(time.Now().Add(ioTimeout))
			err := conn.Queue(codec.EncodeMessage(m))
			for n := len(l.queue); n > 0 && err == nil; n-- {
				err = conn.Queue(codec.EncodeMessage(<-l.queue))
			}
			if err != nil || conn.Flush() != nil {
				return
			}
		}
	}
}
