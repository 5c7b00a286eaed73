package kv

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/tlacover/tlacover/gms/internal/pb"
)

const (
	open   = pb.Command_OPEN_SESSION
	get    = pb.Command_GET
	put    = pb.Command_PUT
	remove = pb.Command_DELETE
	swap   = pb.Command_COMPARE_AND_SET
	create = pb.Command_CREATE
)

type step struct {
	op                   pb.Command_Op
	session, sequence    uint64
	key, expected, value string // for a get, value is what it must return
	want                 pb.Code
}

// play runs the steps on a store that has session 1, and again on one that is
// restored from its snapshot before each step.
func play(t *testing.T, steps ...step) {
	t.Helper()
	limits := Limits{Keys: 2, Bytes: 10, Sessions: 2}
	for _, restore := range []bool{false, true} {
		store := New(limits)
		store.Apply(&pb.Command{Op: open})
		for i, s := range steps {
			if restore {
				store = restored(t, store)
			}
			got := store.Apply(&pb.Command{Op: s.op, Session: s.session, Sequence: s.sequence,
				Key: []byte(s.key), Expected: []byte(s.expected), Value: []byte(s.value)})
			if got.Code != s.want || s.op == get && string(got.Value) != s.value {
				t.Fatalf("restore=%v, step %d, %+v: got %v", restore, i, s, got)
			}
		}
	}
}

func restored(t *testing.T, store *Store) *Store {
	t.Helper()
	store, err := Restore(store.limits, store.Snapshot())
	if err != nil {
		t.Fatal(err)
	}
	return store
}

func TestOperations(t *testing.T) {
	play(t,
		step{get, 0, 0, "k", "", "", pb.Code_ABSENT},
		step{swap, 1, 1, "k", "", "a", pb.Code_MISMATCH},
		step{remove, 1, 2, "k", "", "", pb.Code_ABSENT},
		step{create, 1, 3, "k", "", "", pb.Code_OK},
		step{get, 0, 0, "k", "", "", pb.Code_OK},
		step{create, 1, 4, "k", "", "b", pb.Code_MISMATCH},
		step{swap, 1, 5, "k", "x", "c", pb.Code_MISMATCH},
		step{swap, 1, 6, "k", "", "d", pb.Code_OK},
		step{get, 0, 0, "k", "", "d", pb.Code_OK},
		step{put, 1, 7, "k", "", "e", pb.Code_OK},
		step{get, 0, 0, "k", "", "e", pb.Code_OK},
		step{remove, 1, 8, "k", "", "", pb.Code_OK},
		step{get, 0, 0, "k", "", "", pb.Code_ABSENT},
	)
}

func TestARetryGetsTheFirstAnswerAndChangesNothing(t *testing.T) {
	play(t,
		step{op: open, want: pb.Code_OK},
		step{create, 1, 1, "k", "", "a", pb.Code_OK},
		step{remove, 2, 1, "k", "", "", pb.Code_OK},
		step{create, 1, 1, "k", "", "a", pb.Code_OK},
		step{get, 0, 0, "k", "", "", pb.Code_ABSENT},
		// The client gave up on write 2, which turns up after write 3.
		step{put, 1, 3, "k", "", "c", pb.Code_OK},
		step{put, 1, 2, "k", "", "b", pb.Code_SUPERSEDED},
		step{get, 0, 0, "k", "", "c", pb.Code_OK},
	)
}

func TestAnEvictedSessionNeverWritesAgain(t *testing.T) {
	play(t,
		step{op: open, want: pb.Code_OK},
		step{put, 2, 1, "k", "", "a", pb.Code_OK},
		step{put, 1, 1, "k", "", "b", pb.Code_OK},
		step{op: open, want: pb.Code_OK},
		step{put, 2, 1, "k", "", "a", pb.Code_SESSION_EXPIRED},
		step{put, 1, 1, "k", "", "b", pb.Code_OK},
		step{op: open, want: pb.Code_OK},
		step{put, 2, 2, "k", "", "a", pb.Code_SESSION_EXPIRED},
		step{put, 9, 1, "k", "", "a", pb.Code_SESSION_EXPIRED},
		step{get, 0, 0, "k", "", "b", pb.Code_OK},
	)
}

func TestAFullStore(t *testing.T) {
	play(t,
		step{put, 1, 1, "a", "", "123456789", pb.Code_OK},
		step{put, 1, 2, "a", "", "1234567890", pb.Code_FULL},
		step{put, 1, 3, "b", "", "", pb.Code_FULL},
		step{put, 1, 4, "a", "", "1", pb.Code_OK},
		step{put, 1, 5, "b", "", "", pb.Code_OK},
		step{put, 1, 6, "c", "", "", pb.Code_FULL},
		step{remove, 1, 7, "a", "", "", pb.Code_OK},
		step{put, 1, 8, "c", "", "12345678", pb.Code_OK},
	)
}

func TestInvalidCommands(t *testing.T) {
	long := func(n int) string { return string(make([]byte, n)) }
	play(t,
		step{0, 1, 1, "k", "", "", pb.Code_INVALID},
		step{99, 1, 1, "k", "", "", pb.Code_INVALID},
		step{put, 1, 0, "k", "", "", pb.Code_INVALID},
		step{put, 1, 1, "", "", "", pb.Code_INVALID},
		step{put, 1, 1, long(MaxKey + 1), "", "", pb.Code_INVALID},
		step{put, 1, 1, "k", "", long(MaxValue + 1), pb.Code_INVALID},
		step{swap, 1, 1, "k", long(MaxValue + 1), "", pb.Code_INVALID},
		step{swap, 1, 1, long(MaxKey), long(MaxValue), long(MaxValue), pb.Code_MISMATCH},
	)
}

func TestSnapshotsChangeNoResult(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	limits := Limits{Keys: 5, Bytes: 14, Sessions: 3}
	steady, restarted := New(limits), New(limits)
	for i := range uint64(5000) {
		command := &pb.Command{
			Op:       pb.Command_Op(1 + random.IntN(6)),
			Session:  steady.sessions.opened - random.Uint64N(4),
			Sequence: i/4 + random.Uint64N(3),
			Key:      fmt.Append(nil, random.IntN(8)),
			Value:    make([]byte, random.IntN(4)),
			Expected: make([]byte, random.IntN(4)),
		}
		restarted = restored(t, restarted)
		if want, got := steady.Apply(command), restarted.Apply(command); !proto.Equal(got, want) {
			t.Fatalf("%v: got %v, want %v", command, got, want)
		}
	}
	if !bytes.Equal(steady.Snapshot(), restarted.Snapshot()) {
		t.Error("equal stores have different snapshots")
	}
}

func TestImpossibleSnapshots(t *testing.T) {
	sessions := func(opened uint64, ids ...uint64) []byte {
		snapshot := &pb.StoreSnapshot{SessionsOpened: opened}
		for _, id := range ids {
			snapshot.Sessions = append(snapshot.Sessions, &pb.StoreSnapshot_Session{Id: id})
		}
		return pb.Marshal(snapshot)
	}
	for name, data := range map[string][]byte{
		"garbage":           {0xff},
		"too many bytes":    pb.Marshal(&pb.StoreSnapshot{Pairs: []*pb.StoreSnapshot_Pair{{Key: []byte("long")}}}),
		"too many sessions": sessions(3, 1, 2, 3),
		"a session twice":   sessions(3, 1, 1),
		"a future session":  sessions(3, 4),
	} {
		if _, err := Restore(Limits{Keys: 1, Bytes: 3, Sessions: 2}, data); err == nil {
			t.Errorf("%s: accepted", name)
		}
	}
}
