package gms

import (
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/gms/vr"
)

// A fault is what happens to a replica after each of its steps. The spec has no action for it,
// because it should make no difference.
type fault int

const (
	echoes fault = iota
	restarts
)

// route says between whom, and in which view, a message travels.
type route struct{ from, to, view int }

// find returns the latest message on a route whose body satisfies match, or any
// body of that type if match is nil.
func find[B vr.Body](messages []vr.Message, r route, match func(B) bool) (vr.Message, bool) {
	for _, m := range slices.Backward(messages) {
		if m.From != r.from || m.To != r.to || m.View != r.view {
			continue
		}
		if body, ok := m.Body.(B); ok && (match == nil || match(body)) {
			return m, true
		}
	}
	return vr.Message{}, false
}

func missing[B vr.Body](r route) error {
	var body B
	return fmt.Errorf("replica %d has not sent replica %d the %T of view %d that the spec expects", r.from, r.to, body, r.view)
}

// deliver hands over the message that find returns, and fails if there is none.
func deliver[B vr.Body](d *driver, r route, match func(B) bool) error {
	m, ok := find(d.InFlight, r, match)
	if !ok {
		return missing[B](r)
	}
	d.delivered = append(d.delivered, m)
	return d.receive(m)
}

// deliverQuorum delivers a message from each other member of the quorum. The
// replica must not act before the last.
func deliverQuorum[B vr.Body](d *driver, to int, quorum []int, match func(B) bool) error {
	view, writes := d.stored(to).View, d.Writes
	for _, from := range quorum {
		if from == to {
			continue
		}
		if d.Writes != writes {
			return fmt.Errorf("replica %d acted before it had heard all of the quorum %v", to, quorum)
		}
		if err := deliver(d, route{from, to, view}, match); err != nil {
			return err
		}
	}
	return nil
}

func (d *driver) receive(m vr.Message) error {
	if err := d.Deliver(m); err != nil {
		return err
	}
	return d.Drain(m.To)
}

// endStep applies the fault to the replica that took a step, unless the step failed.
func (d *driver) endStep(id int, stepErr error) error {
	if stepErr != nil {
		return stepErr
	}
	defer func() { d.delivered = d.delivered[:0] }()
	if d.fault == echoes {
		return d.echo(id)
	}
	if err := d.Restart(id, false); err != nil {
		return err
	}
	return d.Drain(id)
}

func (d *driver) echo(id int) error {
	d.InFlight = slices.DeleteFunc(d.InFlight, func(m vr.Message) bool {
		late := m.To == id && m.View < d.stored(id).View
		if late {
			d.delivered = append(d.delivered, m)
		}
		return late
	})
	sent, writes := len(d.InFlight), d.Writes
	for _, m := range d.delivered {
		if err := d.receive(m); err != nil {
			return err
		}
		if d.Writes != writes {
			return fmt.Errorf("a late or repeated %s changed its state", describe(m))
		}
	}
	// The answer to a repeated message must not make up for one that the step failed to send.
	d.InFlight = d.InFlight[:sent]
	return nil
}
