package gms

import (
	"slices"
	"strconv"

	"github.com/tlacover/tlacover/gms/internal/testing/bindings/model"
	"github.com/tlacover/tlacover/gms/vr"
	"github.com/tlacover/tlacover/go/tla"
)

// State reads every replica, not only the one that took the step.
func (d *driver) State() model.State {
	if d.state.ReplicaState == nil {
		d.state.ReplicaState = make([]model.ReplicaState, len(d.Nodes))
	}
	d.state.QueriesCount = d.queries
	for id := range d.Nodes {
		actual, modelled := d.Nodes[id].State(), &d.state.ReplicaState[id]
		log := slices.Grow(modelled.Log[:0], len(actual.Log))
		for _, entry := range actual.Log {
			log = append(log, blockOf(entry))
		}
		*modelled = model.ReplicaState{
			Status:                        statuses[actual.Status],
			Log:                           log,
			ViewNumber:                    actual.View,
			CommitNumber:                  actual.Commit,
			DownloadingFrom:               tla.Optional[int]{Value: actual.Donor, Valid: actual.Downloading},
			ReceivedStartViewChangeQuorum: actual.StartViewChangeQuorum,
		}
	}
	return d.state
}

var statuses = [...]model.Status{vr.Normal: model.StatusNormal, vr.ViewChange: model.StatusViewChange}

// blockOf returns nil, which matches no block, for a query that no client sent.
func blockOf(entry vr.Entry) model.Block {
	if entry.IsViewBlock() {
		return model.ViewBlock{ViewNumber: entry.View}
	}
	query, err := strconv.Atoi(string(entry.Query))
	if err != nil {
		return nil
	}
	return model.QueryBlock{Query: query}
}
