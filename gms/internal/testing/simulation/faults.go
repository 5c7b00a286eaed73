package simulation

import (
	"reflect"
	"slices"

	"github.com/tlacover/tlacover/gms/internal/codec"
	"github.com/tlacover/tlacover/gms/internal/testing/memcluster"
	"github.com/tlacover/tlacover/gms/vr"
)

// A fault harms the cluster for a span of time. Faults overlap.
type fault struct {
	kind        faultKind
	delay, span duration // the delay is from the previous fault
	target      int      // the victim is the leader of the latest view plus this
}

type faultKind struct {
	name   string
	inject func(w *world, victim *replica, span duration)
}

var faultKinds = []faultKind{
	{"crash", crash},
	{"crash in a write", func(_ *world, victim *replica, span duration) {
		victim.pendingCrash = &pendingCrash{downFor: span}
	}},
	{"crash all in a snapshot's write", func(w *world, _ *replica, span duration) {
		for _, r := range w.replicas {
			r.pendingCrash = &pendingCrash{downFor: span, needsSnapshot: true}
		}
	}},
	{"crash all", func(w *world, _ *replica, span duration) {
		for _, r := range w.replicas {
			r.crash(w.upTo(span))
		}
	}},
	// The second crash may undo what the first recovery found and did not sync.
	{"crash in a write, and again", func(_ *world, victim *replica, span duration) {
		victim.pendingCrash = &pendingCrash{downFor: min(span, tick), twice: true}
	}},
	{"pause", func(w *world, victim *replica, span duration) {
		victim.pausedUntil = w.now + span
	}},
	{"isolate", isolate},
	{"split in halves", func(w *world, victim *replica, span duration) {
		others, half := w.others(victim), len(w.replicas)/2
		w.partitionFor(span, memcluster.Groups(append(others[:half-1:half-1], victim.id), others[half-1:]))
	}},
	{"join halves by a bridge", func(w *world, victim *replica, span duration) {
		all, bridge := append(w.others(victim), victim.id), len(w.replicas)/2
		w.partitionFor(span, memcluster.Groups(all[:bridge+1], all[bridge:]))
	}},
	{"deafen", func(w *world, victim *replica, span duration) {
		w.partitionFor(span, func(_, to int) bool { return to != victim.id })
	}},
	{"mute", func(w *world, victim *replica, span duration) {
		w.partitionFor(span, func(from, _ int) bool { return from != victim.id })
	}},
	{"cut links at random", func(w *world, _ *replica, span duration) {
		w.partitionFor(span, w.randomLinks(3))
	}},
	{"lose one kind of message", func(w *world, _ *replica, span duration) {
		kind := reflect.TypeOf(messageKinds[w.random.IntN(len(messageKinds))])
		w.network.dropUntil = w.now + 2*span
		w.network.drops = func(body vr.Body) bool { return reflect.TypeOf(body) == kind }
	}},
	{"hide each leader from its backups", func(w *world, _ *replica, span duration) { w.hideLeaders(3 * span) }},
	// The leader's turn comes again, with a log that lacks what its one backup acknowledged.
	{"leave the leader one backup, and hide those who follow", func(w *world, victim *replica, _ duration) {
		others := w.others(victim)
		w.partitionFor(3*viewTimeout/2, memcluster.Groups([]int{victim.id, others[0]}, others[1:]))
		w.after(viewTimeout, func() { w.hideLeaders(duration(len(w.replicas)) * viewTimeout) })
	}},
	{"isolate, then crash the next to change its role", atRoleChange(crash)},
	{"isolate, then isolate the next to change its role", atRoleChange(isolate)},
}

var messageKinds = []vr.Body{
	vr.Prepare{}, vr.PrepareOK{}, vr.Commit{}, vr.Prevote{}, vr.StartViewChange{}, vr.DoViewChange{}, vr.StartView{},
	vr.StartDownload{}, vr.DownloadChunk{}, vr.SnapshotOffer{}, vr.SnapshotRequest{}, vr.SnapshotChunk{}, codec.Note{},
}

func (w *world) inject(f fault) {
	victim := w.replicas[(w.lastView()+f.target)%len(w.replicas)]
	w.logf("fault: %s; replica %v, for %d ticks", f.kind.name, victim, f.span/tick)
	f.kind.inject(w, victim, f.span)
}

// hideLeaders forces one view change after another, so that each view leaves its block in only
// one or two logs.
func (w *world) hideLeaders(span duration) {
	w.network.dropUntil = w.now + span
	w.network.drops = func(body vr.Body) bool {
		switch body.(type) {
		case vr.StartView, vr.Prepare, vr.Commit:
			return true
		}
		return false
	}
}

func crash(_ *world, victim *replica, span duration) { victim.crash(span) }

func isolate(w *world, victim *replica, span duration) {
	w.partitionFor(span, memcluster.Groups(w.others(victim)))
}

// atRoleChange aims a fault at a view change or a download. Those are too short for faults at
// random times to hit often.
func atRoleChange(strike func(*world, *replica, duration)) func(*world, *replica, duration) {
	return func(w *world, victim *replica, span duration) {
		isolate(w, victim, span+viewTimeout)
		w.onRoleChange = func(r *replica) {
			w.after(w.upTo(2*(w.plan.latency+w.plan.syncTime)), func() {
				if !w.faultsEnded {
					w.logf("the fault strikes replica %v", r)
					strike(w, r, span)
				}
			})
		}
	}
}

// randomLinks cuts one link in so many, each way by itself.
func (w *world) randomLinks(oneIn int) memcluster.Links {
	var cut [maxReplicas * maxReplicas]bool
	for link := range cut {
		cut[link] = w.random.IntN(oneIn) == 0
	}
	return func(from, to int) bool { return !cut[from*maxReplicas+to] }
}

// partitionFor heals the network after span, unless a later partition has come.
func (w *world) partitionFor(span duration, links memcluster.Links) {
	w.connect(links)
	changes := w.network.linkChanges
	w.after(span, func() {
		if w.network.linkChanges == changes {
			w.logf("the partition ends")
			w.connect(memcluster.Without())
		}
	})
}

func (w *world) others(victim *replica) []int {
	return slices.DeleteFunc(w.shuffled(), func(id int) bool { return id == victim.id })
}
