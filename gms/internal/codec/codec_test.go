package codec

import (
	"math"
	"math/rand"
	"reflect"
	"testing"
	"testing/quick"

	"google.golang.org/protobuf/proto"

	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/vr"
)

// Random values fill every field, so one that gms/vr gains fails these tests
// until it is encoded.
func randomLike[T any](t *testing.T, example T, random *rand.Rand) T {
	value, ok := quick.Value(reflect.TypeOf(example), random)
	if !ok {
		t.Fatalf("cannot make a random %T", example)
	}
	emptyToNil(value)
	return value.Interface().(T)
}

func emptyToNil(v reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer:
		emptyToNil(v.Elem())
	case reflect.Struct:
		for i := range v.NumField() {
			emptyToNil(v.Field(i))
		}
	case reflect.Slice:
		if v.Len() == 0 {
			v.SetZero()
		}
		for i := range v.Len() {
			emptyToNil(v.Index(i))
		}
	}
}

func TestMessagesSurviveTheWire(t *testing.T) {
	bodies := []vr.Body{
		vr.Prepare{}, vr.PrepareOK{}, vr.Commit{}, vr.Prevote{}, vr.StartViewChange{}, vr.DoViewChange{}, vr.StartView{},
		vr.StartDownload{}, vr.DownloadChunk{}, vr.SnapshotOffer{}, vr.SnapshotRequest{}, vr.SnapshotChunk{},
	}
	random := rand.New(rand.NewSource(1))
	for _, body := range bodies {
		for view := range 20 {
			sent, arrived := vr.Message{From: 1, To: 2, View: view, Body: body}, &pb.PeerMessage{}
			if err := proto.Unmarshal(pb.Marshal(EncodeMessage(sent)), arrived); err != nil {
				t.Fatal(err)
			}
			if got, err := DecodeMessage(1, 2, arrived); err != nil || !reflect.DeepEqual(got, sent) {
				t.Fatalf("sent %+v, got %+v, %v", sent, got, err)
			}
			body = randomLike(t, body, random)
		}
	}
}

func TestWritesSurviveTheDisk(t *testing.T) {
	random := rand.New(rand.NewSource(1))
	for range 100 {
		written, record := randomLike(t, vr.Write{}, random), &pb.Record{}
		written.Status %= 2
		if err := proto.Unmarshal(pb.Marshal(EncodeWrite(&written)), record); err != nil {
			t.Fatal(err)
		}
		if got := DecodeWrite(record); !reflect.DeepEqual(*got, written) {
			t.Fatalf("wrote %+v, got %+v", written, got)
		}
	}
}

func TestImpossibleMessages(t *testing.T) {
	for _, p := range []*pb.PeerMessage{{}, {View: math.MaxInt64, Body: &pb.PeerMessage_Commit{}}} {
		if m, err := DecodeMessage(0, 1, p); err == nil {
			t.Errorf("accepted %+v", m)
		}
	}
}
