package server

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/tlacover/tlacover/gms/internal/node"
	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/internal/storage"
	"github.com/tlacover/tlacover/gms/vr"
)

// strangerTicks is how long an unused link to a replica that is no member lasts.
const strangerTicks = 3 * node.TimeoutTicks

// links belongs to the loop.
type links struct {
	ctx   context.Context
	group *sync.WaitGroup

	byID    map[int]*link
	callers map[int]string // the address that each has given for itself
	vouched map[int]bool   // who has seen nothing of us that our disk lacked
}

func (l *loop) send(m vr.Message) {
	if link := l.linkTo(m.To); link != nil {
		link.idleTicks = 0
		link.send(m)
	}
}

// linkTo returns nil if no address is known.
func (l *loop) linkTo(id int) *link {
	old, address := l.byID[id], cmp.Or(l.node.Address(id), l.callers[id])
	if address == "" || old != nil && old.address == address {
		return old
	} else if old != nil {
		old.stop()
	}
	ctx, stop := context.WithCancel(l.ctx)
	made := &link{server: l.Server, to: id, address: address, queue: make(chan vr.Message, queueLength), stop: stop}
	spawn(l.group, func() { made.run(ctx) })
	l.byID[id] = made
	return made
}

// tendLinks keeps a link ready to each member, so that a vote need not wait for a dial.
func (l *loop) tendLinks() {
	members := l.node.Members().GetMembers()
	for _, m := range members {
		if int(m.Id) != l.config.ID {
			l.linkTo(int(m.Id))
		}
	}
	for id, link := range l.byID {
		isMember := slices.ContainsFunc(members, func(m *pb.Members_Member) bool { return int(m.Id) == id })
		if link.idleTicks++; !isMember && link.idleTicks > strangerTicks {
			link.stop()
			delete(l.byID, id)
		}
	}
}

// checkSeen takes a peer's Welcome. In the first, all that it has seen came from earlier runs.
func (l *loop) checkSeen(id int, seen *pb.Progress) bool {
	if !l.vouched[id] && node.IsBehind(l.started, seen) {
		l.failure = fmt.Errorf("%w: replica %d has seen this one at %s, and its log ended at %s", storage.ErrOldCopy, id, describe(seen), describe(l.started))
		return false
	}
	l.vouched[id] = true
	return true
}

func describe(p *pb.Progress) string {
	return fmt.Sprintf("epoch %d, view %d, position %d", p.GetEpoch(), p.GetView(), p.GetPosition())
}
