package storage_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/internal/storage"
	"github.com/tlacover/tlacover/gms/internal/testing/memdisk"
	"github.com/tlacover/tlacover/gms/vr"
)

var identity = &pb.Identity{Cluster: 7, Replica: 1, Replicas: 3}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(disk storage.Disk) (log *storage.Log, state vr.State, torn int64, err error) {
	log, torn, err = storage.Open(disk, func(found *pb.Identity, stored vr.State) error {
		if !proto.Equal(found, identity) {
			return fmt.Errorf("the identity is %v", found)
		}
		state = stored
		return nil
	})
	return log, state, torn, err
}

func create(t *testing.T) (*memdisk.Disk, *storage.Log) {
	disk := memdisk.New()
	must(t, storage.Create(disk, identity))
	log, _, _, err := open(disk)
	must(t, err)
	return disk, log
}

func same(a, b vr.State) bool { return fmt.Sprint(a) == fmt.Sprint(b) }

// nextWrite returns a random write, and the state that it leads to.
func nextWrite(random *rand.Rand, s vr.State) (*vr.Write, vr.State) {
	s.View++
	kept := max(0, len(s.Log)-random.IntN(2))
	w := &vr.Write{Header: s.Header, Keep: s.Snapshot.Last.Position + kept}
	for range random.IntN(4) {
		w.Entries = append(w.Entries, vr.Entry{Query: bytes.Repeat([]byte{byte(s.View)}, random.IntN(600))})
	}
	if random.IntN(5) == 0 {
		s.Snapshot, kept = vr.Snapshot{Last: vr.Viewstamp{Position: w.Keep}, Data: fmt.Append(nil, s.View)}, 0
		w.Snapshot = &s.Snapshot
	}
	s.Log = slices.Concat(s.Log[:kept], w.Entries)
	return w, s
}

// The disk stops at any call, also during a repair. Then the power fails, or
// only the process dies. Whatever Store or Open has once returned must stay.
func TestCrashesLoseNothingThatWasStored(t *testing.T) {
	repairs := 0
	for seed := range uint64(100) {
		random := rand.New(rand.NewPCG(seed, 0))
		disk, _ := create(t)
		var stored, attempted vr.State
		for range 30 {
			disk.FailAfter(random.IntN(20))
			log, found, torn, err := open(disk)
			if err == nil {
				if !same(found, stored) && !same(found, attempted) {
					t.Fatalf("seed %d: found write %d, after storing %d and trying %d", seed, found.View, stored.View, attempted.View)
				}
				if torn > 0 {
					repairs++
				}
				attempted = found
			}
			for err == nil {
				var w *vr.Write
				stored = attempted
				w, attempted = nextWrite(random, stored)
				err = log.Store(w)
			}
			if !errors.Is(err, memdisk.ErrFailed) {
				t.Fatalf("seed %d: %v", seed, err)
			}
			if random.IntN(2) == 0 {
				disk.Crash(random)
			}
		}
	}
	if repairs < 20 {
		t.Errorf("only %d writes were torn", repairs)
	}
}

// history returns a file with a snapshot and three more records, as it is before
// and after the last.
func history(t *testing.T) (before, after []byte) {
	disk, log := create(t)
	entries := []vr.Entry{{Query: []byte("query")}}
	must(t, log.Store(&vr.Write{Snapshot: &vr.Snapshot{Last: vr.Viewstamp{Position: 5}, Data: []byte("snapshot")}, Keep: 5}))
	for keep := 5; keep < 8; keep++ {
		before = disk.Files()[storage.FileName]
		must(t, log.Store(&vr.Write{Keep: keep, Entries: entries}))
	}
	return before, disk.Files()[storage.FileName]
}

func diskWith(file []byte) *memdisk.Disk {
	disk := memdisk.New()
	disk.SetFile(storage.FileName, file)
	disk.SetFile("log.new", []byte("half a snapshot"))
	return disk
}

func TestATornLastWriteIsCutOff(t *testing.T) {
	before, after := history(t)
	record := after[len(before):]
	for n := range len(record) {
		for _, tail := range [][]byte{record[:n], slices.Concat(record[:n], bytes.Repeat([]byte{0xff}, 99)), make([]byte, n)} {
			disk := diskWith(slices.Concat(before, tail))
			_, state, torn, err := open(disk)
			must(t, err)
			if want := (map[string][]byte{storage.FileName: before}); len(state.Log) != 2 || torn != int64(len(tail)) || !reflect.DeepEqual(disk.Files(), want) {
				t.Fatalf("tail %x: got %d entries, %d torn bytes and %q", tail, len(state.Log), torn, disk.Files())
			}
		}
	}
}

func refused(t *testing.T, what string, disk *memdisk.Disk) error {
	t.Helper()
	files := disk.Files()
	_, _, _, err := open(disk)
	if err == nil {
		t.Fatalf("%s: accepted", what)
	}
	if !reflect.DeepEqual(disk.Files(), files) {
		t.Fatalf("%s: the disk changed", what)
	}
	return err
}

func TestAnyOtherDamageIsRefusedAndLeftAlone(t *testing.T) {
	before, file := history(t)
	check := func(what string, file []byte) {
		if err := refused(t, what, diskWith(file)); !errors.Is(err, storage.ErrDamaged) {
			t.Fatalf("%s: %v", what, err)
		}
	}
	for i := range file {
		check(fmt.Sprint("cut at ", i), file[:i])
		check(fmt.Sprint("zeros from ", i), slices.Concat(file[:i], make([]byte, len(file)-i)))
		for bit := range 8 {
			flipped := slices.Clone(file)
			flipped[i] ^= 1 << bit
			check(fmt.Sprint("a flip in byte ", i), flipped)
		}
	}
	last := len(file) - len(before)
	check("a record in place of the next", slices.Concat(file[:len(before)], before[len(before)-last:]))
}

func TestAMissingLogIsNotAFirstBoot(t *testing.T) {
	if err := refused(t, "an empty disk", memdisk.New()); !errors.Is(err, storage.ErrNoLog) {
		t.Error(err)
	}
}

func TestALaterFormatIsRefused(t *testing.T) {
	_, file := history(t)
	file[8] = 3
	binary.LittleEndian.PutUint32(file[20:], crc32.Checksum(file[:20], crc32.MakeTable(crc32.Castagnoli)))
	if err := refused(t, "version 3", diskWith(file)); !strings.Contains(err.Error(), "format version 3") {
		t.Error(err)
	}
}

func TestALogThatIsNotAcceptedIsNotRepaired(t *testing.T) {
	disk := memdisk.New()
	must(t, storage.Create(disk, &pb.Identity{Cluster: 8}))
	refused(t, "another identity", diskWith(append(disk.Files()[storage.FileName], "torn"...)))
}

func TestCreateKeepsAnExistingLog(t *testing.T) {
	_, file := history(t)
	disk := diskWith(file)
	if storage.Create(disk, identity) == nil || !bytes.Equal(disk.Files()[storage.FileName], file) {
		t.Error("Create replaced a log")
	}
}

func TestOneFailureEndsAllWrites(t *testing.T) {
	for calls := range 3 {
		disk, log := create(t)
		disk.FailAfter(calls)
		first := log.Store(&vr.Write{Header: vr.Header{View: 1}})
		disk.FailAfter(-1)
		if second := log.Store(&vr.Write{Header: vr.Header{View: 2}}); first == nil || second == nil {
			t.Errorf("after %d calls: %v, then %v", calls, first, second)
		}
	}
}

// A cachedDisk reads from one disk and writes to both, like a cache that has
// kept the pages of a failed sync and marked them clean.
type cachedDisk struct {
	storage.Disk
	platter storage.File
}

type cachedFile struct {
	storage.File
	platter storage.File
}

func (d cachedDisk) Open(name string) (storage.File, error) {
	file, err := d.Disk.Open(name)
	return cachedFile{file, d.platter}, err
}

func (f cachedFile) WriteAt(p []byte, offset int64) (int, error) {
	f.platter.WriteAt(p, offset)
	return f.File.WriteAt(p, offset)
}

func TestARecordThatIsOnlyInTheCacheIsWrittenAgain(t *testing.T) {
	before, after := history(t)
	disk := diskWith(before)
	platter, err := disk.Open(storage.FileName)
	must(t, err)
	_, _, _, err = open(cachedDisk{diskWith(slices.Concat(before, after[len(before):])), platter})
	must(t, err)
	if got := disk.Files()[storage.FileName]; !bytes.Equal(got, after) {
		t.Errorf("the disk holds %q, want %q", got, after)
	}
}

func TestOnlyACommitNumberGoesUnsynced(t *testing.T) {
	disk, log := create(t)
	must(t, log.Store(&vr.Write{Entries: make([]vr.Entry, 2)}))
	disk.FailAfter(1)
	must(t, log.Store(&vr.Write{Header: vr.Header{Commit: 1}, Keep: 2}))
	disk.FailAfter(1)
	if log.Store(&vr.Write{Header: vr.Header{Commit: 1}, Keep: 1}) == nil {
		t.Error("a truncation was not synced")
	}
}
