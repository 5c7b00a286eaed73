package hashicorp

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"testing/synctest"
	"time"

	"github.com/hashicorp/raft"

	"github.com/tlacover/tlacover/go/runner"
)

const timeout = time.Second

// A node is node 1 of a cluster, with its disk and its network. It runs in a bubble of synctest.
type node struct {
	members []string
	batch   int
	store   *raft.InmemStore
	raft    *raft.Raft
	machine *machine
	network *transport

	calls   map[int]call // the request that each peer has yet to answer, and at the peer's negative its heartbeat
	waiting []int        // the indexes of the calls of Apply that have not returned
	ended   chan ending
}

// A call is a request of the node's, which blocks until done gets a value.
type call struct {
	to                int
	request, response any
	done              chan error
}

func (c call) slot() int {
	if r, ok := c.request.(*raft.AppendEntriesRequest); ok && r.PrevLogEntry == 0 && len(r.Entries) == 0 {
		return -c.to
	}
	return c.to
}

type ending struct {
	index  uint64
	future raft.ApplyFuture
}

func newNode(nodes int) *node {
	n := &node{store: raft.NewInmemStore(), calls: map[int]call{}, ended: make(chan ending, 100)}
	for id := range nodes {
		n.members = append(n.members, strconv.Itoa(id+1))
	}
	return n
}

func (n *node) start() (err error) {
	config := raft.DefaultConfig()
	config.HeartbeatTimeout, config.ElectionTimeout, config.LeaderLeaseTimeout = timeout, timeout, timeout
	config.CommitTimeout, config.SnapshotInterval = time.Hour, time.Hour
	config.MaxAppendEntries = n.batch
	config.LogOutput = io.Discard
	_, inner := raft.NewInmemTransport("1")
	n.machine, n.network = new(machine), &transport{inner, make(chan raft.RPC), make(chan call, 100)}
	n.raft, err = n.open(config)
	check(err)
	return n.settle()
}

func (n *node) stop() error {
	future := n.raft.Shutdown()
	return errors.Join(n.settle(), future.Error())
}

// settle waits for the node to come to rest, and sees to the requests that it has made and the calls that have ended.
func (n *node) settle() error {
	synctest.Wait()
	for p, c := range n.calls {
		delete(n.calls, p)
		n.network.calls <- c
	}
	for synctest.Wait(); len(n.network.calls) > 0; synctest.Wait() {
		if c := <-n.network.calls; n.isCurrent(c) {
			n.calls[c.slot()] = c
		} else {
			c.done <- errors.New("the request was lost")
		}
	}
	for len(n.ended) > 0 {
		e := <-n.ended
		n.waiting = slices.DeleteFunc(n.waiting, func(index int) bool { return index == int(e.index) })
		applied := slices.Contains(n.machine.applied, int(e.index)) && e.future.Response() == e.index
		if err := e.future.Error(); (err == nil && !applied) || (err != nil && n.raft.State() == raft.Leader) {
			return fmt.Errorf("the call of Apply for entry %d returned %v and %v", e.index, e.future.Response(), err)
		}
	}
	return n.machine.err
}

// isCurrent tells whether a request is one of the node's present role and term.
func (n *node) isCurrent(c call) bool {
	if r, ok := c.request.(*raft.RequestVoteRequest); ok {
		return n.raft.State() == raft.Candidate && r.Term == n.term()
	}
	return n.raft.State() == raft.Leader && c.request.(*raft.AppendEntriesRequest).Term == n.term()
}

// answer replies to the request that waits at a peer.
func (n *node) answer(p int, term uint64, ok bool, lastLog uint64) error {
	c := n.calls[p]
	switch response := c.response.(type) {
	case *raft.RequestVoteResponse:
		*response = raft.RequestVoteResponse{Term: term, Granted: ok, Peers: []byte{0x90}} // an empty list
	case *raft.AppendEntriesResponse:
		*response = raft.AppendEntriesResponse{Term: term, Success: ok, LastLog: lastLog, NoRetryBackoff: true}
	default:
		return fmt.Errorf("the node has sent no request to %d", p)
	}
	delete(n.calls, p)
	c.done <- nil
	return n.settle()
}

func (n *node) answerHeartbeats(peers []int) error {
	err := n.settle()
	for _, p := range peers {
		if _, ok := n.calls[-p]; ok {
			err = errors.Join(err, n.answer(-p, n.term(), true, 0))
		}
	}
	return err
}

// rpc hands a peer's request to the node.
func rpc[Response any](n *node, request any) (response Response, _ error) {
	stamp(request)
	responses := make(chan raft.RPCResponse, 1)
	n.network.incoming <- raft.RPC{Command: request, RespChan: responses}
	got := <-responses
	if got.Error != nil {
		return response, got.Error
	}
	return *got.Response.(*Response), n.settle()
}

func (n *node) apply(index uint64, command []byte) {
	n.waiting = append(n.waiting, int(index))
	future := n.raft.Apply(command, 0)
	go func() {
		_ = future.Error() // This only waits. The error is read in settle.
		n.ended <- ending{index, future}
	}()
}

func (n *node) stored(key string) uint64 {
	value, err := n.store.GetUint64([]byte(key))
	check(err)
	return value
}

func (n *node) term() uint64 { return n.stored("CurrentTerm") }

func (n *node) storedVote() int {
	if n.stored("LastVoteTerm") != n.term() {
		return 0
	}
	candidate, err := n.store.Get([]byte("LastVoteCand"))
	check(err)
	return number(string(candidate))
}

func (n *node) storedLog() (terms []int) {
	for {
		var entry raft.Log
		err := n.store.GetLog(uint64(len(terms)+1), &entry)
		if err == raft.ErrLogNotFound {
			return terms
		}
		check(err)
		terms = append(terms, int(entry.Term))
	}
}

// A transport blocks each request of the node's until the driver answers it. The adapter gives it its methods.
type transport struct {
	raft.Transport
	incoming chan raft.RPC
	calls    chan call
}

func (t *transport) Consumer() <-chan raft.RPC { return t.incoming }

func (t *transport) send(to string, request, response any) error {
	done := make(chan error)
	t.calls <- call{number(to), request, response, done}
	return <-done
}

// A machine lists the indexes of the commands that it has applied. It is never asked for a snapshot.
type machine struct {
	raft.FSM
	applied []int
	err     error
}

func (m *machine) Apply(entry *raft.Log) any {
	if !bytes.Equal(entry.Data, command(entry.Index, entry.Term)) {
		m.err = fmt.Errorf("entry %d of term %d was applied with the command %v", entry.Index, entry.Term, entry.Data)
	}
	m.applied = append(m.applied, int(entry.Index))
	return entry.Index
}

func command(index, term uint64) []byte { return []byte{byte(index), byte(term)} }

// number reads an address or a statistic. No address is 0.
func number(text string) int {
	n, err := strconv.Atoi("0" + text)
	check(err)
	return n
}

func check(err error) {
	if err != nil {
		panic(runner.Unreadable(err))
	}
}
