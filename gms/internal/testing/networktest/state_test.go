package networktest

import (
	model "github.com/tlacover/tlacover/gms/internal/testing/bindings/networkmodel"
	"github.com/tlacover/tlacover/gms/vr"
	"github.com/tlacover/tlacover/go/tla"
)

// A snapshot's data has a byte for each entry: a query's number, or viewMark
// plus a block's view. So the whole log can be read back from a real snapshot.
const viewMark = 128

func appendEncoded(data []byte, entries []vr.Entry) []byte {
	for _, entry := range entries {
		if entry.IsViewBlock() {
			data = append(data, byte(viewMark+entry.View))
		} else {
			data = append(data, entry.Query...)
		}
	}
	return data
}

func appendBlocks(log []model.Block, data []byte) []model.Block {
	for _, b := range data {
		if b >= viewMark {
			log = append(log, model.ViewBlock{ViewNumber: int(b - viewMark)})
		} else {
			log = append(log, model.QueryBlock{Query: int(b)})
		}
	}
	return log
}

func blockOf(entry vr.Entry) model.Block {
	if entry.IsViewBlock() {
		return model.ViewBlock{ViewNumber: entry.View}
	}
	return model.QueryBlock{Query: queryOf(entry.Query)}
}

// queryOf returns -1, which matches no query, for one that no client sent.
func queryOf(query []byte) int {
	if len(query) != 1 {
		return -1
	}
	return int(query[0])
}

var statuses = [...]model.Status{vr.Normal: model.StatusNormal, vr.ViewChange: model.StatusViewChange}

// imageOf reuses buffer for the log.
func imageOf(s vr.State, buffer []model.Block) model.Image {
	log := appendBlocks(buffer[:0], s.Snapshot.Data)
	for _, entry := range s.Log {
		log = append(log, blockOf(entry))
	}
	return model.Image{
		Dropped: s.Snapshot.Last.Position,
		State: model.ReplicaState{
			Status:                        statuses[s.Status],
			Log:                           log,
			ViewNumber:                    s.View,
			CommitNumber:                  s.Commit,
			DownloadingFrom:               tla.Optional[int]{Value: s.Donor, Valid: s.Downloading},
			ReceivedStartViewChangeQuorum: s.StartViewChangeQuorum,
		},
	}
}

// storedState is the inverse of imageOf, for the disks that a scenario starts from.
func storedState(s model.ReplicaState, dropped int) vr.State {
	stored := vr.State{Header: vr.Header{
		View:                  s.ViewNumber,
		Commit:                s.CommitNumber,
		StartViewChangeQuorum: s.ReceivedStartViewChangeQuorum,
		Downloading:           s.DownloadingFrom.Valid,
		Donor:                 s.DownloadingFrom.Value,
	}}
	if s.Status == model.StatusViewChange {
		stored.Status = vr.ViewChange
	}
	var log []vr.Entry
	for _, block := range s.Log {
		switch b := block.(type) {
		case model.QueryBlock:
			log = append(log, vr.Entry{Query: []byte{byte(b.Query)}})
		case model.ViewBlock:
			log = append(log, vr.Entry{View: b.ViewNumber})
		}
	}
	for _, entry := range log[:dropped] {
		stored.Snapshot.Last.View = max(stored.Snapshot.Last.View, entry.View)
	}
	stored.Snapshot.Last.Position = dropped
	stored.Snapshot.Data, stored.Log = appendEncoded(nil, log[:dropped]), log[dropped:]
	return stored
}
