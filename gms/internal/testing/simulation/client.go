package simulation

import (
	"bytes"
	"fmt"
	"strconv"

	"github.com/tlacover/tlacover/gms/internal/kv"
	"github.com/tlacover/tlacover/gms/internal/node"
	"github.com/tlacover/tlacover/gms/internal/pb"
)

const (
	keys       = 3
	largeValue = 1200 // spans sectors of the disk

	// Once the faults end, a client waits longer before it retries. With a window of one entry,
	// quick retries alone can keep every answer later than the next retry.
	stormRetry = 5 * tick
	calmRetry  = 5 * viewTimeout
)

var operations = []pb.Command_Op{
	pb.Command_GET, pb.Command_GET, pb.Command_GET, pb.Command_PUT, pb.Command_PUT,
	pb.Command_COMPARE_AND_SET, pb.Command_COMPARE_AND_SET, pb.Command_CREATE, pb.Command_DELETE,
}

// A client follows the protocol of package client, which has goroutines and
// sockets and cannot run here. No partition comes between it and a replica.
type client struct {
	w  *world
	id int

	session, sequence uint64
	lastRead          [keys][]byte

	command  *pb.Command // under way, or nil
	commands int
	attempts int // only the latest is listened to
	server   int

	served  int
	retired bool
}

// A request is one copy of a command, at a replica.
type request struct {
	command *pb.Command
	query   []byte
	after   int // the oracle's acknowledged position when it arrived
	respond func(*pb.Response)
}

func (c *client) rest() {
	c.command = nil
	c.attempts++
	c.w.after(c.w.upTo(c.w.plan.thinkTime), func() {
		if !c.retired {
			c.command = c.nextCommand()
			c.try()
		}
	})
}

func (c *client) nextCommand() *pb.Command {
	w := c.w
	c.commands++
	name := fmt.Appendf(nil, "%d.%d", c.id, c.commands)
	if w.injects(30) {
		c.session = 0 // as a new process would, which evicts another's session
	}
	op, key := operations[w.random.IntN(len(operations))], w.random.IntN(keys)
	command := &pb.Command{Op: op, Key: []byte{'a' + byte(key)}}
	switch {
	case !kv.IsWrite(op):
		return command
	case c.session == 0:
		// The store ignores this key. It tells the oracle whose session it is.
		return &pb.Command{Op: pb.Command_OPEN_SESSION, Key: name}
	case op == pb.Command_COMPARE_AND_SET:
		command.Expected = c.lastRead[key]
	}
	c.sequence++
	command.Session, command.Sequence, command.Value = c.session, c.sequence, name
	if w.injects(w.plan.largeValues) {
		command.Value = append(name, bytes.Repeat([]byte{'x'}, w.random.IntN(largeValue))...)
	}
	return command
}

func (c *client) try() {
	w, command := c.w, c.command
	if w.injects(100) {
		c.server = w.random.IntN(len(w.replicas)) // it may find a deposed leader
	}
	c.attempts++
	attempt, server := c.attempts, w.replicas[c.server]
	respond := func(response *pb.Response) {
		w.carry(&channel{}, func() {
			if c.attempts == attempt {
				c.receive(response)
			}
		})
	}
	w.carry(&channel{}, func() { server.request(command, respond) })
	if w.faultsEnded {
		c.retryAfter(calmRetry)
	} else {
		c.retryAfter(stormRetry)
	}
}

// retryAfter tries another replica, unless something else happens first.
func (c *client) retryAfter(delay duration) {
	attempt := c.attempts
	c.w.after(delay, func() {
		switch {
		case c.attempts != attempt:
		case c.w.injects(50):
			c.rest() // it gives up, and its copies may still commit
		default:
			c.server = c.w.random.IntN(len(c.w.replicas))
			c.try()
		}
	})
}

func (c *client) receive(response *pb.Response) {
	if leader, err := strconv.Atoi(response.GetNotLeader().GetLeader()); err == nil {
		c.server = leader
		c.try()
		return
	}
	result := response.GetResult()
	switch {
	case result == nil:
		c.attempts++
		c.retryAfter(c.w.upTo(tick))
		return
	case c.command.Op == pb.Command_OPEN_SESSION:
		c.session, c.sequence = result.Session, 0
	case c.command.Op == pb.Command_GET:
		c.lastRead[c.command.Key[0]-'a'] = result.Value
	case result.Code == pb.Code_SESSION_EXPIRED:
		c.session = 0
	}
	c.served++
	c.rest()
}

func (r *replica) request(command *pb.Command, respond func(*pb.Response)) {
	r.whenAwake(func() {
		q := &request{command, pb.Marshal(command), r.w.oracle.acknowledged, respond}
		r.w.oracle.copies[string(q.query)]++
		r.lastID++
		r.requests[r.lastID] = q
		if r.w.trace != nil {
			r.w.logf("%v receives request %d: %s", r, r.lastID, show(command))
		}
		r.node().Request(r.lastID, command)
		r.afterEvent()
	})
}

func (r *replica) reply(reply node.Reply) {
	w, q := r.w, r.requests[reply.ID]
	if q == nil {
		failf("replica %v answered request %d, which is not waiting", r, reply.ID)
	}
	delete(r.requests, reply.ID)
	if w.trace != nil {
		w.logf("%v answers request %d: %s", r, reply.ID, show(reply.Response))
	}
	switch body := reply.Response.Body.(type) {
	case *pb.Response_Result:
		w.oracle.acknowledge(q, body.Result)
	case *pb.Response_NotLeader_:
		w.oracle.consumeCopy(q.query)
	case *pb.Response_Busy_:
		w.reached[leaderBusy]++
		w.oracle.consumeCopy(q.query)
	case *pb.Response_Interrupted_:
		w.reached[requestInterrupted]++
	default:
		failf("replica %v answered {%s} with {%v}", r, show(q.command), reply.Response)
	}
	w.record(pb.Marshal(reply.Response))
	q.respond(reply.Response)
}
