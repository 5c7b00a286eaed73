package client

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/internal/wire"
)

const (
	firstPause   = 2 * time.Millisecond
	longestPause = 50 * time.Millisecond
)

// An attempt is what came of sending a command to one replica.
type attempt struct {
	result    *pb.Result
	err       error
	final     bool   // no retry can do better
	strayCopy bool   // the command may have entered the log with no result seen
	redirect  string // where the replica thinks the leader is
}

// commit sends a command until some copy of it has a result. It reports whether
// another copy may be in the log, or still on its way there.
func (l *lane) commit(ctx context.Context, command *pb.Command) (result *pb.Result, strayCopy bool, err error) {
	servers, address := l.client.config.Servers, l.client.lastLeader()
	turn, redirected, pause := slices.Index(servers, address), false, firstPause
	var cause error
	for ctx.Err() == nil {
		a := l.try(ctx, address, command)
		strayCopy = strayCopy || a.strayCopy
		if a.err == nil {
			l.client.setLeader(address)
			return a.result, strayCopy, nil
		}
		if a.final {
			return nil, strayCopy, fmt.Errorf("%s: %w", address, a.err)
		}
		// An attempt that ctx cut short says less than the one before it.
		if !hasEnded(ctx) || cause == nil {
			cause = fmt.Errorf("%s: %w", address, a.err)
		}
		// Following one redirect at most gives every server its turn, even if
		// two of them name each other.
		if redirected = a.redirect != "" && !redirected; redirected {
			address = a.redirect
			continue
		}
		turn = (turn + 1) % len(servers)
		address = servers[turn]
		select {
		case <-time.After(pause/2 + rand.N(pause/2)):
		case <-ctx.Done():
		}
		pause = min(2*pause, longestPause)
	}
	if cause == nil {
		return nil, false, ctx.Err()
	}
	return nil, strayCopy, fmt.Errorf("%w; last tried %v", ctx.Err(), cause)
}

// hasEnded looks at the clock too, since a dial can fail on the deadline before
// ctx itself has noticed it.
func hasEnded(ctx context.Context) bool {
	deadline, limited := ctx.Deadline()
	return ctx.Err() != nil || limited && !time.Now().Before(deadline)
}

func (l *lane) try(ctx context.Context, address string, command *pb.Command) attempt {
	if err := l.connect(ctx, address); err != nil {
		return attempt{err: err}
	}
	request, response := &pb.Request{Body: &pb.Request_Command{Command: command}}, &pb.Response{}
	if err := l.conn.Exchange(ctx, l.client.config.RetryAfter, request, response, wire.MaxClientFrame); err != nil {
		l.disconnect()
		return attempt{err: fmt.Errorf("no answer: %w", err), strayCopy: true}
	}
	switch body := response.Body.(type) {
	case *pb.Response_Result:
		if slices.Contains(ordinaryCodes, body.Result.Code) {
			return attempt{result: body.Result}
		}
	case *pb.Response_NotLeader_:
		if body.NotLeader.Leader == "" {
			return attempt{err: errors.New("it knows of no leader; is a majority of the replicas up?")}
		}
		return attempt{err: errors.New("it is not the leader"), redirect: body.NotLeader.Leader}
	case *pb.Response_Busy_:
		return attempt{err: errors.New("the leader is busy")}
	case *pb.Response_Invalid:
		return attempt{err: errors.New(body.Invalid), final: true}
	case *pb.Response_Interrupted_:
		return attempt{err: errors.New("the leader lost its majority"), strayCopy: true}
	}
	return attempt{err: fmt.Errorf("unexpected answer {%v}", response), final: true, strayCopy: true}
}

var ordinaryCodes = []pb.Code{pb.Code_OK, pb.Code_ABSENT, pb.Code_MISMATCH, pb.Code_FULL, pb.Code_SESSION_EXPIRED}

func (c *Client) lastLeader() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.leader
}

func (c *Client) setLeader(address string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.leader = address
}
