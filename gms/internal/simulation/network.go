package simulation

import (
	"fmt"
	"reflect"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/tlacover/tlacover/gms/internal/codec"
	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/vr"
)

// longestDelay lets a message outlive a few views.
const longestDelay = 4 * viewTimeout

type network struct {
	links   [maxReplicas][maxReplicas]link // by sender and receiver
	changes int                            // to the partition

	censor      func(vr.Body) bool // picks messages to lose, on every link
	censorUntil duration
}

// A link goes one way.
type link struct {
	cut         bool
	lastArrival duration
}

func (n *network) cutWhere(cut func(from, to int) bool) {
	n.changes++
	for from := range n.links {
		for to := range n.links[from] {
			n.links[from][to].cut = cut(from, to)
		}
	}
}

func (n *network) heal() { n.cutWhere(func(_, _ int) bool { return false }) }

// partition lets two replicas talk only if some group holds both.
func (n *network) partition(groups ...[]*replica) {
	holds := func(group []*replica, id int) bool {
		return slices.ContainsFunc(group, func(r *replica) bool { return r.id == id })
	}
	n.cutWhere(func(from, to int) bool {
		return !slices.ContainsFunc(groups, func(group []*replica) bool { return holds(group, from) && holds(group, to) })
	})
}

// carry makes something arrive once, several times, late or never.
func (w *world) carry(l *link, arrive func()) {
	if l.cut || w.mishap(w.plan.loss) {
		return
	}
	for again := true; again; again = w.mishap(w.plan.repeats) {
		delay := w.upTo(w.plan.latency)
		switch {
		case w.mishap(w.plan.stragglers):
			delay = w.upTo(longestDelay)
			w.expectStraggler(delay)
		case w.calm || !w.plan.reordering:
			delay = max(delay, l.lastArrival-w.now)
			l.lastArrival = w.now + delay
		}
		w.after(delay, arrive)
	}
}

func (w *world) send(m vr.Message) {
	frame := pb.Marshal(codec.EncodeMessage(m))
	w.record(frame)
	decoded := decode(m.From, m.To, frame)
	// Printing is slow, but takes an empty slice and nil for the same.
	if !reflect.DeepEqual(m, decoded) && fmt.Sprintf("%T%v", m.Body, m) != fmt.Sprintf("%T%v", decoded.Body, decoded) {
		failf("the codec turned %s into %s", showMessage(m), showMessage(decoded))
	}
	if w.calm || w.now >= w.network.censorUntil || !w.network.censor(m.Body) {
		w.carry(&w.network.links[m.From][m.To], func() { w.replicas[m.To].receive(decoded) })
	}
}

func (w *world) expectStraggler(delay duration) { w.lastStraggler = max(w.lastStraggler, w.now+delay) }

func decode(from, to int, frame []byte) vr.Message {
	var encoded pb.PeerMessage
	must(proto.Unmarshal(frame, &encoded), "parse a message")
	m, err := codec.DecodeMessage(from, to, &encoded)
	must(err, "decode a message")
	return m
}

func must(err error, attempt string) {
	if err != nil {
		failf("cannot %s: %v", attempt, err)
	}
}
