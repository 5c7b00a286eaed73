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

// weather is what decides the fate of a message, beside the cluster's links.
type weather struct {
	lanes       [maxReplicas][maxReplicas]lane // by sender and receiver
	linkChanges int

	censor      func(vr.Body) bool // picks messages to lose, on every link
	censorUntil duration
}

// A lane keeps what goes one way in order.
type lane struct{ lastArrival duration }

func (w *world) connect(links memcluster.Links) {
	w.weather.linkChanges++
	w.cluster.Links = links
}

// carry makes something arrive once, several times, late or never.
func (w *world) carry(l *lane, arrive func()) {
	if w.mishap(w.plan.loss) {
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
	// Printing is slow, but takes an empty slice and nil for the same. A note is not converted.
	if _, isNote := m.Body.(codec.Note); !isNote && !reflect.DeepEqual(m, decoded) && fmt.Sprintf("%T%v", m.Body, m) != fmt.Sprintf("%T%v", decoded.Body, decoded) {
		failf("the codec turned %s into %s", showMessage(m), showMessage(decoded))
	}
	censored := !w.calm && w.now < w.weather.censorUntil && w.weather.censor(m.Body)
	if !censored && w.cluster.Links(m.From, m.To) {
		w.carry(&w.weather.lanes[m.From][m.To], func() { w.replicas[m.To].receive(decoded) })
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
