package kv

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/gms/internal/pb"
)

// The store is compared with a copy of every revision, and is now and then
// replaced by what its snapshot restores.
func TestTransactionsAgainstFullCopies(t *testing.T) {
	seen := map[pb.Code]int{}
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 0))
		limits := Limits{Keys: 4, Bytes: 100, Sessions: 1, Versions: 6, VersionBytes: 1000}
		s := New(limits)
		s.Apply(&pb.Command{Op: pb.Command_OPEN_SESSION})
		s.Apply(&pb.Command{Op: pb.Command_KEEP_VERSIONS})
		copies, changed := []map[string]string{1: {}}, []string{1: ""} // by revision
		for sequence := uint64(1); sequence < 200; sequence++ {
			now := len(copies) - 1
			start := max(1, now-random.IntN(9))
			command, next := &pb.Command{Op: pb.Command_COMMIT, Session: 1, Sequence: sequence, Revision: uint64(start)}, maps.Clone(copies[now])
			var steps []map[string]string
			want := pb.Code_OK
			for _, i := range random.Perm(6)[:1+random.IntN(2)] {
				w := &pb.Command_Write{Key: fmt.Append(nil, i), Value: fmt.Append(nil, sequence), Delete: random.IntN(3) == 0}
				next[string(w.Key)] = string(w.Value)
				if w.Delete {
					delete(next, string(w.Key))
				}
				command.Writes, steps = append(command.Writes, w), append(steps, maps.Clone(next))
				if slices.Contains(changed[start+1:], string(w.Key)) {
					want = pb.Code_CONFLICT
				}
			}
			if now-start > limits.Versions {
				want = pb.Code_TOO_OLD
			} else if want == pb.Code_OK && len(next) > limits.Keys {
				want = pb.Code_FULL
			}
			for range 2 { // the retry changes nothing
				if got := s.Apply(command).Code; got != want {
					t.Fatalf("seed %d: {%v} at revision %d: got %v, want %v", seed, command, now, got, want)
				}
			}
			for i := 0; want == pb.Code_OK && i < len(steps); i++ {
				copies, changed = append(copies, steps[i]), append(changed, string(command.Writes[i].Key))
			}
			if seen[want]++; random.IntN(10) == 0 {
				restored, err := Restore(limits, s.Snapshot())
				if err != nil || !bytes.Equal(restored.Snapshot(), s.Snapshot()) {
					t.Fatalf("seed %d: the snapshot does not restore: %v", seed, err)
				}
				s = restored
			}
			key := fmt.Sprint(random.IntN(6))
			got := s.Read(&pb.Command{Op: pb.Command_GET_AT, Key: []byte(key), Revision: uint64(start)})
			if isOld := len(copies)-1-start > limits.Versions; isOld != (got.Code == pb.Code_TOO_OLD) || !isOld && string(got.Value) != copies[start][key] {
				t.Fatalf("seed %d: %s at revision %d of %d is {%v}, want %q", seed, key, start, len(copies)-1, got, copies[start][key])
			}
		}
	}
	if len(seen) != 4 {
		t.Errorf("the outcomes were only %v", seen)
	}
}

func TestPlainWritesConflictAndVersionsAreBoundedInBytes(t *testing.T) {
	s := New(Limits{Keys: 9, Bytes: 999, Sessions: 1, Versions: 99, VersionBytes: 25})
	s.Apply(&pb.Command{Op: pb.Command_OPEN_SESSION})
	start, sequence := s.Apply(&pb.Command{Op: pb.Command_KEEP_VERSIONS}).Revision, uint64(0)
	for _, want := range []pb.Code{pb.Code_CONFLICT, pb.Code_CONFLICT, pb.Code_CONFLICT, pb.Code_TOO_OLD} {
		sequence += 2
		s.Apply(&pb.Command{Op: pb.Command_PUT, Session: 1, Sequence: sequence, Key: []byte("k"), Value: make([]byte, 10)})
		commit := &pb.Command{Op: pb.Command_COMMIT, Session: 1, Sequence: sequence + 1, Revision: start, Writes: []*pb.Command_Write{{Key: []byte("k")}}}
		if got := s.Apply(commit).Code; got != want {
			t.Errorf("after %d puts: got %v, want %v", sequence/2, got, want)
		}
	}
}

func TestPagesListEveryKeyOnce(t *testing.T) {
	s := New(StandardLimits())
	var all []string
	for i := range 300 {
		all = append(all, fmt.Sprint(i))
		s.change(&pb.Command_Write{Key: []byte(all[i]), Value: make([]byte, i%7/6*MaxValue)})
	}
	slices.Sort(all)
	for _, prefix := range []string{"", "1", "299", "x"} {
		for _, limit := range []uint32{1, 7, MaxBatch} {
			var got []string
			for page, after := (&pb.Result{More: true}), []byte(nil); page.More; {
				page = s.Read(&pb.Command{Op: pb.Command_LIST, Key: []byte(prefix), After: after, Limit: limit})
				for _, pair := range page.Pairs {
					got, after = append(got, string(pair.Key)), pair.Key
				}
				if len(page.Pairs) > int(limit) || len(pb.Marshal(page)) > MaxBatchBytes+16*MaxBatch || page.More && len(page.Pairs) == 0 {
					t.Fatalf("a page of %d keys and %d bytes", len(page.Pairs), len(pb.Marshal(page)))
				}
			}
			if want := slices.DeleteFunc(slices.Clone(all), func(key string) bool { return !strings.HasPrefix(key, prefix) }); !slices.Equal(got, want) {
				t.Errorf("%q in pages of %d: got %v", prefix, limit, got)
			}
		}
	}
}
