package node

import (
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/tlacover/tlacover/gms/internal/codec"
	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/vr"
)

// FuzzPeer lets replica 0 say anything to replica 1, which may refuse it or halt,
// but must not panic or store a state that it cannot resume from.
func FuzzPeer(f *testing.F) {
	encode := func(view int, body vr.Body) []byte {
		return pb.Marshal(codec.EncodeMessage(vr.Message{View: view, Body: body}))
	}
	last := vr.Viewstamp{Position: 5}
	f.Add(encode(0, vr.Prepare{Position: 2, Query: pb.Marshal(get("k")), Commit: 2}), encode(0, vr.Commit{Commit: 9}), encode(0, vr.Prevote{}))
	f.Add(encode(1, vr.DoViewChange{}), encode(1, vr.StartDownload{ViewEnds: []vr.Viewstamp{{}}}), encode(1, vr.PrepareOK{Position: 2}))
	f.Add(encode(3, vr.StartView{}), encode(3, vr.DownloadChunk{Previous: vr.Viewstamp{Position: 1}, Entry: vr.Entry{View: 3}, Last: true}), encode(4, vr.StartViewChange{}))
	f.Add(encode(0, vr.SnapshotOffer{Last: last}), encode(0, vr.SnapshotChunk{Last: last, Done: true}), encode(1, vr.SnapshotRequest{Last: last}))
	f.Fuzz(func(t *testing.T, first, second, third []byte) {
		n := newCluster(t).Nodes[1]
		for _, data := range [][]byte{first, second, third} {
			var encoded pb.PeerMessage
			if proto.Unmarshal(data, &encoded) != nil {
				return
			}
			m, err := codec.DecodeMessage(0, 1, &encoded)
			if err != nil {
				return
			}
			n.Receive(m)
			n.Tick()
			for out := (Output{}); ; n.Stored() {
				if out, err = n.Output(); err != nil {
					return
				} else if out.Write == nil {
					break
				}
			}
			if _, err := New(config(1), n.State()); err != nil {
				t.Fatalf("after %+v: %v", m, err)
			}
		}
	})
}
