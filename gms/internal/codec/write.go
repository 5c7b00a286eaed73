package codec

import (
	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/vr"
)

// EncodeWrite returns a record with no identity.
func EncodeWrite(w *vr.Write) *pb.Record {
	r := &pb.Record{
		ViewChange:            w.Status == vr.ViewChange,
		View:                  int64(w.View),
		Commit:                int64(w.Commit),
		StartViewChangeQuorum: w.StartViewChangeQuorum,
		Downloading:           w.Downloading,
		Donor:                 int64(w.Donor),
		Keep:                  int64(w.Keep),
		Entries:               each(w.Entries, encodeEntry),
	}
	if w.Snapshot != nil {
		r.Snapshot = &pb.Record_Snapshot{Last: encodeStamp(w.Snapshot.Last), Data: w.Snapshot.Data}
	}
	return r
}

// DecodeWrite undoes EncodeWrite.
func DecodeWrite(r *pb.Record) *vr.Write {
	w := &vr.Write{
		Header: vr.Header{
			View:                  int(r.View),
			Commit:                int(r.Commit),
			StartViewChangeQuorum: r.StartViewChangeQuorum,
			Downloading:           r.Downloading,
			Donor:                 int(r.Donor),
		},
		Keep:    int(r.Keep),
		Entries: each(r.Entries, decodeEntry),
	}
	if r.ViewChange {
		w.Status = vr.ViewChange
	}
	if r.Snapshot != nil {
		w.Snapshot = &vr.Snapshot{Last: decodeStamp(r.Snapshot.Last), Data: r.Snapshot.Data}
	}
	return w
}
