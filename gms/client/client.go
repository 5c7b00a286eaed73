// Package client talks to a cluster of GMS, a replicated key-value store.
//
// Every operation is linearizable. It finds the leader, and retries until it
// has an answer or its context ends, so give the context a deadline. However
// often a write is retried, it is applied at most once.
//
// Each error of a write wraps either [ErrNotApplied] or [ErrUnknown].
package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/internal/wire"
)

var (
	// ErrNotApplied means that a write has had no effect, and never will.
	ErrNotApplied = errors.New("not applied")

	// ErrUnknown means that a write may have been applied, or may be later.
	ErrUnknown = errors.New("outcome unknown")

	// ErrFull comes with ErrNotApplied when the store is at its limits.
	ErrFull = errors.New("the store is full; delete some keys")

	// ErrConflict comes with ErrNotApplied when a key that a transaction writes has
	// changed since it began. Begin another.
	ErrConflict = errors.New("another write to one of its keys came first")

	// ErrTooOld means that the store has changed too much since a transaction
	// began. From Commit it comes with ErrNotApplied.
	ErrTooOld = errors.New("the transaction is too old: since it began, the store has replaced over 100,000 values or 16 MiB; begin another")

	errClosed = errors.New("the client is closed")
)

// maxLanes is the most operations that one client has under way. Each uses one lane.
const maxLanes = 256

// Config says where the cluster is.
type Config struct {
	// Servers are the replicas, as HOST:PORT in any order. One is enough for as
	// long as it is up, since it names the leader. After a change of members, the
	// client also tries those that it has been told of.
	Servers []string

	// RetryAfter is how long to wait for one replica before trying another.
	// Zero means a second. The wait grows for a replica that needs longer.
	RetryAfter time.Duration
}

// A Client is safe for concurrent use. It runs up to 256 operations at once,
// each on a connection of its own, and the rest wait their turn.
type Client struct {
	config Config
	turns  chan struct{} // holds a token for each lane in use

	mu      sync.Mutex
	idle    []*lane
	leader  string // the replica that gave the last result
	epoch   uint64
	servers []string                 // the members of that epoch, and then the configured ones
	took    map[string]time.Duration // by address, for the last write
	cluster uint64                   // of the first replica reached, since sessions hold in no other
	closed  bool
}

// New returns a client. It connects when it is first used.
func New(config Config) (*Client, error) {
	if len(config.Servers) == 0 {
		return nil, errors.New("no servers are given")
	}
	for _, address := range config.Servers {
		if err := wire.CheckAddress(address); err != nil {
			return nil, err
		}
	}
	if config.RetryAfter < 0 {
		return nil, fmt.Errorf("RetryAfter is negative: %v", config.RetryAfter)
	}
	config.Servers = slices.Clone(config.Servers)
	config.RetryAfter = cmp.Or(config.RetryAfter, time.Second)
	return &Client{config: config, turns: make(chan struct{}, maxLanes), leader: config.Servers[0], servers: config.Servers, took: map[string]time.Duration{}}, nil
}

// Get returns the value of a key, and whether it has one.
func (c *Client) Get(ctx context.Context, key string) (value []byte, found bool, err error) {
	result, err := c.run(ctx, &pb.Command{Op: pb.Command_GET, Key: []byte(key)})
	return result.GetValue(), result.GetCode() == pb.Code_OK, err
}

// Put sets a key.
func (c *Client) Put(ctx context.Context, key string, value []byte) error {
	_, err := c.write(ctx, &pb.Command{Op: pb.Command_PUT, Key: []byte(key), Value: value})
	return err
}

// Delete removes a key, and reports whether it was there.
func (c *Client) Delete(ctx context.Context, key string) (found bool, err error) {
	return c.write(ctx, &pb.Command{Op: pb.Command_DELETE, Key: []byte(key)})
}

// CompareAndSet sets a key if it holds expected. An absent key matches nothing,
// not even an empty value.
func (c *Client) CompareAndSet(ctx context.Context, key string, expected, value []byte) (set bool, err error) {
	return c.write(ctx, &pb.Command{Op: pb.Command_COMPARE_AND_SET, Key: []byte(key), Expected: expected, Value: value})
}

// Create sets a key if it is absent.
func (c *Client) Create(ctx context.Context, key string, value []byte) (set bool, err error) {
	return c.write(ctx, &pb.Command{Op: pb.Command_CREATE, Key: []byte(key), Value: value})
}

// Close drops the connections, and makes later reads and writes fail. Those
// under way run to their end.
func (c *Client) Close() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, l := range c.idle {
		l.disconnect()
	}
	c.idle, c.closed = nil, true
}

func (c *Client) write(ctx context.Context, command *pb.Command) (changed bool, err error) {
	result, err := c.run(ctx, command)
	if err != nil && !errors.Is(err, ErrUnknown) {
		err = fmt.Errorf("%w: %w", ErrNotApplied, err)
	}
	return result.GetCode() == pb.Code_OK, err
}
