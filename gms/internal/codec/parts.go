package codec

import (
	"slices"

	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/vr"
)

func encodeStamp(s vr.Viewstamp) *pb.Viewstamp {
	return &pb.Viewstamp{View: int64(s.View), Position: int64(s.Position)}
}

func decodeStamp(s *pb.Viewstamp) vr.Viewstamp {
	return vr.Viewstamp{View: int(s.GetView()), Position: int(s.GetPosition())}
}

func encodeEntry(e vr.Entry) *pb.Entry { return &pb.Entry{View: int64(e.View), Query: e.Query} }

func decodeEntry(e *pb.Entry) vr.Entry { return vr.Entry{View: int(e.GetView()), Query: e.GetQuery()} }

func each[From, To any](items []From, convert func(From) To) []To {
	converted := slices.Grow([]To(nil), len(items))
	for _, item := range items {
		converted = append(converted, convert(item))
	}
	return converted
}
