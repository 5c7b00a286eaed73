// Package codec converts between the types of gms/vr and their protobuf form.
package codec

import (
	"errors"
	"fmt"
	"math"

	"google.golang.org/protobuf/proto"

	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/vr"
)

// maxView keeps the views that follow a message's from overflowing.
const maxView = math.MaxInt / 2

// EncodeMessage leaves out the sender and the receiver.
func EncodeMessage(m vr.Message) *pb.PeerMessage {
	p := &pb.PeerMessage{View: int64(m.View)}
	switch b := m.Body.(type) {
	case InEpoch:
		p = EncodeMessage(vr.Message{View: m.View, Body: b.Body})
		p.Epoch = proto.Int64(int64(b.Epoch))
	case Note:
		p.Body = &pb.PeerMessage_Note{Note: b.Note}
	case vr.Prepare:
		p.Body = &pb.PeerMessage_Prepare_{Prepare: &pb.PeerMessage_Prepare{Position: int64(b.Position), Query: b.Query, Commit: int64(b.Commit)}}
	case vr.PrepareOK:
		p.Body = &pb.PeerMessage_PrepareOk{PrepareOk: int64(b.Position)}
	case vr.Commit:
		p.Body = &pb.PeerMessage_Commit{Commit: int64(b.Commit)}
	case vr.Prevote:
		p.Body = &pb.PeerMessage_Prevote{Prevote: &pb.PeerMessage_Empty{}}
	case vr.StartViewChange:
		p.Body = &pb.PeerMessage_StartViewChange{StartViewChange: &pb.PeerMessage_Empty{}}
	case vr.DoViewChange:
		p.Body = &pb.PeerMessage_DoViewChange{DoViewChange: encodeStamp(b.Last)}
	case vr.StartView:
		p.Body = &pb.PeerMessage_StartView{StartView: &pb.PeerMessage_Empty{}}
	case vr.StartDownload:
		p.Body = &pb.PeerMessage_StartDownload_{StartDownload: &pb.PeerMessage_StartDownload{ViewEnds: each(b.ViewEnds, encodeStamp)}}
	case vr.DownloadChunk:
		p.Body = &pb.PeerMessage_DownloadChunk_{DownloadChunk: &pb.PeerMessage_DownloadChunk{
			Previous: encodeStamp(b.Previous), Entry: encodeEntry(b.Entry), Last: b.Last, Paused: b.Paused,
		}}
	case vr.SnapshotOffer:
		p.Body = &pb.PeerMessage_SnapshotOffer{SnapshotOffer: encodeStamp(b.Last)}
	case vr.SnapshotRequest:
		p.Body = &pb.PeerMessage_SnapshotRequest_{SnapshotRequest: &pb.PeerMessage_SnapshotRequest{Last: encodeStamp(b.Last), Offset: int64(b.Offset)}}
	case vr.SnapshotChunk:
		p.Body = &pb.PeerMessage_SnapshotChunk_{SnapshotChunk: &pb.PeerMessage_SnapshotChunk{
			Last: encodeStamp(b.Last), Offset: int64(b.Offset), Data: b.Data, Done: b.Done, EndsLog: b.EndsLog,
		}}
	default:
		panic(fmt.Sprintf("codec: %T has no protobuf form", b))
	}
	return p
}

// DecodeMessage leaves it to the replica to judge what the message says.
func DecodeMessage(from, to int, p *pb.PeerMessage) (vr.Message, error) {
	if p.View > maxView {
		return vr.Message{}, fmt.Errorf("a message of impossible view %d", p.View)
	}
	body := decodeBody(p)
	if body == nil {
		return vr.Message{}, errors.New("a message of an unknown kind")
	}
	if p.Epoch != nil {
		body = InEpoch{Body: body, Epoch: int(*p.Epoch)}
	}
	return vr.Message{From: from, To: to, View: int(p.View), Body: body}, nil
}

func decodeBody(p *pb.PeerMessage) vr.Body {
	switch b := p.Body.(type) {
	case *pb.PeerMessage_Note:
		return Note{Note: b.Note}
	case *pb.PeerMessage_Prepare_:
		return vr.Prepare{Position: int(b.Prepare.Position), Query: b.Prepare.Query, Commit: int(b.Prepare.Commit)}
	case *pb.PeerMessage_PrepareOk:
		return vr.PrepareOK{Position: int(b.PrepareOk)}
	case *pb.PeerMessage_Commit:
		return vr.Commit{Commit: int(b.Commit)}
	case *pb.PeerMessage_Prevote:
		return vr.Prevote{}
	case *pb.PeerMessage_StartViewChange:
		return vr.StartViewChange{}
	case *pb.PeerMessage_DoViewChange:
		return vr.DoViewChange{Last: decodeStamp(b.DoViewChange)}
	case *pb.PeerMessage_StartView:
		return vr.StartView{}
	case *pb.PeerMessage_StartDownload_:
		return vr.StartDownload{ViewEnds: each(b.StartDownload.ViewEnds, decodeStamp)}
	case *pb.PeerMessage_DownloadChunk_:
		c := b.DownloadChunk
		return vr.DownloadChunk{Previous: decodeStamp(c.Previous), Entry: decodeEntry(c.Entry), Last: c.Last, Paused: c.Paused}
	case *pb.PeerMessage_SnapshotOffer:
		return vr.SnapshotOffer{Last: decodeStamp(b.SnapshotOffer)}
	case *pb.PeerMessage_SnapshotRequest_:
		return vr.SnapshotRequest{Last: decodeStamp(b.SnapshotRequest.Last), Offset: int(b.SnapshotRequest.Offset)}
	case *pb.PeerMessage_SnapshotChunk_:
		c := b.SnapshotChunk
		return vr.SnapshotChunk{Last: decodeStamp(c.Last), Offset: int(c.Offset), Data: c.Data, Done: c.Done, EndsLog: c.EndsLog}
	}
	return nil
}
