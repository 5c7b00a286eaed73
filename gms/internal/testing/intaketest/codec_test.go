package intaketest

import (
	"bytes"
	"slices"

	model "github.com/tlacover/tlacover/gms/internal/testing/bindings/intakemodel"
	"github.com/tlacover/tlacover/gms/vr"
)

// A snapshot has a byte for each entry: a query's number, or viewMark plus a block's view.
const viewMark = 128

var statuses = []model.Status{vr.Normal: model.StatusNormal, vr.ViewChange: model.StatusViewChange}

// A codec turns the spec's values into a replica's. A query is its number, repeated to its size.
type codec struct{ querySize int }

func (c codec) bytesOf(query int) []byte { return bytes.Repeat([]byte{byte(query)}, c.querySize) }

func (c codec) entry(block model.Block) vr.Entry {
	if query, ok := block.(model.QueryBlock); ok {
		return vr.Entry{Query: c.bytesOf(query.Query)}
	}
	return vr.Entry{View: block.(model.ViewBlock).ViewNumber}
}

func (c codec) stored(s model.ReplicaState, dropped int) vr.State {
	stored := vr.State{Header: vr.Header{
		Status: vr.Status(slices.Index(statuses, s.Status)), View: s.ViewNumber, Commit: s.CommitNumber,
		Downloading: s.DownloadingFrom.Valid, Donor: s.DownloadingFrom.Value,
	}}
	stored.Snapshot.Data = snapshotData(s.Log[:dropped])
	for i, block := range s.Log {
		if entry := c.entry(block); i < dropped {
			stored.Snapshot.Last = vr.Viewstamp{View: max(stored.Snapshot.Last.View, entry.View), Position: i + 1}
		} else {
			stored.Log = append(stored.Log, entry)
		}
	}
	return stored
}

func (c codec) body(body model.Body) vr.Body {
	switch b := body.(type) {
	case model.Prepare:
		return vr.Prepare{Position: b.Position, Query: c.bytesOf(b.Query), Commit: b.Commit}
	case model.PrepareOK:
		return vr.PrepareOK(b)
	case model.Commit:
		return vr.Commit(b)
	case model.Prevote:
		return vr.Prevote(b)
	case model.StartViewChange:
		return vr.StartViewChange(b)
	case model.DoViewChange:
		return vr.DoViewChange{Last: vr.Viewstamp(b.Last)}
	case model.StartView:
		return vr.StartView(b)
	case model.StartDownload:
		var request vr.StartDownload
		for _, end := range b.ViewEnds {
			request.ViewEnds = append(request.ViewEnds, vr.Viewstamp(end))
		}
		slices.SortFunc(request.ViewEnds, func(a, b vr.Viewstamp) int { return b.View - a.View })
		return request
	case model.DownloadChunk:
		return vr.DownloadChunk{Previous: vr.Viewstamp(b.Previous), Entry: c.entry(b.Entry), Last: b.IsLast, Paused: b.Paused}
	case model.SnapshotOffer:
		return vr.SnapshotOffer{Last: vr.Viewstamp(b.Last)}
	case model.SnapshotRequest:
		return vr.SnapshotRequest{Last: vr.Viewstamp(b.Last), Offset: b.Offset}
	case model.SnapshotChunk:
		return vr.SnapshotChunk{Last: vr.Viewstamp(b.Last), Offset: b.Offset, Data: snapshotData(b.Data), Done: b.Done, EndsLog: b.EndsLog}
	}
	return nil
}

func modelledBody(body vr.Body) model.Body {
	switch b := body.(type) {
	case vr.Prepare:
		return model.Prepare{Position: b.Position, Query: int(b.Query[0]), Commit: b.Commit}
	case vr.PrepareOK:
		return model.PrepareOK(b)
	case vr.Commit:
		return model.Commit(b)
	case vr.Prevote:
		return model.Prevote(b)
	case vr.StartViewChange:
		return model.StartViewChange(b)
	case vr.DoViewChange:
		return model.DoViewChange{Last: model.Viewstamp(b.Last)}
	case vr.StartView:
		return model.StartView(b)
	case vr.StartDownload:
		ends := make([]model.Viewstamp, len(b.ViewEnds))
		for i, end := range b.ViewEnds {
			ends[i] = model.Viewstamp(end)
		}
		return model.StartDownload{ViewEnds: ends}
	case vr.DownloadChunk:
		return model.DownloadChunk{Previous: model.Viewstamp(b.Previous), Entry: blockOf(b.Entry), IsLast: b.Last, Paused: b.Paused}
	case vr.SnapshotOffer:
		return model.SnapshotOffer{Last: model.Viewstamp(b.Last)}
	case vr.SnapshotRequest:
		return model.SnapshotRequest{Last: model.Viewstamp(b.Last), Offset: b.Offset}
	case vr.SnapshotChunk:
		return model.SnapshotChunk{Last: model.Viewstamp(b.Last), Offset: b.Offset, Data: blocksOf(b.Data), Done: b.Done, EndsLog: b.EndsLog}
	}
	return nil
}

func blockOf(entry vr.Entry) model.Block {
	if entry.IsViewBlock() {
		return model.ViewBlock{ViewNumber: entry.View}
	}
	return model.QueryBlock{Query: int(entry.Query[0])}
}

func snapshotData(log []model.Block) (data []byte) {
	for _, block := range log {
		if entry := (codec{1}).entry(block); entry.IsViewBlock() {
			data = append(data, byte(viewMark+entry.View))
		} else {
			data = append(data, entry.Query...)
		}
	}
	return data
}

func blocksOf(data []byte) (log []model.Block) {
	for _, b := range data {
		log = append(log, blockOf(vr.Entry{View: max(int(b)-viewMark, 0), Query: []byte{b}}))
	}
	return log
}
