package simulation

import (
	"bytes"

	"google.golang.org/protobuf/proto"

	"github.com/tlacover/tlacover/gms/internal/kv"
	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/internal/testing/memcluster"
	"github.com/tlacover/tlacover/gms/vr"
)

// oracle is the one committed log, and what a sequential store makes of it. An
// entry joins it when a replica first stores it as committed, and never changes.
type oracle struct {
	steps     []step // by position, from 0
	reference *reference

	copies       map[string]int // by query: received, and neither refused nor committed
	acknowledged int            // the last position that any reply has revealed
}

// A step is an entry and its outcome.
type step struct {
	entry  vr.Entry
	view   int
	result *pb.Result // nil for a view block
	values map[string]string
	store  []byte // encoded as a snapshot
}

func newOracle(limits kv.Limits, reached *Tally) *oracle {
	return &oracle{steps: []step{{}}, reference: newReference(limits, reached), copies: map[string]int{}}
}

func (l *oracle) length() int { return len(l.steps) - 1 }

func (l *oracle) commit(e vr.Entry) {
	next := l.steps[l.length()]
	next.entry, next.result = e, nil
	if e.IsViewBlock() {
		if e.View <= next.view {
			failf("the block of view %d was committed after that of view %d", e.View, next.view)
		}
		next.view = e.View
	} else {
		var command pb.Command
		must(proto.Unmarshal(e.Query, &command), "parse a committed query")
		l.consumeCopy(e.Query)
		next.result = l.reference.apply(&command)
		next.values, next.store = l.reference.values, l.reference.encode()
	}
	l.steps = append(l.steps, next)
}

// consumeCopy accounts for a copy of a query that was committed or refused.
func (l *oracle) consumeCopy(query []byte) {
	l.copies[string(query)]--
	if l.copies[string(query)] < 0 {
		failf("the query %.60q was committed more often than it was received and not refused", query)
	}
}

// match returns how far s holds the committed log, up to limit, given that it
// does up to position known.
func (l *oracle) match(s vr.State, known, limit int) int {
	position := max(known, memcluster.Dropped(s))
	for position < min(limit, memcluster.Length(s)) && memcluster.SameEntry(memcluster.Entry(s, position+1), l.steps[position+1].entry) {
		position++
	}
	return position
}

func (l *oracle) holdsSnapshot(s vr.Snapshot) bool {
	return s.Last.Position <= l.length() && s.Last.View == l.steps[s.Last.Position].view && bytes.Equal(s.Data, l.steps[s.Last.Position].store)
}

// acknowledge demands a place for a result in the committed log, after all that
// had been acknowledged when its request arrived. That is linearizability, with
// the log as the order. A read needs no entry of its own.
func (l *oracle) acknowledge(q *request, result *pb.Result) {
	for position := q.after; position <= l.length(); position++ {
		s := l.steps[position]
		var want *pb.Result
		switch {
		case q.command.Op == pb.Command_GET:
			want = read(s.values, q.command.Key)
		case position > q.after && bytes.Equal(s.entry.Query, q.query):
			want = s.result
		}
		if want != nil && want.Code == result.GetCode() && want.Session == result.GetSession() && bytes.Equal(want.Value, result.GetValue()) {
			l.acknowledged = max(l.acknowledged, position)
			return
		}
	}
	failf("the result {%s} of {%s} fits no committed position from %d to %d", show(result), show(q.command), q.after, l.length())
}
