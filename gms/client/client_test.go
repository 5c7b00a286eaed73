package client

import (
	"context"
	"errors"
	"fmt"
	"net"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tlacover/tlacover/gms/internal/kv"
	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/internal/wire"
)

// A fake is a replica that opens sessions, and answers other commands from a
// script. It ends ctx when one is asked past the script's end.
type fake struct {
	address string
	cluster uint64
	ctx     context.Context
	cancel  context.CancelFunc

	mu       sync.Mutex
	script   []*pb.Response
	delay    time.Duration
	sessions uint64
	seen     []string // as session.sequence
}

var (
	hangUp      *pb.Response
	busy        = &pb.Response{Body: &pb.Response_Busy_{Busy: &pb.Response_Busy{}}}
	interrupted = &pb.Response{Body: &pb.Response_Interrupted_{Interrupted: &pb.Response_Interrupted{}}}
	invalid     = &pb.Response{Body: &pb.Response_Invalid{Invalid: "no"}}
	ok          = result(pb.Code_OK)
	expired     = result(pb.Code_SESSION_EXPIRED)
)

func result(code pb.Code) *pb.Response {
	return &pb.Response{Body: &pb.Response_Result{Result: &pb.Result{Code: code}}}
}

func redirect(address string) *pb.Response {
	return &pb.Response{Body: &pb.Response_NotLeader_{NotLeader: &pb.Response_NotLeader{Leader: address}}}
}

func newFake(t *testing.T, cluster uint64, script ...*pb.Response) *fake {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	f := &fake{address: listener.Addr().String(), cluster: cluster, script: script}
	f.ctx, f.cancel = context.WithTimeout(t.Context(), time.Minute)
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			go f.serve(wire.NewConn(conn))
		}
	}()
	return f
}

func (f *fake) serve(conn *wire.Conn) {
	defer conn.Close()
	conn.Receive(&pb.Hello{}, wire.MaxHandshake)
	f.mu.Lock()
	if len(f.script) == 0 {
		f.cancel()
	}
	f.mu.Unlock()
	if f.ctx.Err() != nil {
		return
	}
	conn.Send(&pb.Welcome{Identity: &pb.Identity{Cluster: f.cluster}})
	for request := (&pb.Request{}); conn.Receive(request, wire.MaxClientFrame) == nil; {
		response := f.answer(request.GetCommand())
		if response == hangUp {
			return
		}
		conn.Send(response)
	}
}

func (f *fake) answer(command *pb.Command) *pb.Response {
	f.mu.Lock()
	defer time.Sleep(f.delay)
	defer f.mu.Unlock()
	if command.Op == pb.Command_OPEN_SESSION {
		f.sessions++
		return &pb.Response{Body: &pb.Response_Result{Result: &pb.Result{Code: pb.Code_OK, Session: f.sessions}}}
	}
	if len(f.script) == 0 {
		return hangUp
	}
	next := f.script[0]
	f.script, f.seen = f.script[1:], append(f.seen, fmt.Sprintf("%d.%d", command.Session, command.Sequence))
	return next
}

func (f *fake) saw() string {
	f.mu.Lock()
	defer f.mu.Unlock()
	return strings.Join(f.seen, " ")
}

func newClient(t *testing.T, servers ...string) *Client {
	c, err := New(Config{Servers: servers, RetryAfter: time.Minute})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(c.Close)
	return c
}

func checkOutcome(t *testing.T, err, want error) {
	t.Helper()
	if !errors.Is(err, want) || err != nil && errors.Is(err, ErrUnknown) == errors.Is(err, ErrNotApplied) {
		t.Errorf("got %v, want %v", err, want)
	}
}

func TestWhatAWriteReports(t *testing.T) {
	type script = []*pb.Response
	for name, test := range map[string]struct {
		script script
		saw    string
		want   error
	}{
		"retries keep their number":    {script{busy, hangUp, interrupted, redirect(""), ok}, "1.1 1.1 1.1 1.1 1.1", nil},
		"a lost answer":                {script{hangUp}, "1.1", ErrUnknown},
		"a refusal":                    {script{busy, invalid}, "1.1 1.1", ErrNotApplied},
		"a refusal after a doubt":      {script{interrupted, invalid}, "1.1 1.1", ErrUnknown},
		"a full store":                 {script{hangUp, result(pb.Code_FULL)}, "1.1 1.1", ErrFull},
		"an expired session":           {script{busy, expired, ok}, "1.1 1.1 2.1", nil},
		"an expiry after a doubt":      {script{hangUp, expired, ok}, "1.1 1.1", ErrUnknown},
		"an answer of an unknown kind": {script{{}, ok}, "1.1", ErrUnknown},
		"nobody greets":                {nil, "", ErrNotApplied},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFake(t, 1, test.script...)
			checkOutcome(t, newClient(t, f.address).Put(f.ctx, "key", nil), test.want)
			if f.saw() != test.saw {
				t.Errorf("the server saw %q, want %q", f.saw(), test.saw)
			}
		})
	}
}

func TestAWriteAfterAnUnknownOneHasANewNumber(t *testing.T) {
	f := newFake(t, 1, interrupted, invalid, ok)
	c := newClient(t, f.address)
	checkOutcome(t, c.Put(f.ctx, "key", nil), ErrUnknown)
	checkOutcome(t, c.Put(f.ctx, "key", nil), nil)
	if f.saw() != "1.1 1.1 1.2" {
		t.Errorf("the server saw %q", f.saw())
	}
}

func TestARedirectIsFollowedAndRemembered(t *testing.T) {
	leader := newFake(t, 1, ok, ok)
	backup := newFake(t, 1, redirect(leader.address))
	c := newClient(t, backup.address)
	for range 2 {
		checkOutcome(t, c.Put(backup.ctx, "key", nil), nil)
	}
	if leader.saw() != "1.1 1.2" {
		t.Errorf("the leader saw %q", leader.saw())
	}
}

func TestASessionIsNotTakenToAnotherCluster(t *testing.T) {
	other := newFake(t, 2, ok)
	own := newFake(t, 1, redirect(other.address))
	checkOutcome(t, newClient(t, own.address).Put(own.ctx, "key", nil), ErrNotApplied)
	if other.saw() != "" {
		t.Errorf("the other cluster saw %q", other.saw())
	}
}

func TestWritesThatAreNeverSent(t *testing.T) {
	f := newFake(t, 1, ok)
	c := newClient(t, f.address)
	ended, cancel := context.WithCancel(f.ctx)
	cancel()
	failures := []error{
		c.Put(f.ctx, "", nil),
		c.Put(f.ctx, strings.Repeat("k", kv.MaxKey+1), nil),
		c.Put(f.ctx, "key", make([]byte, kv.MaxValue+1)),
		c.Put(ended, "key", nil),
	}
	c.Close()
	for _, err := range append(failures, c.Put(f.ctx, "key", nil)) {
		checkOutcome(t, err, ErrNotApplied)
	}
	if f.saw() != "" {
		t.Errorf("the server saw %q", f.saw())
	}
}

// lateContext is past its deadline some time before it ends.
type lateContext struct {
	context.Context
	fake *fake
}

func (c lateContext) Deadline() (time.Time, bool) {
	if c.fake.saw() == "" {
		return c.Context.Deadline()
	}
	time.AfterFunc(50*time.Millisecond, c.fake.cancel)
	return time.Now().Add(-time.Second), true
}

func TestAnErrorNamesTheCauseAndNotTheDeadlinesEcho(t *testing.T) {
	f := newFake(t, 1, hangUp, ok)
	if _, _, err := newClient(t, f.address).Get(lateContext{f.ctx, f}, "key"); err == nil || !strings.Contains(err.Error(), "no answer") {
		t.Errorf("got %v", err)
	}
}

func TestBadConfigs(t *testing.T) {
	configs := []Config{{}, {Servers: []string{"localhost:1"}, RetryAfter: -1}}
	for _, address := range []string{"", "localhost", ":1", "localhost:0", "localhost:65536", "localhost:http"} {
		configs = append(configs, Config{Servers: []string{address}})
	}
	for _, config := range configs {
		if _, err := New(config); err == nil {
			t.Errorf("accepted %+v", config)
		}
	}
}

func TestTheWaitGrowsForASlowReplica(t *testing.T) {
	f := newFake(t, 1, slices.Repeat([]*pb.Response{ok}, 100)...)
	f.mu.Lock()
	f.delay = 30 * time.Millisecond
	f.mu.Unlock()
	c, err := New(Config{Servers: []string{f.address}, RetryAfter: 4 * time.Millisecond})
	if err != nil {
		t.Fatal(err)
	}
	defer c.Close()
	checkOutcome(t, c.Put(f.ctx, "key", nil), nil)
}

func TestAnErrorNamesEveryServerTried(t *testing.T) {
	first, second := newFake(t, 1, busy), newFake(t, 1, redirect(""))
	_, _, err := newClient(t, first.address, second.address).Get(first.ctx, "key")
	if err == nil || !strings.Contains(err.Error(), first.address) || !strings.Contains(err.Error(), second.address+": it knows of no leader") {
		t.Errorf("got %v", err)
	}
}

func TestWhatACommitReports(t *testing.T) {
	for want, answer := range map[error]*pb.Response{nil: ok, ErrConflict: result(pb.Code_CONFLICT), ErrTooOld: result(pb.Code_TOO_OLD), ErrUnknown: hangUp} {
		f := newFake(t, 1, ok, answer)
		txn, err := newClient(t, f.address).Begin(f.ctx)
		checkOutcome(t, errors.Join(err, txn.Put("key", nil)), nil)
		checkOutcome(t, txn.Commit(f.ctx), want)
		checkOutcome(t, txn.Commit(f.ctx), want)
		if txn.Put("key", nil) == nil || f.saw() != "0.0 1.1" {
			t.Errorf("%v: a later Put was accepted, or the server saw %q", want, f.saw())
		}
	}
}
