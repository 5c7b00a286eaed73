package simulation

import (
	"encoding/binary"
	"fmt"
	"regexp"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/internal/testing/memcluster"
	"github.com/tlacover/tlacover/gms/vr"
)

// A Situation is something that the runs must reach, or they prove little.
type Situation int

const (
	truncation Situation = iota
	leaderDownload
	pausedDownload
	snapshotTaken
	snapshotDownload
	snapshotInChunks
	leaderSnapshotDownload
	tornWriteRepaired
	crashInSnapshot
	crashInRecovery
	commitForgotten
	damageRefused
	retryDeduplicated
	retrySuperseded
	sessionExpired
	storeFull
	leaderBusy
	requestInterrupted
	situations
)

func (s Situation) String() string {
	return [situations]string{
		truncation:             "a stored log was truncated",
		leaderDownload:         "a new leader downloaded entries",
		pausedDownload:         "a download took several windows",
		snapshotTaken:          "a snapshot was taken",
		snapshotDownload:       "a snapshot was downloaded",
		snapshotInChunks:       "a snapshot took several chunks",
		leaderSnapshotDownload: "a new leader downloaded a snapshot",
		tornWriteRepaired:      "a torn write was repaired",
		crashInSnapshot:        "a crash cut a snapshot's write short",
		crashInRecovery:        "a crash cut a recovery short",
		commitForgotten:        "a crash lowered a commit number",
		damageRefused:          "a damaged log was refused",
		retryDeduplicated:      "a retry was deduplicated",
		retrySuperseded:        "a retry came after its session's next write",
		sessionExpired:         "a write found its session evicted",
		storeFull:              "a write found the store full",
		leaderBusy:             "a leader was busy",
		requestInterrupted:     "a request was interrupted",
	}[s]
}

// A Tally counts each [Situation].
type Tally [situations]int

func (w *world) report() Report {
	return Report{
		Replicas:  w.plan.replicas,
		Events:    w.events,
		Committed: w.oracle.length(),
		Views:     w.lastView() + 1,
		Recovery:  int(w.recovery / tick),
		Digest:    w.digest.Sum32(),
		Reached:   w.reached,
	}
}

func (w *world) record(data []byte) {
	w.digest.Write(binary.AppendVarint(nil, int64(w.now)))
	w.digest.Write(data)
}

func (w *world) logf(format string, args ...any) {
	if w.trace != nil {
		fmt.Fprintf(w.trace, "%4d.%02d %s\n", w.now/tick, w.now%tick, fmt.Sprintf(format, args...))
	}
}

func (w *world) describe() string {
	var lines []string
	for _, r := range w.replicas {
		lines = append(lines, fmt.Sprintf("replica %v: %s, %d requests waiting", r, memcluster.Summary(r.stored()), len(r.requests)))
	}
	return strings.Join(lines, "\n")
}

var (
	padding  = regexp.MustCompile(`xxxx+`)
	byteList = regexp.MustCompile(`\[[0-9 ]+\]`)
)

// show leaves out the padding of large values.
func show(m fmt.Stringer) string { return padding.ReplaceAllString(m.String(), "x...") }

func showStore(data []byte) string {
	var snapshot pb.StoreSnapshot
	if proto.Unmarshal(data, &snapshot) != nil {
		return fmt.Sprintf("%.200q", data)
	}
	return show(&snapshot)
}

func showMessage(m vr.Message) string {
	body := byteList.ReplaceAllStringFunc(fmt.Sprintf("%T%+v", m.Body, m.Body), func(list string) string {
		return fmt.Sprintf("[%d bytes]", len(strings.Fields(list)))
	})
	return fmt.Sprintf("%s from %d in view %d", strings.TrimPrefix(body, "vr."), m.From, m.View)
}
