package kv

import (
	"container/list"

	"github.com/tlacover/tlacover/gms/internal/pb"
)

// A session remembers the last write of one client.
type session struct {
	id       uint64
	sequence uint64
	code     pb.Code
}

// sessions is a bounded table that evicts the least recently used. Only open
// adds to it, and never with an id that it has given before, so an evicted
// session cannot come back and run a write again.
type sessions struct {
	limit  int
	opened uint64
	order  list.List // of *session, least recently used first
	byID   map[uint64]*list.Element
}

func newSessions(limit int) *sessions {
	return &sessions{limit: limit, byID: map[uint64]*list.Element{}}
}

func (t *sessions) open() uint64 {
	t.opened++
	t.add(&session{id: t.opened})
	return t.opened
}

func (t *sessions) add(s *session) {
	t.byID[s.id] = t.order.PushBack(s)
	if t.order.Len() > t.limit {
		delete(t.byID, t.order.Remove(t.order.Front()).(*session).id)
	}
}

// use returns nil if the session was evicted or never opened.
func (t *sessions) use(id uint64) *session {
	element, found := t.byID[id]
	if !found {
		return nil
	}
	t.order.MoveToBack(element)
	return element.Value.(*session)
}
