//go:build buggy

package etcd

import pb "go.etcd.io/raft/v3/raftpb"

const readsField = "readIndexQueue"

func (s storage) InitialState() (pb.HardState, pb.ConfState, error) {
	hard, _, err := s.MemoryStorage.InitialState()
	return hard, pb.ConfState{Voters: s.voters}, err
}

func (s storage) hardState() (term, vote, commit int) {
	hard, _, err := s.InitialState()
	check(err)
	return int(hard.Term), int(hard.Vote), int(hard.Commit)
}

func toLibrary(m message) pb.Message {
	out := pb.Message{Type: m.kind, From: uint64(m.peer), To: self, Term: uint64(m.term), Index: uint64(m.index),
		LogTerm: uint64(m.logTerm), Commit: uint64(m.commit), RejectHint: uint64(m.hint), Reject: m.reject, Context: m.context}
	for _, e := range m.entries {
		out.Entries = append(out.Entries, pb.Entry{Index: uint64(e.index), Term: uint64(e.term), Data: e.data})
	}
	return out
}

func fromLibrary(m pb.Message) message {
	return message{kind: m.Type, peer: int(m.To), term: int(m.Term), index: int(m.Index),
		logTerm: int(m.LogTerm), commit: int(m.Commit), hint: int(m.RejectHint), reject: m.Reject,
		context: m.Context, entries: entriesOf(m.Entries)}
}

func entriesOf(entries []pb.Entry) (out []entry) {
	for _, e := range entries {
		out = append(out, entry{int(e.Index), int(e.Term), e.Data})
	}
	return out
}
