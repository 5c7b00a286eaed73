package server

import (
	"context"
	"time"

	"github.com/tlacover/tlacover/gms/internal/codec"
	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/internal/storage"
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
	server  *Server
	to      int
	address string
	queue   chan vr.Message

	stop      context.CancelFunc
	idleTicks int // belongs to the loop
}

func (l *link) send(m vr.Message) {
	select {
	case l.queue <- m:
	default:
	}
}

func (l *link) run(ctx context.Context) {
	config := l.server.config
	hello := &pb.Hello{Version: wire.Version, Peer: l.server.identity, To: uint32(l.to), Format: storage.Format}
	hello.Address, hello.ViewTimeout = l.server.Address(), int64(config.ViewTimeout)
	var reported time.Time
	for {
		conn, welcome, err := wire.Dial(ctx, max(config.ViewTimeout, time.Second), l.address, hello)
		if err == nil {
			l.pump(ctx, conn, welcome)
			reported = time.Time{}
		} else if ctx.Err() == nil && time.Since(reported) > 10*time.Second {
			reported = time.Now()
			config.Logger.Printf("cannot reach replica %d at %s: %v", l.to, l.address, err)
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
func (l *link) pump(ctx context.Context, conn *wire.Conn, welcome *pb.Welcome) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	context.AfterFunc(ctx, func() { conn.Close() })
	isCurrent := false
	l.server.inLoop(ctx, func(in *loop) { isCurrent = in.checkNotOldCopy(l.to, welcome.Seen) })
	if !isCurrent {
		return
	}
	queue := func(m vr.Message) error {
		if welcome.Format < storage.Format && !codec.FitsFormat1(m) {
			return nil
		}
		conn.SetWriteDeadline(time.Now().Add(max(ioTimeout, l.server.config.ViewTimeout)))
		return conn.Queue(codec.EncodeMessage(m))
	}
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
			err := queue(m)
			for n := len(l.queue); n > 0 && err == nil; n-- {
				err = queue(<-l.queue)
			}
			if err != nil || conn.Flush() != nil {
				return
			}
		}
	}
}
