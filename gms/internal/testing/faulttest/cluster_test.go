package faulttest

import (
	"cmp"
	"context"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tlacover/tlacover/gms/client"
	"github.com/tlacover/tlacover/gms/internal/storage"
)

// A cluster is the processes of one run. Only the test's goroutine uses it.
type cluster struct {
	binary    string
	root      string
	addresses []string // by id, as peers and clients know them
	first     int      // how many replicas init has made
	members   []int
	flags     []string
	env       []string
	processes []*process // nil while down
	observer  *client.Client
}

// newCluster creates the directories, and starts nothing.
func newCluster(tb testing.TB, binary string, addresses []string, flags ...string) *cluster {
	c := &cluster{binary: binary, root: tb.TempDir(), addresses: addresses, flags: flags, processes: make([]*process, len(addresses))}
	for c.first = len(addresses); len(c.members) < c.first; {
		c.members = append(c.members, len(c.members))
	}
	if output, err := exec.Command(binary, "init", c.root, fmt.Sprint("--replicas=", len(addresses))).CombinedOutput(); err != nil {
		tb.Fatalf("%s init: %v\n%s", binary, err, output)
	}
	c.observer = newClient(addresses, time.Second)
	tb.Cleanup(func() {
		for id := range c.processes {
			c.kill(id)
		}
	})
	return c
}

func newClient(servers []string, retryAfter time.Duration) *client.Client {
	c, err := client.New(client.Config{Servers: servers, RetryAfter: retryAfter})
	if err != nil {
		panic(err) // the addresses are those of listeners
	}
	return c
}

func (c *cluster) dir(id int) string { return storage.ReplicaPath(c.root, id) }
func (c *cluster) logPath(id int) string {
	return filepath.Join(c.root, fmt.Sprintf("replica%d.txt", id))
}

func (c *cluster) start(id int, flags ...string) (err error) {
	args := []string{"serve", c.dir(id)}
	if id < c.first {
		args = append(args, fmt.Sprint("--id=", id), "--peers="+strings.Join(c.addresses[:c.first], ","))
	}
	c.processes[id], err = startProcess(c.binary, c.env, c.logPath(id), append(append(args, c.flags...), flags...)...)
	return err
}

// servers returns the members' addresses.
func (c *cluster) servers() (addresses []string) {
	for _, id := range c.members {
		addresses = append(addresses, c.addresses[id])
	}
	return addresses
}

func (c *cluster) serversFlag() string { return "--servers=" + strings.Join(c.servers(), ",") }

// command runs a client's command to its end.
func (c *cluster) command(binary string, args ...string) (string, error) {
	output, err := exec.Command(binary, append(args, c.serversFlag(), fmt.Sprint("--timeout=", waitLimit))...).CombinedOutput()
	if err != nil {
		err = fmt.Errorf("gms %q: %w\n%s", args, err, output)
	}
	return string(output), err
}

func (c *cluster) kill(id int) {
	if p := c.processes[id]; p != nil {
		p.kill()
		c.processes[id] = nil
	}
}

func (c *cluster) checkAlive() error {
	for _, p := range c.processes {
		if p == nil {
			continue
		}
		if err := p.checkAlive(); err != nil {
			return err
		}
	}
	return nil
}

// await polls until done, and fails early if a replica ends by itself.
func (c *cluster) await(what string, done func() bool) error {
	for deadline := time.Now().Add(waitLimit); time.Now().Before(deadline); time.Sleep(5 * time.Millisecond) {
		if err := c.checkAlive(); err != nil || done() {
			return err
		}
	}
	return fmt.Errorf("waited %v for %s; the replicas say %+v", waitLimit, what, c.statuses())
}

// statuses holds the zero Status for a replica that does not answer.
func (c *cluster) statuses() []client.Status {
	statuses := make([]client.Status, len(c.members))
	for i, id := range c.members {
		if c.processes[id] != nil {
			statuses[i], _ = c.observer.Status(context.Background(), c.addresses[id])
		}
	}
	return statuses
}

// awaitLeader returns the status of the replica that leads the latest view.
func (c *cluster) awaitLeader() (leader client.Status, err error) {
	err = c.await("a leader", func() bool {
		leader = client.Status{}
		for _, s := range c.statuses() {
			if order := cmp.Or(cmp.Compare(s.Epoch, leader.Epoch), cmp.Compare(s.View, leader.View)); order > 0 || order == 0 && s.Role == "leader" {
				leader = s
			}
		}
		return leader.Role == "leader"
	})
	return leader, err
}

// awaitAgreement waits until every replica works in one view, on the same data.
func (c *cluster) awaitAgreement() error {
	return c.await("the replicas to agree", func() bool {
		statuses := c.statuses()
		for _, s := range statuses {
			first, working := statuses[0], s.Role == "leader" || s.Role == "backup"
			if !working || s.Epoch != first.Epoch || s.View != first.View || s.Applied != first.Applied || s.Keys != first.Keys || s.Bytes != first.Bytes {
				return false
			}
		}
		return true
	})
}
