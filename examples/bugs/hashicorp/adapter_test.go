//go:build !buggy

package hashicorp

import "github.com/hashicorp/raft"

func (n *node) bootstrap() error {
	var cluster raft.Configuration
	for _, id := range n.members {
		cluster.Servers = append(cluster.Servers, raft.Server{ID: raft.ServerID(id), Address: raft.ServerAddress(id)})
	}
	config := raft.DefaultConfig()
	config.LocalID = "1"
	return raft.BootstrapCluster(config, n.store, n.store, raft.NewDiscardSnapshotStore(), nil, cluster)
}

func (n *node) open(config *raft.Config) (*raft.Raft, error) {
	config.LocalID = "1"
	return raft.NewRaft(config, n.machine, n.store, n.store, raft.NewDiscardSnapshotStore(), n.network)
}

func stamp(request any) {
	switch r := request.(type) {
	case *raft.RequestVoteRequest:
		r.ProtocolVersion = raft.ProtocolVersionMax
	case *raft.AppendEntriesRequest:
		r.ProtocolVersion = raft.ProtocolVersionMax
	}
}

func (t *transport) RequestVote(_ raft.ServerID, to raft.ServerAddress, request *raft.RequestVoteRequest, response *raft.RequestVoteResponse) error {
	return t.send(string(to), request, response)
}

func (t *transport) AppendEntries(_ raft.ServerID, to raft.ServerAddress, request *raft.AppendEntriesRequest, response *raft.AppendEntriesResponse) error {
	return t.send(string(to), request, response)
}

func (t *transport) AppendEntriesPipeline(raft.ServerID, raft.ServerAddress) (raft.AppendPipeline, error) {
	return nil, raft.ErrPipelineReplicationNotSupported
}
