package simulation

import (
	"fmt"
	"reflect"

	"google.golang.org/protobuf/proto"

	"github.com/tlacover/tlacover/gms/internal/codec"
	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/internal/testing/memcluster"
	"github.com/tlacover/tlacover/gms/vr"
)

// longestDelay lets a message outlive a few views.
const longestDelay = 4 * viewTimeout

// network is what decides the fate of a message, beside the cluster's links.
type network struct {
	channels    [maxReplicas][maxReplicas]channel // by sender and receiver
	linkChanges int

	drops     func(vr.Body) bool // picks messages to lose, on every link
	dropUntil duration
}

// A channel keeps what goes one way in order.
type channel struct{ lastArrival duration }

func (w *world) connect(links memcluster.Links) {
	w.network.linkChanges++
	w.cluster.Links = links
}

// carry makes something arrive once, several times, late or never.
func (w *world) carry(l *channel, arrive func()) {
	if w.injects(w.plan.loss) {
		return
	}
	for again := true; again; again = w.injects(w.plan.repeats) {
		delay := w.upTo(w.plan.latency)
		switch {
		case w.injects(w.plan.delays):
			delay = w.upTo(longestDelay)
			w.noteDelay(delay)
		case w.faultsEnded || !w.plan.reordering:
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
	// The printed forms are compared only if DeepEqual fails, since that is slow, but counts an
	// empty slice as equal to nil. The codec passes a note through unchanged.
	if _, isNote := m.Body.(codec.Note); !isNote && !reflect.DeepEqual(m, decoded) && fmt.Sprintf("%T%v", m.Body, m) != fmt.Sprintf("%T%v", decoded.Body, decoded) {
		failf("the codec turned %s into %s", showMessage(m), showMessage(decoded))
	}
	filtered := !w.faultsEnded && w.now < w.network.dropUntil && w.network.drops(m.Body)
	if !filtered && w.cluster.Links(m.From, m.To) {
		w.carry(&w.network.channels[m.From][m.To], func() { w.replicas[m.To].receive(decoded) })
	}
}

func (w *world) noteDelay(delay duration) { w.lastDelayed = max(w.lastDelayed, w.now+delay) }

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
