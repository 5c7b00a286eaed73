package simulation

import (
	"maps"
	"slices"

	"github.com/tlacover/tlacover/gms/internal/kv"
	"github.com/tlacover/tlacover/gms/internal/pb"
)

// reference is a sequential store that runs each write at most once. It shares
// no logic with package kv, or a bug there would be in both.
type reference struct {
	limits   kv.Limits
	values   map[string]string           // replaced on each change, so steps can keep it
	sessions []*pb.StoreSnapshot_Session // least recently used first
	opened   uint64
	reached  *Tally
}

func newReference(limits kv.Limits, reached *Tally) *reference {
	return &reference{limits: limits, values: map[string]string{}, reached: reached}
}

func (r *reference) apply(c *pb.Command) *pb.Result {
	switch c.Op {
	case pb.Command_GET:
		return read(r.values, c.Key)
	case pb.Command_OPEN_SESSION:
		r.opened++
		r.sessions = append(r.sessions, &pb.StoreSnapshot_Session{Id: r.opened})
		r.sessions = r.sessions[max(0, len(r.sessions)-r.limits.Sessions):]
		return &pb.Result{Code: pb.Code_OK, Session: r.opened}
	}
	i := slices.IndexFunc(r.sessions, func(s *pb.StoreSnapshot_Session) bool { return s.Id == c.Session })
	if i < 0 {
		r.reached[sessionExpired]++
		return &pb.Result{Code: pb.Code_SESSION_EXPIRED}
	}
	session := r.sessions[i]
	r.sessions = append(slices.Delete(r.sessions, i, i+1), session)
	switch {
	case c.Sequence < session.Sequence:
		r.reached[retrySuperseded]++
		return &pb.Result{Code: pb.Code_SUPERSEDED}
	case c.Sequence == session.Sequence:
		r.reached[retryDeduplicated]++
	default:
		session.Sequence, session.Code = c.Sequence, r.write(c)
	}
	return &pb.Result{Code: session.Code}
}

func read(values map[string]string, key []byte) *pb.Result {
	if value, found := values[string(key)]; found {
		return &pb.Result{Code: pb.Code_OK, Value: []byte(value)}
	}
	return &pb.Result{Code: pb.Code_ABSENT}
}

func (r *reference) write(c *pb.Command) pb.Code {
	old, found := r.values[string(c.Key)]
	if c.Op == pb.Command_DELETE && !found {
		return pb.Code_ABSENT
	}
	if c.Op == pb.Command_CREATE && found || c.Op == pb.Command_COMPARE_AND_SET && (!found || old != string(c.Expected)) {
		return pb.Code_MISMATCH
	}
	next := maps.Clone(r.values)
	next[string(c.Key)] = string(c.Value)
	if c.Op == pb.Command_DELETE {
		delete(next, string(c.Key))
	}
	size := 0
	for key, value := range next {
		size += len(key) + len(value)
	}
	if len(next) > r.limits.Keys || size > r.limits.Bytes {
		r.reached[storeFull]++
		return pb.Code_FULL
	}
	r.values = next
	return pb.Code_OK
}

func (r *reference) encode() []byte {
	snapshot := &pb.StoreSnapshot{Sessions: r.sessions, SessionsOpened: r.opened}
	for _, key := range slices.Sorted(maps.Keys(r.values)) {
		snapshot.Pairs = append(snapshot.Pairs, &pb.StoreSnapshot_Pair{Key: []byte(key), Value: []byte(r.values[key])})
	}
	return pb.Marshal(snapshot)
}
