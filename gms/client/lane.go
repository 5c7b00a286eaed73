package client

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tlacover/tlacover/gms/internal/kv"
	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/internal/wire"
)

// A lane is a pooled connection and a session, which together carry one operation at a time.
// The session outlives the connection.
type lane struct {
	client *Client

	conn    *wire.Conn // nil while there is none
	address string

	session  uint64 // 0 until a write needs one
	sequence uint64
}

func (c *Client) run(ctx context.Context, command *pb.Command) (*pb.Result, error) {
	if err := kv.Validate(command); err != nil {
		return nil, err
	}
	l, err := c.takeLane(ctx)
	if err != nil {
		return nil, err
	}
	defer c.returnLane(l)
	if kv.IsWrite(command.Op) {
		return l.write(ctx, command)
	}
	result, mayBeInLog, err := l.commit(ctx, command)
	if err != nil && mayBeInLog && command.Op == pb.Command_CHANGE_MEMBERS {
		err = fmt.Errorf("%w: %w", ErrUnknown, err)
	}
	return result, err
}

func (c *Client) takeLane(ctx context.Context) (*lane, error) {
	select {
	case c.turns <- struct{}{}:
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closed {
		<-c.turns
		return nil, errClosed
	}
	if len(c.idle) == 0 {
		return &lane{client: c}, nil
	}
	// The lane used last has the session least likely to be evicted.
	l := c.idle[len(c.idle)-1]
	c.idle = c.idle[:len(c.idle)-1]
	return l, nil
}

func (c *Client) returnLane(l *lane) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closed {
		l.disconnect()
	} else {
		c.idle = append(c.idle, l)
	}
	<-c.turns
}

func (l *lane) write(ctx context.Context, command *pb.Command) (*pb.Result, error) {
	for {
		if l.session == 0 {
			opened, _, err := l.commit(ctx, &pb.Command{Op: pb.Command_OPEN_SESSION})
			if err != nil {
				return nil, err
			}
			l.session, l.sequence = opened.Session, 0
		}
		l.sequence++
		command.Session, command.Sequence = l.session, l.sequence
		result, mayBeInLog, err := l.commit(ctx, command)
		if result.GetCode() == pb.Code_SESSION_EXPIRED {
			l.session = 0
			if !mayBeInLog {
				continue
			}
			// In a new session the write would count as another, and could run twice.
			err = errors.New("the session expired between two tries")
		}
		switch {
		case err != nil && mayBeInLog:
			return nil, fmt.Errorf("%w: %w", ErrUnknown, err)
		case err != nil:
			return nil, err
		case result.Code == pb.Code_FULL:
			return nil, ErrFull
		case result.Code == pb.Code_CONFLICT:
			return nil, ErrConflict
		case result.Code == pb.Code_TOO_OLD:
			return nil, ErrTooOld
		}
		return result, nil
	}
}

// connect keeps the lane's connection if it already leads to address.
func (l *lane) connect(ctx context.Context, address string, timeout time.Duration) (err error) {
	if l.conn == nil || l.address != address {
		l.disconnect()
		l.address = address
		l.conn, _, err = l.client.dial(ctx, address, timeout)
	}
	return err
}

func (l *lane) disconnect() {
	if l.conn != nil {
		l.conn.Close()
		l.conn = nil
	}
}

func (c *Client) dial(ctx context.Context, address string, timeout time.Duration) (*wire.Conn, *pb.Identity, error) {
	conn, welcome, err := wire.Dial(ctx, timeout, address, &pb.Hello{Version: wire.Version})
	if err != nil {
		return nil, nil, err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	identity := welcome.Identity
	if c.cluster == 0 {
		c.cluster = identity.Cluster
	}
	if identity.Cluster != c.cluster {
		conn.Close()
		return nil, nil, fmt.Errorf("it belongs to cluster %016x, and this client to %016x", identity.Cluster, c.cluster)
	}
	return conn, identity, nil
}
