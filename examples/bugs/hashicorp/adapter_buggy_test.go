//go:build buggy

package hashicorp

import (
	"errors"

	"github.com/hashicorp/raft"
)

// This version keeps its members outside the log, so a no-op stands in for the configuration.
func (n *node) bootstrap() error {
	return errors.Join(n.store.SetUint64([]byte("CurrentTerm"), 1), n.store.StoreLog(&raft.Log{Index: 1, Term: 1, Type: raft.LogNoop}))
}

func (n *node) open(config *raft.Config) (*raft.Raft, error) {
	peers := &raft.StaticPeers{StaticPeers: n.members}
	return raft.NewRaft(config, n.machine, n.store, n.store, raft.NewDiscardSnapshotStore(), peers, n.network)
}

// Requests have no protocol version yet.
func stamp(any) {}

func (t *transport) RequestVote(to string, request *raft.RequestVoteRequest, response *raft.RequestVoteResponse) error {
	return t.send(to, request, response)
}

func (t *transport) AppendEntries(to string, request *raft.AppendEntriesRequest, response *raft.AppendEntriesResponse) error {
	return t.send(to, request, response)
}

func (t *transport) AppendEntriesPipeline(string) (raft.AppendPipeline, error) {
	return nil, raft.ErrPipelineReplicationNotSupported
}
