package twophase

import (
	"fmt"
	"slices"
)

// A coordinator decides transactions. It journals each step before it tells any shard.
type coordinator struct {
	journal  journal
	send     func(message)
	voting   map[txID]*poll
	outcomes map[txID]kind
}

type poll struct {
	shards  []int
	awaited []int
}

// openCoordinator recovers from the journal. It aborts what was undecided, since no shard can have committed that.
func openCoordinator(j journal, send func(message)) (*coordinator, error) {
	c := &coordinator{journal: j, send: send, voting: map[txID]*poll{}, outcomes: map[txID]kind{}}
	for _, r := range j.records() {
		c.apply(r)
	}
	for tx := range c.voting {
		if err := c.abort(tx); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// begin asks the shards to prepare.
func (c *coordinator) begin(tx txID, shards []int) error {
	if _, decided := c.outcomes[tx]; decided || c.voting[tx] != nil {
		return fmt.Errorf("transaction %d has already begun", tx)
	}
	return c.announce(record{kind: kindPrepare, tx: tx, shards: shards}, shards)
}

// abort gives up a transaction, unless it is decided.
func (c *coordinator) abort(tx txID) error {
	p := c.voting[tx]
	if p == nil {
		return nil
	}
	return c.announce(record{kind: kindAbort, tx: tx}, p.shards)
}

func (c *coordinator) receive(vote message) error {
	p := c.voting[vote.tx]
	if p == nil || vote.kind != kindYes {
		return c.abort(vote.tx)
	}
	p.awaited = slices.DeleteFunc(p.awaited, func(shard int) bool { return shard == vote.shard })
	if len(p.awaited) > 0 {
		return nil
	}
	return c.announce(record{kind: kindCommit, tx: vote.tx}, p.shards)
}

func (c *coordinator) announce(r record, shards []int) error {
	if err := c.journal.append(r); err != nil {
		return err
	}
	c.apply(r)
	for _, shard := range shards {
		c.send(message{kind: r.kind, tx: r.tx, shard: shard})
	}
	return nil
}

func (c *coordinator) apply(r record) {
	if r.kind == kindPrepare {
		c.voting[r.tx] = &poll{shards: r.shards, awaited: slices.Clone(r.shards)}
		return
	}
	delete(c.voting, r.tx)
	c.outcomes[r.tx] = r.kind
}
