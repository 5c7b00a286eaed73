// Package hashicorp tests one node of github.com/hashicorp/raft, unmodified. The driver plays its peers.
package hashicorp

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"testing"
	"testing/synctest"
	"time"

	"github.com/hashicorp/raft"

	"bugs/hashicorp/model"
	"github.com/tlacover/tlacover/go/runner"
	"github.com/tlacover/tlacover/go/tla"
)

//go:generate tlacover cover Node.tla -o Node.cover --lib ../lib --result reply --observe Canvassed --observe Applied --observe Waiting
//go:generate tlacover cover Node.tla -o AnyCommit.cover --config AnyCommit.cfg --lib ../lib --result reply --observe Canvassed --observe Applied --observe Waiting
//go:generate tlacover prepare Node.tla -o Node.prepared --config Large.cfg --lib ../lib --result reply --observe Canvassed --observe Applied --observe Waiting
//go:generate tlacover gen Node.cover --package model -o model

var options = []runner.Option{runner.Strict(), runner.Synctest(),
	runner.Omit(model.VarBatch, model.VarHeard, model.VarAsked, model.VarGranted, model.VarMatch)}

func TestModel(t *testing.T) { model.Run(t, newDriver, options...) }

func TestExploration(t *testing.T) {
	model.Explore(t, newDriver, append(options, runner.Steps(40_000))...)
}

// No release passes AnyCommit.cfg. The README has the trace.
func TestCommitPastTheRequest(t *testing.T) {
	_, err := model.Replay(newDriver, append(options, runner.CoverFile("AnyCommit.cover"))...)
	var failure *runner.Failure
	if !errors.As(err, &failure) || !slices.Equal(failure.Differences, []string{"commit: want 1, got 2"}) {
		t.Fatalf("want a commit index that is too high, got %v", err)
	}
	t.Log(failure)
}

type none = tla.Optional[model.Reply]

type driver struct{ *node }

func newDriver(c model.Constants) *driver { return &driver{newNode(c.Nodes)} }

func (d *driver) Reset(initial model.State) error {
	d.batch = initial.Batch
	return errors.Join(d.bootstrap(), d.start())
}

func (d *driver) TearDown() { check(d.stop()) }

func (d *driver) State() model.State {
	stats := d.raft.Stats()
	state := model.State{
		Role:    model.Role(stats["state"]),
		Term:    number(stats["term"]),
		Vote:    d.storedVote(),
		Leader:  number(string(d.raft.Leader())),
		Log:     d.storedLog(),
		Commit:  number(stats["commit_index"]),
		Applied: d.machine.applied,
		Waiting: d.waiting,
	}
	if last := number(stats["last_log_index"]); last != len(state.Log) || number(stats["last_log_term"]) != state.Log[last-1] {
		check(fmt.Errorf("the node's last entry is not that of its stored log %v: %v", state.Log, stats))
	}
	for _, c := range d.calls {
		if r, ok := c.request.(*raft.RequestVoteRequest); ok {
			state.Canvassed = append(state.Canvassed,
				model.CanvassedItem{To: c.to, Term: int(r.Term), Last: int(r.LastLogIndex), LastTerm: int(r.LastLogTerm)})
		}
	}
	return state
}

func (d *driver) RequestVote(b model.Ballot) (model.Response, error) {
	response, err := rpc[raft.RequestVoteResponse](d.node, &raft.RequestVoteRequest{
		Term: uint64(b.Term), Candidate: []byte(strconv.Itoa(b.From)), LastLogIndex: uint64(b.Last), LastLogTerm: uint64(b.LastTerm),
	})
	return model.Response{Term: int(response.Term), Ok: response.Granted}, err
}

func (d *driver) AppendEntries(r model.Request) (model.Response, error) {
	request := &raft.AppendEntriesRequest{
		Term: uint64(r.Term), Leader: []byte(strconv.Itoa(2 + r.Term%2)), // as LeaderOf has it
		PrevLogEntry: uint64(r.Prev), PrevLogTerm: uint64(r.PrevTerm), LeaderCommitIndex: uint64(r.Commit),
	}
	before := r.PrevTerm
	for i, term := range r.Entries {
		entry := &raft.Log{Index: uint64(r.Prev + i + 1), Term: uint64(term), Type: raft.LogNoop}
		if term == before {
			entry.Type, entry.Data = raft.LogCommand, command(entry.Index, entry.Term)
		}
		request.Entries, before = append(request.Entries, entry), term
	}
	response, err := rpc[raft.AppendEntriesResponse](d.node, request)
	return model.Response{Term: int(response.Term), Ok: response.Success}, err
}

func (d *driver) Apply() (model.Receipt, error) {
	index := d.raft.LastIndex() + 1
	d.apply(index, command(index, d.term()))
	err := d.settle()
	return model.Receipt{Ok: slices.Contains(d.waiting, int(index))}, err
}

func (d *driver) Pause() (none, error) {
	time.Sleep(timeout - time.Millisecond)
	return none{}, d.settle()
}

// The library's timers are random, so time passes until one has fired.
func (d *driver) Timeout() (none, error) {
	term := d.term()
	for start := time.Now(); d.term() == term && time.Since(start) < 4*timeout; {
		time.Sleep(timeout / 2)
		synctest.Wait()
	}
	return none{}, d.settle()
}

func (d *driver) Restart() (none, error) { return none{}, errors.Join(d.stop(), d.start()) }

func (d *driver) VoteReply(p int, grants bool) (none, error) {
	return none{}, d.answer(p, d.term(), grants, 0)
}

func (d *driver) Outdate(p int) (none, error) { return none{}, d.answer(p, d.term()+1, false, 0) }

func (d *driver) Verify(peers tla.Set[int]) (model.Receipt, error) {
	future := d.raft.VerifyLeader()
	for start := time.Now(); d.raft.State() == raft.Leader && time.Since(start) < 2*timeout; time.Sleep(timeout / 4) {
		if err := d.answerHeartbeats(peers); err != nil {
			return model.Receipt{}, err
		}
	}
	return model.Receipt{Ok: future.Error() == nil}, d.settle()
}

func (d *driver) Replicate(p, i int, astray bool) (sent model.Sent, _ error) {
	has, last := uint64(i-1), d.raft.LastIndex()
	for range 2*last + 2 {
		r, ok := d.calls[p].request.(*raft.AppendEntriesRequest)
		if !ok {
			break
		}
		if commit := number(d.raft.Stats()["commit_index"]); int(r.LeaderCommitIndex) > commit {
			return sent, fmt.Errorf("the leader sent the commit index %d, and has %d", r.LeaderCommitIndex, commit)
		}
		matches, length := r.PrevLogEntry <= has, has
		if astray {
			length = last
		}
		if matches && sent.Entries == nil {
			sent.Term, sent.PrevTerm = int(r.Term), int(r.PrevLogTerm)
		}
		for _, entry := range r.Entries {
			if matches && entry.Index == has+1 {
				sent.Entries, has = append(sent.Entries, int(entry.Term)), has+1
			}
		}
		if err := d.answer(p, d.term(), matches, length); err != nil || has == last || (d.batch == 1 && int(has) == i) {
			return sent, err
		}
	}
	return sent, fmt.Errorf("the leader does not send entry %d to %d", has+1, p)
}
