package faulttest

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/tlacover/tlacover/gms/client"
	"github.com/tlacover/tlacover/gms/internal/storage"
)

// join runs gms add or gms replace, and returns once the new replica is a member.
func (r *run) join(meanwhile func(added int) error, command ...string) (err error) {
	c, id := r.cluster, r.network.grow()
	c.addresses, c.processes = r.network.addresses, append(c.processes, nil)
	args := slices.Concat(command, []string{c.dir(id), "--address=" + c.addresses[id], c.serversFlag()}, c.flags)
	c.processes[id], err = startProcess(c.binary, c.env, c.logPath(id), args...)
	if err != nil {
		return err
	}
	r.network.route(id, c.processes[id].address)
	c.members = append(c.members, id)
	if err := meanwhile(id); err != nil {
		return err
	}
	asker := newClient(c.servers(), retryAfter)
	defer asker.Close()
	r.workload.setServers(c.servers())
	r.changes++
	return c.await("the new replica to be a member", func() bool {
		ctx, cancel := context.WithTimeout(context.Background(), time.Second)
		defer cancel()
		members, _ := asker.Members(ctx)
		return slices.ContainsFunc(members.Replicas, func(m client.Member) bool { return m.ID == id })
	})
}

// discard ends a replica for good, and wipes its disk.
func (r *run) discard(id int) error {
	r.network.route(id, "")
	r.cluster.kill(id)
	r.cluster.members = slices.DeleteFunc(r.cluster.members, func(member int) bool { return member == id })
	r.workload.setServers(r.cluster.servers())
	return os.RemoveAll(r.cluster.dir(id))
}

// replace parts the cluster at random, at about the moment of the change.
func (r *run) replace(id int) error {
	if err := r.discard(id); err != nil {
		return err
	}
	return r.join(func(int) error {
		time.Sleep(time.Duration(r.random.Int64N(int64(viewTimeout / 8))))
		ids := r.leaderFirst(-1)
		border := 1 + r.random.IntN(len(ids)-1)
		return r.whileParted(r.holdFault, ids[:border], ids[border:])
	}, "replace", fmt.Sprint(id))
}

func (r *run) replaceOldest(ids []int) error { return r.replace(slices.Min(ids)) }

func (r *run) addAndRemove(ids []int) error {
	if err := r.join(func(int) error { return nil }, "add"); err != nil {
		return err
	}
	leaving := ids[r.random.IntN(2)]
	p := r.cluster.processes[leaving]
	if _, err := r.cluster.command(r.cluster.binary, "remove", fmt.Sprint(leaving)); err != nil {
		return err
	}
	r.changes++
	if !p.awaitEnd() || !p.command.ProcessState.Success() {
		return p.failure("did not stop by itself after its removal")
	}
	return r.discard(leaving)
}

// restoreOldCopy demands that the replica halts, and stays halted.
func (r *run) restoreOldCopy(ids []int) error {
	id, path := ids[0], filepath.Join(r.cluster.dir(ids[0]), storage.FileName)
	r.cluster.processes[id].signal(syscall.SIGSTOP)
	old, err := readStable(path)
	r.cluster.processes[id].signal(syscall.SIGCONT)
	if err = errors.Join(err, r.awaitProgress()); err != nil {
		return err
	}
	// If the view has changed meanwhile, the replica may not have come any further.
	if leader, err := r.cluster.awaitLeader(); err != nil || leader.Replica != id {
		return err
	}
	r.cluster.kill(id)
	if err := errors.Join(os.WriteFile(path, old, 0o600), r.start(id)); err != nil {
		return err
	}
	const said = "the directory is an old copy"
	if p := r.cluster.processes[id]; !p.awaitEnd() || !strings.Contains(p.failure("").Error(), said) {
		return p.failure("did not halt on an old copy")
	}
	if err := r.start(id); err == nil || !strings.Contains(err.Error(), said+"\nNothing on disk") {
		return fmt.Errorf("a second start from an old copy gave: %v", err)
	}
	return r.replace(id)
}

// readStable waits for a write that was under way when its process was stopped.
func readStable(path string) (data []byte, err error) {
	for before := []byte(nil); err == nil && (data == nil || !slices.Equal(data, before)); time.Sleep(time.Millisecond) {
		before = data
		data, err = os.ReadFile(path)
	}
	return data, err
}
