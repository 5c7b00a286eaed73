package server

import (
	"context"
	"strings"
	"time"

	"github.com/tlacover/tlacover/gms/internal/node"
	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/vr"
)

// maxUnstored bounds what peers can pile up in memory behind one slow write.
const maxUnstored = 64 << 20

// A call is a client's request, on its way to the loop.
type call struct {
	command  *pb.Command         // nil asks for the status
	response chan<- *pb.Response // has room for it
}

// An arrival is a peer's message, on its way to the loop.
type arrival struct {
	message vr.Message
	size    int
}

// loop is the one goroutine that touches the node. It never waits for the disk
// or the network, so whatever arrives during one sync shares the next.
type loop struct {
	*Server
	lastID  node.RequestID
	waiting map[node.RequestID]chan<- *pb.Response

	writes   chan *vr.Write
	stored   chan error
	writing  bool
	unstored int // bytes received since the write began

	reported *pb.Status
}

func newLoop(s *Server) *loop {
	return &loop{
		Server:  s,
		waiting: map[node.RequestID]chan<- *pb.Response{},
		writes:  make(chan *vr.Write, 1),
		stored:  make(chan error, 1),
	}
}

func (l *loop) run(ctx context.Context) (err error) {
	go func() {
		for w := range l.writes {
			l.stored <- l.log.Store(w)
		}
	}()
	defer func() {
		close(l.writes)
		if l.writing {
			if failure := <-l.stored; err == nil {
				err = failure
			}
		}
	}()
	// A ticker drops the ticks that a pause has missed. Catching up on them would
	// time out a view before its messages were read.
	ticker := time.NewTicker(l.tick())
	defer ticker.Stop()
	for {
		if err := l.carryOut(); err != nil {
			return err
		}
		arrivals := l.arrivals
		if l.writing && l.unstored > maxUnstored {
			arrivals = nil
		}
		select {
		case <-ctx.Done():
			return nil
		case err := <-l.stored:
			if l.writing = false; err != nil {
				return err
			}
			l.node.Stored()
		case <-ticker.C:
			l.node.Tick()
			l.reportRole()
		case a := <-arrivals:
			l.receive(a)
		case c := <-l.calls:
			l.handle(c)
		}
		for range len(arrivals) {
			l.receive(<-arrivals)
		}
		for range len(l.calls) {
			l.handle(<-l.calls)
		}
	}
}

func (l *loop) receive(a arrival) {
	l.unstored += a.size
	if err := l.node.Receive(a.message); err != nil {
		l.complain(err)
	}
}

func (l *loop) handle(c call) {
	if c.command == nil {
		c.response <- &pb.Response{Body: &pb.Response_Status{Status: l.node.Status()}}
		return
	}
	l.lastID++
	l.waiting[l.lastID] = c.response
	l.node.Request(l.lastID, c.command)
}

func (l *loop) carryOut() error {
	out, err := l.node.Output()
	if err != nil {
		return err
	}
	if out.Write != nil {
		l.writing, l.unstored = true, 0
		l.writes <- out.Write
	}
	for _, m := range out.Messages {
		l.links[m.To].send(m)
	}
	for _, reply := range out.Replies {
		l.waiting[reply.ID] <- reply.Response
		delete(l.waiting, reply.ID)
	}
	return nil
}

func (l *loop) reportRole() {
	if now := l.node.Status(); now.Role != l.reported.GetRole() || now.View != l.reported.GetView() {
		l.reported = now
		l.config.Logger.Printf("%s in view %d", strings.ToLower(now.Role.String()), now.View)
	}
}
