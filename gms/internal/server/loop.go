package server

import (
	"context"
	"strings"
	"sync"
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
	epoch    *uint64             // the latest that the client knows of, if it follows changes
}

// An arrival is a peer's message, on its way to the loop.
type arrival struct {
	message vr.Message
	size    int
	format1 bool
}

// loop is the one goroutine that touches the node. It never waits for the disk
// or the network, so whatever arrives during one sync shares the next.
type loop struct {
	*Server
	links
	lastID  node.RequestID
	waiting map[node.RequestID]call

	writes   chan *vr.Write
	stored   chan error
	writing  bool
	unstored int // bytes received since the write began

	reported      *pb.Status
	unneededTicks int // ticks for which a removed replica has not been needed
	failure       error
}

func newLoop(ctx context.Context, s *Server, group *sync.WaitGroup) *loop {
	return &loop{
		Server:  s,
		links:   links{ctx: ctx, group: group, byID: map[int]*link{}, callers: map[int]string{}, checkedAgainst: map[int]bool{}},
		waiting: map[node.RequestID]call{},
		writes:  make(chan *vr.Write, 1),
		stored:  make(chan error, 1),
	}
}

func (l *loop) run() (err error) {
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
	l.maintainLinks()
	for l.failure == nil && l.unneededTicks < node.TimeoutTicks {
		if err := l.carryOut(); err != nil {
			return err
		}
		arrivals := l.arrivals
		if l.writing && l.unstored > maxUnstored {
			arrivals = nil
		}
		select {
		case <-l.ctx.Done():
			return nil
		case err := <-l.stored:
			l.writing = false
			if err != nil {
				return err
			}
			l.node.Stored()
		case <-ticker.C:
			l.node.Tick()
			l.maintainLinks()
			l.reportRole()
		case task := <-l.tasks:
			task(l)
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
	return l.failure
}

func (l *loop) receive(a arrival) {
	l.unstored += a.size
	l.node.NoteFormat(a.message.From, a.format1)
	if err := l.node.Receive(a.message); err != nil {
		l.logRateLimited(err)
	}
}

func (l *loop) handle(c call) {
	if c.command == nil {
		c.response <- &pb.Response{Body: &pb.Response_Status{Status: l.node.Status()}}
		return
	}
	l.lastID++
	l.waiting[l.lastID] = c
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
		l.send(m)
	}
	for _, reply := range out.Replies {
		c := l.waiting[reply.ID]
		if members := l.node.Members(); c.epoch != nil && *c.epoch < members.GetEpoch() {
			reply.Response.Members = members
		}
		c.response <- reply.Response
		delete(l.waiting, reply.ID)
	}
	return nil
}

func (l *loop) reportRole() {
	now, before := l.node.Status(), l.reported
	role := strings.ToLower(now.Role.String())
	l.reported = now
	switch {
	case now.Role == before.GetRole() && now.View == before.GetView() && now.Epoch == before.GetEpoch():
	case now.Role == pb.Status_JOINING:
		l.config.Logger.Print("waiting for the cluster's state")
	case now.Role == pb.Status_REMOVED:
		l.config.Logger.Print("removed from the cluster; it stops once a majority of the new members has the state")
	case now.Epoch > 0:
		l.config.Logger.Printf("%s in view %d of epoch %d", role, now.View, now.Epoch)
	default:
		l.config.Logger.Printf("%s in view %d", role, now.View)
	}
	// It stays for one more timeout, to send its clients on.
	if l.node.MayStop() {
		l.unneededTicks++
	}
}
