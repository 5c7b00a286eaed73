package faulttest

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tlacover/tlacover/gms/client"
)

const (
	retryAfter = viewTimeout

	// Clients contend for liveKeys keys, one of which is replaced at each fault.
	// With maxUnknown, that bounds the checker's search, which is exponential in
	// the unknown writes of one key.
	liveKeys   = 4
	maxUnknown = 3

	// deleteLag is how many writes later writeOnceKeys deletes a key.
	deleteLag = 60
)

// A workload is the clients that run throughout the faults.
type workload struct {
	history      *history
	transactions *transactions
	current      atomic.Pointer[[]string] // the members' addresses, for new clients only
	firstKey     atomic.Int64

	clients int
	stop    context.CancelFunc
	ctx     context.Context
	running sync.WaitGroup
}

// A worker is one of those clients.
type worker struct {
	*workload
	id     int
	client *client.Client
	random *rand.Rand
	turn   int
	seen   map[string]string // the last value that it knows each key to have held
}

func startWorkload(servers []string, seed uint64) *workload {
	w := &workload{history: newHistory(), transactions: newTransactions()}
	w.setServers(servers)
	w.ctx, w.stop = context.WithCancel(context.Background())
	for range 4 {
		w.spawn(seed, 6*time.Millisecond, (*worker).contend)
	}
	w.spawn(seed, 6*time.Millisecond, (*worker).contendImpatiently)
	w.spawn(seed, 6*time.Millisecond, (*worker).read)
	w.spawn(seed, 30*time.Millisecond, (*worker).readAnywhere)
	w.spawn(seed, 10*time.Millisecond, (*worker).writeOnceKeys)
	for group := range *groups {
		for _, timeout := range []time.Duration{waitLimit, waitLimit, viewTimeout / 3} {
			w.spawn(seed, 6*time.Millisecond, func(a *worker) { a.transact(group, timeout) })
		}
	}
	return w
}

func (w *workload) setServers(servers []string) { w.current.Store(&servers) }
func (w *workload) servers() []string           { return *w.current.Load() }

func (w *workload) spawn(seed uint64, longestPause time.Duration, act func(*worker)) {
	a := &worker{workload: w, id: w.clients, client: newClient(w.servers(), retryAfter), seen: map[string]string{}}
	a.random = rand.New(rand.NewPCG(seed, uint64(a.id)))
	w.clients++
	w.running.Add(1)
	go func() {
		defer w.running.Done()
		defer a.client.Close()
		for ; w.ctx.Err() == nil; a.turn++ {
			act(a)
			time.Sleep(time.Duration(a.random.Int64N(int64(longestPause))))
		}
	}()
}

func (w *workload) finish() {
	w.stop()
	w.running.Wait()
}

func (w *workload) liveKey(i int) string { return fmt.Sprint("key", int(w.firstKey.Load())+i) }

// readThrough reads every live key with a new client that knows only one replica.
func (w *workload) readThrough(address string) {
	c := newClient([]string{address}, retryAfter)
	defer c.Close()
	for i := range liveKeys {
		if _, err := w.history.perform(w.ctx, viewTimeout, w.clients, c, input{verb: get, key: w.liveKey(i)}); err != nil {
			return
		}
	}
}

// readBack reads every key that was ever used, after the actors have finished.
func (w *workload) readBack() error {
	c := newClient(w.servers(), retryAfter)
	defer c.Close()
	keys := w.history.keys()
	for batch := range slices.Chunk(keys, 32) {
		failures := make(chan error, len(batch))
		for _, key := range batch {
			go func() {
				_, err := w.history.perform(context.Background(), waitLimit, w.clients, c, input{verb: get, key: key})
				failures <- err
			}()
		}
		var failure error
		for range batch {
			if err := <-failures; err != nil {
				failure = err
			}
		}
		if failure != nil {
			return fmt.Errorf("reading the keys back: %w", failure)
		}
	}
	for group := range (int(w.firstKey.Load()) + 1) * *groups {
		if err := w.transactions.perform(context.Background(), waitLimit, w.clients, c, group, txnPlan{reads: [groupSize]bool{true, true, true}}); err != nil {
			return fmt.Errorf("reading the transactions' keys back: %w", err)
		}
	}
	return nil
}

func (a *worker) perform(in input, timeout time.Duration) {
	out, err := a.history.perform(a.ctx, timeout, a.id, a.client, in)
	if err == nil && in.verb == get {
		a.seen[in.key] = out.value
	} else if err == nil && out.changed {
		a.seen[in.key] = in.value
	}
}

func (a *worker) uniqueValue() string { return fmt.Sprintf("%d.%d", a.id, a.turn) }

func (a *worker) randomKey() string { return a.liveKey(a.random.IntN(liveKeys)) }

func (a *worker) randomInput() input {
	verbs := []verb{get, get, get, put, put, swap, swap, swap, remove, create}
	in := input{verb: verbs[a.random.IntN(len(verbs))], key: a.randomKey()}
	if in.verb == swap {
		in.expected = a.seen[in.key]
	}
	if in.verb != get && in.verb != remove {
		in.value = a.uniqueValue()
	}
	return in
}

func (a *worker) contend() { a.perform(a.randomInput(), waitLimit) }

// contendImpatiently gives up during a fault, which leaves unknown writes.
func (a *worker) contendImpatiently() {
	if in := a.randomInput(); a.history.unknownWrites(in.key) < maxUnknown {
		a.perform(in, viewTimeout/3)
	}
}

// read is never held up by a write, so it stays with any replica that answers reads.
func (a *worker) read() { a.perform(input{verb: get, key: a.randomKey()}, waitLimit) }

// readAnywhere asks a random replica first.
func (a *worker) readAnywhere() {
	a.client.Close()
	servers := a.servers()
	a.client = newClient([]string{servers[a.random.IntN(len(servers))]}, retryAfter)
	a.perform(input{verb: get, key: a.randomKey()}, viewTimeout/3)
}

// writeOnceKeys writes each key once, so no later write can hide that one was lost.
// Deleting it again tells whether it was there, and keeps snapshots small.
func (a *worker) writeOnceKeys() {
	a.perform(input{verb: create, key: fmt.Sprint("once", a.turn), value: a.uniqueValue()}, waitLimit)
	if a.turn >= deleteLag {
		a.perform(input{verb: remove, key: fmt.Sprint("once", a.turn-deleteLag)}, waitLimit)
	}
}

// transact reads and writes some keys of the current group. A pause between its
// steps lets other transactions in.
func (a *worker) transact(offset int, timeout time.Duration) {
	group, in := int(a.firstKey.Load())**groups+offset, txnPlan{pause: time.Duration(a.random.Int64N(int64(2 * time.Millisecond)))}
	for key := range groupSize {
		in.reads[key] = a.random.IntN(4) > 0
		if a.random.IntN(5) < 2 {
			in.writes[key] = []string{a.uniqueValue(), a.uniqueValue(), a.uniqueValue(), deletion}[a.random.IntN(4)]
		}
	}
	if timeout == waitLimit || a.transactions.unknownCommits(group) < maxUnknown {
		a.transactions.perform(a.ctx, timeout, a.id, a.client, group, in)
	}
}
