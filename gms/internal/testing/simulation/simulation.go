// Package simulation runs a GMS cluster on one goroutine, with its clock, disks
// and network in memory. The replicas are the server's own node, store, log and
// codec. docs/gms/other-tests.md lists the faults and the checks.
package simulation

import (
	"fmt"
	"hash"
	"hash/crc32"
	"io"
	"math/rand/v2"
	"runtime/debug"
	"slices"

	"github.com/tlacover/tlacover/gms/internal/node"
	"github.com/tlacover/tlacover/gms/internal/testing/memcluster"
	"github.com/tlacover/tlacover/gms/vr"
)

// DefaultSeeds is how many seeds the test runs, from 1 upwards.
const DefaultSeeds = 250

// waitLimit bounds each wait for a cluster that has been healed.
const waitLimit = 50 * viewTimeout

// A Run names one run, which is the same every time.
type Run struct {
	Seed uint64

	// Script, for as long as it lasts, takes the seed's place in choosing the
	// configuration and then the faults. A byte is one choice.
	Script []byte

	// Trace, unless nil, gets a line for each event.
	Trace io.Writer
}

// A Report says what a run did.
type Report struct {
	Replicas  int
	Events    int
	Committed int // entries
	Views     int
	Recovery  int    // the longest wait after a healing, in ticks
	Digest    uint32 // of every message and reply, and its time
	Reached   Tally
}

// A Failure is a broken invariant, a cluster that is stuck, or a panic.
type Failure struct {
	Seed    uint64
	Tick    int
	Problem string
}

func (f *Failure) Error() string {
	return fmt.Sprintf("seed %d, tick %d: %s", f.Seed, f.Tick, f.Problem)
}

// Seed executes the run of a seed, with no script.
func Seed(seed uint64) error {
	_, err := Run{Seed: seed}.Execute()
	return err
}

// Execute returns nil or a [*Failure].
func (run Run) Execute() (report Report, err error) {
	w := newWorld(run)
	defer func() {
		report = w.report()
		switch cause := recover().(type) {
		case nil:
		case violation:
			err = &Failure{run.Seed, int(w.now / tick), string(cause)}
		default:
			err = &Failure{run.Seed, int(w.now / tick), fmt.Sprintf("panic: %v\n\n%s", cause, debug.Stack())}
		}
	}()
	w.start()
	w.injectFaults()
	w.healMajority()
	w.healAll()
	w.cutOffBackup()
	return
}

// A violation ends the run, as a panic.
type violation string

func failf(format string, args ...any) { panic(violation(fmt.Sprintf(format, args...))) }

// world is everything in one run.
type world struct {
	clock
	plan        plan
	random      *rand.Rand // for the small choices, which a script does not steer
	faultsEnded bool       // no more faults are injected

	lastDelayed duration // when the last late message or slow sync is due

	cluster      memcluster.Cluster[*node.Node]
	replicas     []*replica
	clients      []*client
	network      network
	oracle       *oracle
	onRoleChange func(*replica) // strikes the next replica that changes its role

	trace    io.Writer
	digest   hash.Hash32
	recovery duration
	reached  Tally
}

func newWorld(run Run) *world {
	w := &world{
		plan:   newPlan(&chooser{run.Script, rand.New(rand.NewPCG(run.Seed, 1))}),
		random: rand.New(rand.NewPCG(run.Seed, 2)),
		trace:  run.Trace,
		digest: crc32.NewIEEE(),
	}
	w.oracle = newOracle(w.plan.limits, &w.reached)
	return w
}

func (w *world) start() {
	w.logf("%+v", w.plan.settings)
	w.cluster.Start = func(id int, stored vr.State) (*node.Node, error) { return node.New(w.nodeConfig(id), stored) }
	w.cluster.Output = func(_ *memcluster.Cluster[*node.Node], id int) (*vr.Write, []vr.Message, error) {
		return w.replicas[id].output()
	}
	must(w.cluster.Reset(make([]vr.State, w.plan.replicas)...), "make a cluster")
	clear(w.cluster.Nodes) // each is down until it has opened its log
	for id := range w.plan.replicas {
		w.replicas = append(w.replicas, newReplica(w, id))
	}
	for _, r := range w.replicas {
		r.boot()
	}
	for id := range w.plan.clients {
		c := &client{w: w, id: id}
		w.clients = append(w.clients, c)
		c.rest()
	}
}

func (w *world) injectFaults() {
	for _, f := range w.plan.faults {
		w.runFor(f.delay)
		w.inject(f)
	}
	w.runFor(viewTimeout)
}

// healMajority demands service from a bare majority, whatever the others hold.
func (w *world) healMajority() {
	w.faultsEnded, w.onRoleChange = true, nil
	majority := w.shuffled()[:w.quorum()]
	w.logf("heal %v", majority)
	// Each link to or from the others works or not, so one may be heard and hear nothing.
	among, others := memcluster.Groups(majority), w.randomLinks(2)
	w.connect(func(from, to int) bool { return among(from, to) || others(from, to) })
	for _, r := range w.replicas {
		r.heal()
	}
	w.awaitService(fmt.Sprintf("the majority %v to serve every client", majority))
}

func (w *world) healAll() {
	w.logf("heal all")
	w.connect(memcluster.Without())
	w.awaitService("the whole cluster to serve every client")
	for _, c := range w.clients {
		c.retired = true
	}
	w.await("the replicas to agree and answer every request", w.isSettled)
}

// cutOffBackup demands that a backup which comes back leaves the leader in place.
func (w *world) cutOffBackup() {
	view := w.replicas[0].stored().View
	backup := (view + 1 + w.random.IntN(len(w.replicas)-1)) % len(w.replicas)
	w.logf("cut off backup %d", backup)
	w.connect(memcluster.Groups(w.others(w.replicas[backup])))
	w.runFor(2 * viewTimeout)
	w.connect(memcluster.Without())
	w.runFor(viewTimeout)
	if w.lastView() != view {
		failf("backup %d was cut off, and the healthy leader of view %d was deposed", backup, view)
	}
}

func (w *world) awaitService(what string) {
	for _, c := range w.clients {
		c.served = 0
	}
	w.await(what, func() bool {
		return !slices.ContainsFunc(w.clients, func(c *client) bool { return c.served < 3 })
	})
}

func (w *world) await(what string, done func() bool) {
	start := w.now
	for !done() {
		if w.now-start > waitLimit {
			failf("waited %d ticks for %s\n\n%s", waitLimit/tick, what, w.describe())
		}
		w.runFor(tick)
	}
	w.recovery = max(w.recovery, w.now-start)
}

// isSettled reports whether all have applied the whole log in one view, and no delayed message
// or sync is still due.
func (w *world) isSettled() bool {
	end := w.oracle.length()
	return w.now > w.lastDelayed &&
		!slices.ContainsFunc(w.clients, func(c *client) bool { return c.command != nil }) &&
		!slices.ContainsFunc(w.replicas, func(r *replica) bool {
			return !r.isServing() || r.stored().View != w.lastView() || memcluster.Length(r.stored()) != end || r.applied != end || len(r.requests) > 0
		})
}

func (w *world) quorum() int { return len(w.replicas)/2 + 1 }

func (w *world) lastView() (view int) {
	for _, r := range w.replicas {
		view = max(view, r.stored().View)
	}
	return view
}

// shuffled returns the replicas' ids.
func (w *world) shuffled() []int { return w.random.Perm(len(w.replicas)) }

func (w *world) nodeConfig(id int) node.Config {
	config := node.Config{
		Replica:       vr.Config{ID: id, Replicas: w.plan.replicas, Window: w.plan.window, WindowBytes: w.plan.windowBytes},
		Run:           uint64(w.events),
		SnapshotBytes: w.plan.snapshotBytes,
		Limits:        w.plan.limits,
	}
	for peer := range w.plan.replicas {
		config.Addresses = append(config.Addresses, fmt.Sprint(peer))
	}
	return config
}

// injects decides whether a small fault happens, at the given rate in a thousand. It is false
// once the faults have ended.
func (w *world) injects(perMille int) bool { return !w.faultsEnded && w.random.IntN(1000) < perMille }

func (w *world) upTo(longest duration) duration { return 1 + duration(w.random.IntN(int(longest))) }
