//go:build !buggy

package etcd

import pb "go.etcd.io/raft/v3/raftpb"

const readsField = "unconfirmedReads"

func (s storage) InitialState() (*pb.HardState, *pb.ConfState, error) {
	hard, _, err := s.MemoryStorage.InitialState()
	return hard, &pb.ConfState{Voters: s.voters}, err
}

func (s storage) hardState() (term, vote, commit int) {
	hard, _, err := s.InitialState()
	check(err)
	return int(hard.GetTerm()), int(hard.GetVote()), int(hard.GetCommit())
}

func toLibrary(m message) *pb.Message {
	field := func(n int) *uint64 { return new(uint64(n)) }
	out := &pb.Message{Type: m.kind.Enum(), From: field(m.peer), To: field(self), Term: field(m.term), Index: field(m.index),
		LogTerm: field(m.logTerm), Commit: field(m.commit), RejectHint: field(m.hint), Reject: &m.reject, Context: m.context}
	for _, e := range m.entries {
		out.Entries = append(out.Entries, &pb.Entry{Index: field(e.index), Term: field(e.term), Data: e.data})
	}
	return out
}

func fromLibrary(m *pb.Message) message {
	return message{kind: m.GetType(), peer: int(m.GetTo()), term: int(m.GetTerm()), index: int(m.GetIndex()),
		logTerm: int(m.GetLogTerm()), commit: int(m.GetCommit()), hint: int(m.GetRejectHint()), reject: m.GetReject(),
		context: m.Context, entries: entriesOf(m.Entries)}
}

func entriesOf(entries []*pb.Entry) (out []entry) {
	for _, e := range entries {
		out = append(out, entry{int(e.GetIndex()), int(e.GetTerm()), e.Data})
	}
	return out
}
