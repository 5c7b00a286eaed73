package node

import (
	"fmt"

	"google.golang.org/protobuf/proto"

	"github.com/tlacover/tlacover/gms/internal/kv"
	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/vr"
)

// entryOverhead is about what an entry takes, on disk or in memory, beside its query.
const entryOverhead = 64

// machine is the store and its place in the log.
type machine struct {
	store         *kv.Store
	applied       int
	logBytes      int // applied since the last snapshot
	snapshotBytes int // of the last snapshot
}

// apply returns nil for a view block.
func (m *machine) apply(entry vr.Entry) *pb.Result {
	m.applied++
	m.logBytes += len(entry.Query) + entryOverhead
	if entry.IsViewBlock() {
		return nil
	}
	var command pb.Command
	if proto.Unmarshal(entry.Query, &command) != nil {
		// Halting would stop every replica, again at each restart.
		return &pb.Result{Code: pb.Code_INVALID}
	}
	return m.store.Apply(&command)
}

func (m *machine) epoch() int { return int(m.store.Members().GetEpoch()) }

func (m *machine) snapshot() []byte {
	data := m.store.Snapshot()
	m.logBytes, m.snapshotBytes = 0, len(data)
	return data
}

func (m *machine) restore(limits kv.Limits, snapshot *vr.Snapshot) error {
	store, err := kv.Restore(limits, snapshot.Data)
	if err != nil {
		return fmt.Errorf("at position %d, %w", snapshot.Last.Position, err)
	}
	*m = machine{store: store, applied: snapshot.Last.Position, snapshotBytes: len(snapshot.Data)}
	return nil
}
