package faulttest

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/tlacover/tlacover/gms/client"
	"github.com/tlacover/tlacover/gms/internal/kv"
)

// Each benchmark takes its own samples, so run them with -benchtime 1x.

// startPlainCluster starts three replicas with default flags and no proxies.
func startPlainCluster(b *testing.B) *cluster {
	binary := serverBinary(b)
	var listeners []net.Listener
	var addresses []string
	for range 3 {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		must(b, err)
		listeners, addresses = append(listeners, listener), append(addresses, listener.Addr().String())
	}
	c := newCluster(b, binary, addresses)
	for id, listener := range listeners {
		listener.Close()
		must(b, c.start(id))
	}
	b.ReportMetric(0, "ns/op")
	return c
}

func median[T float64 | time.Duration](samples []T) T {
	slices.Sort(samples)
	return samples[len(samples)/2]
}

func milliseconds(d time.Duration) float64 { return d.Seconds() * 1000 }

func timedPut(c *client.Client, key string, value []byte) (time.Duration, error) {
	ctx, cancel := context.WithTimeout(context.Background(), waitLimit)
	defer cancel()
	start := time.Now()
	err := c.Put(ctx, key, value)
	return time.Since(start), err
}

// BenchmarkSync appends 200 bytes to a file and syncs it, with no GMS.
func BenchmarkSync(b *testing.B) {
	file, err := os.Create(filepath.Join(b.TempDir(), "file"))
	must(b, err)
	defer file.Close()
	samples := make([]time.Duration, 1001)
	for i := range samples {
		start := time.Now()
		_, err := file.Write(make([]byte, 200))
		must(b, errors.Join(err, file.Sync()))
		samples[i] = time.Since(start)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(milliseconds(median(samples)), "ms/sync")
}

// inParallel runs the same work on a number of clients.
func inParallel(b *testing.B, c *cluster, clients int, work func(id int, c *client.Client) error) {
	failures := make(chan error, clients)
	for id := range clients {
		go func() {
			writer := newClient(c.addresses, 0)
			defer writer.Close()
			failures <- work(id, writer)
		}()
	}
	for range clients {
		must(b, <-failures)
	}
}

// BenchmarkRates takes turns with 1 and 64 clients, which each put or get 100 bytes at a time.
func BenchmarkRates(b *testing.B) {
	c := startPlainCluster(b)
	value := make([]byte, 100)
	write := func(ctx context.Context, c *client.Client, key string) error { return c.Put(ctx, key, value) }
	read := func(ctx context.Context, c *client.Client, key string) error {
		_, _, err := c.Get(ctx, key)
		return err
	}
	rate := func(clients int, operate func(context.Context, *client.Client, string) error) float64 {
		var operations atomic.Int64
		ctx, cancel := context.WithTimeout(context.Background(), waitLimit)
		defer cancel()
		start := time.Now()
		inParallel(b, c, clients, func(id int, c *client.Client) (err error) {
			for key := fmt.Sprint("key", id); err == nil && time.Since(start) < time.Second; operations.Add(1) {
				err = operate(ctx, c, key)
			}
			return err
		})
		return float64(operations.Load()) / time.Since(start).Seconds()
	}
	var one, many, reads []float64
	for range 5 {
		one, many, reads = append(one, rate(1, write)), append(many, rate(64, write)), append(reads, rate(64, read))
	}
	b.ReportMetric(median(one), "writes/s-of-1")
	b.ReportMetric(median(many), "writes/s-of-64")
	b.ReportMetric(median(reads), "reads/s-of-64")
	b.ReportMetric(median(reads)/median(many), "reads/write")
}

// BenchmarkFailover times the first write after SIGKILL of the leader.
func BenchmarkFailover(b *testing.B) {
	c := startPlainCluster(b)
	writer := newClient(c.addresses, 0)
	defer writer.Close()
	var samples []time.Duration
	for range 9 {
		_, err := timedPut(writer, "key", nil)
		must(b, errors.Join(err, c.awaitAgreement()))
		leader, err := c.awaitLeader()
		must(b, err)
		start := time.Now()
		c.kill(leader.Replica)
		_, err = timedPut(writer, "key", nil)
		samples = append(samples, time.Since(start))
		must(b, errors.Join(err, c.start(leader.Replica)))
	}
	b.ReportMetric(milliseconds(median(samples)), "ms-median")
	b.ReportMetric(milliseconds(slices.Max(samples)), "ms-longest")
}

// BenchmarkFullStore fills the store to its limits and overwrites it twice,
// with one backup down. It reports what the snapshots cost.
func BenchmarkFullStore(b *testing.B) {
	c := startPlainCluster(b)
	c.kill(2)
	const clients = 64
	limits := kv.StandardLimits()
	value := make([]byte, limits.Bytes/limits.Keys-len("000000"))
	longest := make([]time.Duration, clients)
	inParallel(b, c, clients, func(id int, writer *client.Client) error {
		for i := id; i < 3*limits.Keys; i += clients {
			took, err := timedPut(writer, fmt.Sprintf("%06d", i%limits.Keys), value)
			if err != nil {
				return err
			}
			longest[id] = max(longest[id], took)
		}
		return nil
	})
	start := time.Now()
	must(b, errors.Join(c.start(2), c.awaitAgreement()))
	b.ReportMetric(milliseconds(time.Since(start)), "ms-catch-up")
	b.ReportMetric(milliseconds(slices.Max(longest)), "ms-longest-write")
	leader, err := c.awaitLeader()
	must(b, err)
	b.ReportMetric(float64(leader.View), "view-changes")
	b.ReportMetric(peakMemory(b, c.processes[leader.Replica]), "MiB-leader")
}

func peakMemory(b *testing.B, p *process) (mebibytes float64) {
	must(b, p.stop())
	return float64(p.command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) / 1024
}
