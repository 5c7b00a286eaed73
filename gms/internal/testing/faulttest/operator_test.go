package faulttest

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/tlacover/tlacover/gms/internal/kv"
)

// awaitCatchUp puts 16 MiB on replicas 0 and 1 and kills 1, so that the cluster
// needs replica 2, which has nothing. It returns how long a write then takes,
// and how many bytes the replicas send meanwhile.
func awaitCatchUp(tb testing.TB, binary string, s linkSpeed, snapshotBytes int) (time.Duration, int64) {
	n := newNetwork(tb, 3)
	c := newCluster(tb, binary, n.addresses, "--listen=127.0.0.1:0", fmt.Sprint("--snapshot-bytes=", snapshotBytes))
	start := func(id int) {
		must(tb, c.start(id))
		n.route(id, c.processes[id].address)
	}
	start(0)
	start(1)
	writer := newClient(c.addresses, 0)
	defer writer.Close()
	for i := range catchUpBytes / kv.MaxValue {
		_, err := timedPut(writer, fmt.Sprint("key", i), make([]byte, kv.MaxValue))
		must(tb, err)
	}
	n.slow(s)
	c.kill(1)
	before := n.peerBytes.Load()
	start(2)
	took, err := timedPut(writer, "key", nil)
	must(tb, err)
	c.kill(0)
	c.kill(2)
	return took, n.peerBytes.Load() - before
}

const catchUpBytes = 16 << 20

// The replica lacks either a snapshot, or only entries.
var laggards = map[string]int{"snapshot": 1 << 20, "log": 1 << 30}

func TestASlowLinkCarriesFewCopies(t *testing.T) {
	t.Parallel()
	binary := serverBinary(t)
	for name, snapshotBytes := range laggards {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if _, sent := awaitCatchUp(t, binary, linkSpeed{4 << 20, 20 * time.Millisecond}, snapshotBytes); sent > catchUpBytes*3/2 {
				t.Errorf("%d bytes were sent for %d", sent, catchUpBytes)
			}
		})
	}
}

func BenchmarkSlowLink(b *testing.B) {
	binary := serverBinary(b)
	for name, snapshotBytes := range laggards {
		for _, latency := range []time.Duration{0, 50 * time.Millisecond} {
			took, sent := awaitCatchUp(b, binary, linkSpeed{4 << 20, latency}, snapshotBytes)
			b.Logf("%s at 4 MiB/s, %v each way: serves after %v, having sent %.1f MiB", name, latency, took, float64(sent)/(1<<20))
		}
	}
}

// TestAnUpgradeFromTheRelease needs the gms of 0a9a042, which .ci/run builds.
func TestAnUpgradeFromTheRelease(t *testing.T) {
	released := os.Getenv("GMS_RELEASED")
	if released == "" {
		t.Skip("GMS_RELEASED names no binary")
	}
	current, r := serverBinary(t), newRun(t, released, 3, *seed)
	c := r.cluster
	restartAs := func(binary string, id int) error {
		c.binary = binary
		return errors.Join(r.whileKilled([]int{id}, r.awaitProgress), r.awaitProgress())
	}
	useReleasedClient := func(value string) error {
		_, err := c.command(released, "put", "released", value)
		if got, failure := c.command(released, "get", "released"); err != nil || failure != nil || got != value+"\n" {
			return fmt.Errorf("the released client read %q: %w", got, errors.Join(err, failure))
		}
		return nil
	}
	must(t, r.judge(6, func() error {
		// Replica 1 comes to lead, with old backups and then with one of each.
		if err := errors.Join(restartAs(current, 1), restartAs(current, 0), useReleasedClient("mixed")); err != nil {
			return err
		}
		ctx, cancel := context.WithTimeout(context.Background(), 3*viewTimeout)
		defer cancel()
		if _, err := c.observer.Begin(ctx); err == nil || !strings.Contains(err.Error(), "older gms") {
			return fmt.Errorf("a transaction in a mixed cluster gave: %v", err)
		}
		// While it is down the others turn transactions on, and so it gets nothing more.
		c.binary = released
		if err := r.whileKilled([]int{2}, func() error {
			return c.await("a transaction", func() bool { return r.workload.transactions.hasCommits() })
		}); err != nil {
			return err
		}
		if err := errors.Join(r.awaitProgress(), restartAs(current, 2), r.replace(0), useReleasedClient("upgraded")); err != nil {
			return err
		}
		c.kill(2)
		c.binary = released
		if err := r.start(2); err == nil || !strings.Contains(err.Error(), "format version 2") {
			return fmt.Errorf("the released gms on an upgraded directory gave: %v", err)
		}
		c.binary = current
		return r.start(2)
	}))
}
