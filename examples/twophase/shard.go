package twophase

import (
	"fmt"
	"maps"
)

// A shard holds part of the keys. It gives atomicity only: isolation is left to its callers.
type shard struct {
	id        int
	journal   journal
	send      func(message)
	data      map[string]string
	staged    map[txID]map[string]string // in memory only
	prepared  map[txID]map[string]string // journalled, and only the coordinator may end them
	committed map[txID]bool
}

// openShard recovers from the journal.
func openShard(id int, j journal, send func(message)) *shard {
	s := &shard{
		id: id, journal: j, send: send,
		data:      map[string]string{},
		staged:    map[txID]map[string]string{},
		prepared:  map[txID]map[string]string{},
		committed: map[txID]bool{},
	}
	for _, r := range j.records() {
		s.apply(r)
	}
	return s
}

// stage gives the shard all of a transaction's writes to it, before the transaction begins to commit.
func (s *shard) stage(tx txID, writes map[string]string) {
	s.staged[tx] = maps.Clone(writes)
}

func (s *shard) receive(m message) error {
	_, prepared := s.prepared[m.tx]
	switch {
	case m.kind == kindPrepare:
		return s.vote(m.tx)
	case prepared:
		return s.write(record{kind: m.kind, tx: m.tx})
	case m.kind == kindCommit && !s.committed[m.tx]:
		return fmt.Errorf("shard %d cannot commit transaction %d, which it has not prepared", s.id, m.tx)
	}
	delete(s.staged, m.tx)
	return nil
}

// vote refuses a transaction that it does not know: that was aborted, or lost in a crash.
func (s *shard) vote(tx txID) error {
	if writes, ok := s.staged[tx]; ok {
		if err := s.write(record{kind: kindPrepare, tx: tx, writes: writes}); err != nil {
			return err
		}
	}
	answer := kindNo
	if _, prepared := s.prepared[tx]; prepared || s.committed[tx] {
		answer = kindYes
	}
	s.send(message{kind: answer, tx: tx, shard: s.id})
	return nil
}

func (s *shard) write(r record) error {
	if err := s.journal.append(r); err != nil {
		return err
	}
	s.apply(r)
	return nil
}

func (s *shard) apply(r record) {
	switch r.kind {
	case kindPrepare:
		delete(s.staged, r.tx)
		s.prepared[r.tx] = r.writes
	case kindCommit:
		maps.Copy(s.data, s.prepared[r.tx])
		s.committed[r.tx] = true
		delete(s.prepared, r.tx)
	case kindAbort:
		delete(s.prepared, r.tx)
	}
}
