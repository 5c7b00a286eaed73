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

// nonMemberIdleTicks is how long an unused link to a replica that is no member lasts.
const nonMemberIdleTicks = 3 * node.TimeoutTicks

// links holds the outgoing connections. Only the loop's goroutine uses it.
type links struct {
	ctx   context.Context
	group *sync.WaitGroup

	byID           map[int]*link
	callers        map[int]string // the address that each has given for itself
	checkedAgainst map[int]bool   // peers whose first Welcome has passed checkNotOldCopy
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

// maintainLinks keeps a link ready to each member, so that a vote need not wait for a dial.
func (l *loop) maintainLinks() {
	members := l.node.Members().GetMembers()
	for _, m := range members {
		if int(m.Id) != l.config.ID {
			l.linkTo(int(m.Id))
		}
	}
	for id, link := range l.byID {
		isMember := slices.ContainsFunc(members, func(m *pb.Members_Member) bool { return int(m.Id) == id })
		link.idleTicks++
		if !isMember && link.idleTicks > nonMemberIdleTicks {
			link.stop()
			delete(l.byID, id)
		}
	}
}

// checkNotOldCopy halts the replica if a peer has seen it further on than its disk was at the
// start, which means that the directory is an old copy. Only a peer's first Welcome is
// checked, since later ones also reflect this run's own progress.
func (l *loop) checkNotOldCopy(id int, seen *pb.Progress) bool {
	if !l.checkedAgainst[id] && node.IsBehind(l.started, seen) {
		l.failure = fmt.Errorf("%w: replica %d has seen this one at %s, and its log ended at %s", storage.ErrOldCopy, id, describe(seen), describe(l.started))
		return false
	}
	l.checkedAgainst[id] = true
	return true
}

func describe(p *pb.Progress) string {
	return fmt.Sprintf("epoch %d, view %d, position %d", p.GetEpoch(), p.GetView(), p.GetPosition())
}
