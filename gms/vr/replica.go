package vr

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
)

const (
	maxReplicas        = 64 // the width of a replicaSet
	defaultWindow      = 64
	defaultWindowBytes = 4 << 20
)

// Config places a replica in its cluster. ID and Replicas must stay the same
// across restarts.
type Config struct {
	ID       int // from 0 to Replicas-1
	Replicas int // at most 64

	// Window is the most entries that a lagging peer is sent before it has to
	// answer. Zero means 64.
	Window int

	// WindowBytes is the most bytes of queries or of a snapshot among them. A
	// larger query goes alone. Zero means 4 MiB.
	WindowBytes int

	// WithoutPrevote makes one Timeout enough to leave a view, as in
	// specs/vr/VR.tla. A replica that is cut off then deposes a healthy leader
	// when it returns.
	WithoutPrevote bool
}

func (c Config) isPeer(id int) bool { return 0 <= id && id < c.Replicas && id != c.ID }

func (c Config) quorum() int { return c.Replicas/2 + 1 }

type replicaSet uint64

func (s *replicaSet) add(id int)     { *s |= 1 << id }
func (s replicaSet) has(id int) bool { return s&(1<<id) != 0 }
func (s replicaSet) size() int       { return bits.OnesCount64(uint64(s)) }

// A Replica is one member of a cluster.
type Replica struct {
	config Config
	header Header
	log    log
	outbox outbox

	// The rest holds for the current view only. A crash may lose it, since
	// peers repeat themselves.
	prevote     prevote
	votes       votes
	backups     []backup   // by replica; used by the leader
	heard       replicaSet // backups heard since the leader's view timer restarted
	chunkLanded bool       // the download has moved since the last Retransmit
	incoming    Snapshot   // as much as has arrived
}

// New returns a replica that resumes from its stored state. It hands over its
// snapshot and committed entries again.
func New(config Config, stored State) (*Replica, error) {
	if config.ID < 0 || config.ID >= config.Replicas || config.Replicas > maxReplicas || config.Window < 0 || config.WindowBytes < 0 {
		return nil, fmt.Errorf("vr: invalid configuration %+v", config)
	}
	// The cap is no limit in practice, and keeps a backlog of windows within an int.
	config.Window = min(cmp.Or(config.Window, defaultWindow), math.MaxInt/backlogWindows)
	config.WindowBytes = min(cmp.Or(config.WindowBytes, defaultWindowBytes), math.MaxInt/backlogWindows)
	if err := stored.validate(config); err != nil {
		return nil, fmt.Errorf("vr: invalid stored state: %w", err)
	}
	return &Replica{
		config:  config,
		header:  stored.Header,
		log:     newLog(stored),
		outbox:  outbox{written: stored.Header, storedCommit: stored.Commit},
		backups: make([]backup, config.Replicas),
	}, nil
}

// Clone returns an independent copy, for a test or a simulator that explores
// several futures. Only one of the two may go on in any one cluster.
func (r *Replica) Clone() *Replica {
	c := *r
	c.log.entries = slices.Clone(r.log.entries)
	c.log.blocks = slices.Clone(r.log.blocks)
	c.outbox.unwritten = slices.Clone(r.outbox.unwritten)
	c.outbox.syncing = slices.Clone(r.outbox.syncing)
	c.outbox.ready = slices.Clone(r.outbox.ready)
	c.backups = slices.Clone(r.backups)
	c.incoming.Data = slices.Clone(r.incoming.Data)
	return &c
}

// State returns the replica's current state, which may be ahead of the stored one.
func (r *Replica) State() State {
	return State{r.header, r.log.snapshot, slices.Clip(r.log.entries)}
}

// Leader returns the leader of the replica's view, which may not have started.
func (r *Replica) Leader() int { return r.leaderOf(r.header.View) }

func (r *Replica) leaderOf(view int) int { return view % r.config.Replicas }

func (r *Replica) isLeader() bool { return r.Leader() == r.config.ID }

// isWorking reports whether the log holds the current view's block, which makes
// it a prefix of the leader's.
func (r *Replica) isWorking() bool { return r.header.Status == Normal && !r.header.Downloading }

// Receive handles a peer's message. One that is late or repeated does no harm.
// An error means that no correct peer of this cluster can have sent it.
func (r *Replica) Receive(m Message) error {
	if err := r.receive(m); err != nil {
		return fmt.Errorf("vr: replica %d: %T of view %d from replica %d: %w", r.config.ID, m.Body, m.View, m.From, err)
	}
	return nil
}

func (r *Replica) receive(m Message) error {
	if err := r.checkRoute(m); err != nil {
		return err
	}
	if m.View < r.header.View {
		return nil
	}
	switch body := m.Body.(type) {
	case Prevote:
		r.receivePrevote(m.From, m.View)
	case StartViewChange:
		r.receiveStartViewChange(m.From, m.View)
	case DoViewChange:
		r.receiveDoViewChange(m.From, m.View, body)
	case StartView:
		r.followLeader(m.View)
	case Prepare:
		r.followLeader(m.View)
		r.receivePrepare(body)
	case Commit:
		r.followLeader(m.View)
		r.receiveCommit(body.Commit)
	case PrepareOK:
		return r.receivePrepareOK(m.From, body)
	case StartDownload:
		return r.receiveStartDownload(m.From, body)
	case DownloadChunk:
		return r.receiveDownloadChunk(m.From, body)
	case SnapshotOffer:
		if m.From == r.leaderOf(m.View) {
			r.followLeader(m.View)
		}
		return r.receiveSnapshotOffer(m.From, body)
	case SnapshotRequest:
		return r.receiveSnapshotRequest(m.From, body)
	case SnapshotChunk:
		return r.receiveSnapshotChunk(m.From, body)
	}
	return nil
}

// checkRoute rejects a message that cannot travel from its sender to this replica.
func (r *Replica) checkRoute(m Message) error {
	if m.To != r.config.ID || !r.config.isPeer(m.From) || m.View < 0 {
		return errors.New("misaddressed")
	}
	fromLeader, toLeader := m.From == r.leaderOf(m.View), m.To == r.leaderOf(m.View)
	// An answer follows a message of ours, which left after its view was stored.
	asked := m.View <= r.header.View
	var possible bool
	switch m.Body.(type) {
	case Prevote, StartViewChange:
		possible = true
	case DoViewChange:
		possible = toLeader
	case StartView, Prepare, Commit:
		possible = fromLeader
	case PrepareOK:
		possible = toLeader && asked
	case SnapshotOffer:
		possible = fromLeader || toLeader && asked
	case StartDownload, DownloadChunk, SnapshotRequest, SnapshotChunk:
		possible = (fromLeader || toLeader) && asked
	}
	if !possible {
		return errors.New("does not fit the roles in that view")
	}
	return nil
}

// Retransmit repeats whatever the replica is waiting for an answer to, and
// sends the leader's heartbeat. Call it several times in each view timeout.
func (r *Replica) Retransmit() {
	if r.prevote.suspects {
		r.broadcast(Prevote{})
	}
	switch {
	case r.header.Status == ViewChange:
		r.repeatViewChange()
	case r.prevote.suspects:
		// Send nothing else. A peer would take it as a sign that the view works, even if we cannot
		// hear that peer.
	case r.header.Downloading:
		r.repeatStalledDownload()
	case r.isLeader():
		r.sendHeartbeat()
	}
}

// enterView forgets all that was learnt in the previous view or status.
func (r *Replica) enterView(view int, status Status) {
	r.header = Header{Status: status, View: view, Commit: r.header.Commit}
	r.votes = votes{}
	clear(r.backups)
	r.heard = 0
	r.chunkLanded = false
	r.incoming = Snapshot{}
	r.noteSignOfLife()
}
