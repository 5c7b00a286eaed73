package etcdraft

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"go.etcd.io/raft/v3"

	"github.com/tlacover/tlacover/examples/etcdraft/model"
	"github.com/tlacover/tlacover/go/runner"
)

//go:generate go run ../../go/cmd/tlacover prepare EtcdRaft.tla --config Live.cfg -o EtcdRaft.prepared

// The first is Nodes of Live.cfg. A leader is given a command at every so many ticks, and restarts after so many.
const liveNodes, ticksToPropose, ticksToRestart = 3, 5, 24

// A cluster has a goroutine and a ticker for each node. Elections come by the library's own random timeouts.
type cluster struct {
	recorder model.Recorder
	inboxes  [liveNodes]chan []byte
	done     chan struct{}

	mutex sync.Mutex
	// inFlight has each packet once, since the spec's network is a set.
	inFlight     map[string]bool
	restartsLeft int
}

type member struct {
	*cluster
	id         int
	node       *node
	outbox     map[string]uint64
	ticksAsLed int
}

func (m *member) send(to uint64, packet []byte) { m.outbox[string(packet)] = to }

// finish puts a step's packets out before its event ends, so that no answer seems to come first.
func (m *member) finish(event model.Event, received []byte) {
	m.mutex.Lock()
	delete(m.inFlight, string(received))
	for packet, to := range m.outbox {
		if !m.inFlight[packet] {
			m.inFlight[packet] = true
			m.inboxes[to-1] <- []byte(packet)
		}
	}
	m.mutex.Unlock()
	clear(m.outbox)
	event.WithNodeAt(m.id, specNode(m.node, liveNodes)).End()
}

func (m *member) run() (err error) {
	ticker := time.NewTicker(2 * time.Millisecond)
	defer ticker.Stop()
	for err == nil {
		select {
		case packet := <-m.inboxes[m.id-1]:
			event := m.recorder.Start().Deliver(specMessage(uint64(m.id), packet))
			err = m.node.receive(packet)
			m.finish(event, packet)
		case <-ticker.C:
			err = m.onTick()
		case <-m.done:
			return nil
		}
	}
	return err
}

func (m *member) onTick() (err error) {
	event, before := m.recorder.Start(), m.node.raw.BasicStatus()
	if before.RaftState != raft.StateLeader {
		// Most ticks only count, and are no step of the spec.
		if err = m.node.tick(); m.node.raw.BasicStatus().Term > before.Term {
			m.finish(event.Campaign(m.id), nil)
		}
		return err
	}
	m.ticksAsLed++
	switch {
	case m.ticksAsLed%ticksToRestart == 0:
		m.node, err = openNode(uint64(m.id), m.node.storage, m.send)
		if err == nil {
			m.finish(event.Restart(m.id), nil)
			m.countRestart()
		}
	case m.ticksAsLed%ticksToPropose == 0:
		err = m.node.propose([]byte{byte(m.id)})
		m.finish(event.Propose(m.id), nil)
	default:
		err = m.node.tick()
		m.finish(event.Heartbeat(m.id), nil)
	}
	return err
}

func (c *cluster) countRestart() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.restartsLeft--
	if c.restartsLeft == 0 {
		close(c.done)
	}
}

// record runs a cluster until so many leaders have restarted.
func record(t *testing.T, restarts int, wrap func(storage) storage) (path string) {
	file, err := os.Create(filepath.Join(t.TempDir(), "raft.ndjson"))
	if err != nil {
		t.Fatal(err)
	}
	c := &cluster{recorder: model.NewRecorder(file), done: make(chan struct{}), inFlight: map[string]bool{}, restartsLeft: restarts}
	for i := range c.inboxes {
		c.inboxes[i] = make(chan []byte, 1<<16)
	}
	outcomes := make(chan error)
	for id := 1; id <= liveNodes; id++ {
		m := &member{cluster: c, id: id, outbox: map[string]uint64{}}
		m.node, err = openNode(uint64(id), wrap(&sliceStorage{members: []uint64{1, 2, 3}}), m.send)
		if err != nil {
			t.Fatal(err)
		}
		go func() { outcomes <- m.run() }()
	}
	for range liveNodes {
		if err := <-outcomes; err != nil {
			t.Fatal(err)
		}
	}
	if err := errors.Join(c.recorder.Flush(), file.Close()); err != nil {
		t.Fatal(err)
	}
	return file.Name()
}

func TestALiveRunIsABehaviour(t *testing.T) {
	model.Validate(t, record(t, 12, func(s storage) storage { return s }), runner.Strict())
}

func TestALostVoteIsRejectedAtTheRestart(t *testing.T) {
	path := record(t, 1, func(s storage) storage { return votelessStorage{s} })
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	want := 1 + slices.IndexFunc(strings.Split(string(text), "\n"), func(line string) bool { return strings.Contains(line, `"Restart"`) })

	_, err = model.TryValidate(path)
	var rejection *runner.Rejection
	if !errors.As(err, &rejection) || rejection.Line != want {
		t.Fatalf("want a rejection at line %d, got %v", want, err)
	}
	t.Log(rejection)
}
