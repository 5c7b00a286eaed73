package client

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"slices"
	"strings"
	"time"

	"github.com/tlacover/tlacover/gms/internal/kv"
	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/internal/wire"
)

const (
	firstPause   = 2 * time.Millisecond
	longestPause = 50 * time.Millisecond
	maxDoublings = 12
)

// An attempt is what came of sending a command to one replica.
type attempt struct {
	result     *pb.Result
	err        error
	final      bool   // no retry can do better
	mayBeInLog bool   // the command may have entered the log with no result seen
	redirect   string // where the replica thinks the leader is
}

// commit sends a command until some copy of it has a result. It reports whether
// another copy may be in the log, or still on its way there.
func (l *lane) commit(ctx context.Context, command *pb.Command) (result *pb.Result, mayBeInLog bool, err error) {
	address, redirected, pause := l.client.lastLeader(), false, firstPause
	turn := slices.Index(l.client.knownServers(), address)
	var failed failures
	for ctx.Err() == nil {
		began := time.Now()
		a := l.try(ctx, address, command, l.client.timeoutFor(address)<<failed.timeouts(address))
		mayBeInLog = mayBeInLog || a.mayBeInLog
		if a.err == nil {
			l.client.noteAnswer(address, time.Since(began), !kv.IsRead(command.Op))
			return a.result, mayBeInLog, nil
		}
		if a.final {
			return nil, mayBeInLog, fmt.Errorf("%s: %w", address, a.err)
		}
		failed.add(address, a.err, hasEnded(ctx))
		// Following one redirect at most gives every server its turn, even if
		// two of them name each other.
		if redirected = a.redirect != "" && !redirected; redirected {
			address = a.redirect
			continue
		}
		servers := l.client.knownServers()
		turn = (turn + 1) % len(servers)
		address = servers[turn]
		select {
		case <-time.After(pause/2 + rand.N(pause/2)):
		case <-ctx.Done():
		}
		pause = min(2*pause, longestPause)
	}
	if len(failed) == 0 {
		return nil, false, ctx.Err()
	}
	return nil, mayBeInLog, fmt.Errorf("%w; %v", ctx.Err(), failed)
}

// failures holds the latest failure at each server that one command has tried.
type failures []failure

type failure struct {
	address  string
	err      error
	timeouts int
}

func (f failures) index(address string) int {
	return slices.IndexFunc(f, func(one failure) bool { return one.address == address })
}

func (f *failures) add(address string, err error, cutShort bool) {
	i := f.index(address)
	if i < 0 {
		i, *f = len(*f), append(*f, failure{address: address, err: err})
	}
	// An attempt that ctx cut short says less than the one before it.
	if !cutShort {
		(*f)[i].err = err
	}
	var cause net.Error
	if errors.As(err, &cause) && cause.Timeout() {
		(*f)[i].timeouts++
	}
}

// timeouts counts how often the wait for a server has doubled.
func (f failures) timeouts(address string) int {
	if i := f.index(address); i >= 0 {
		return min(f[i].timeouts, maxDoublings)
	}
	return 0
}

func (f failures) String() string {
	text := "tried"
	for _, one := range f {
		text += fmt.Sprintf("\n  %s: %v", one.address, one.err)
	}
	return text
}

// hasEnded looks at the clock too, since a dial can fail on the deadline before
// ctx itself has noticed it.
func hasEnded(ctx context.Context) bool {
	deadline, limited := ctx.Deadline()
	return ctx.Err() != nil || limited && !time.Now().Before(deadline)
}

func (l *lane) try(ctx context.Context, address string, command *pb.Command, timeout time.Duration) attempt {
	if err := l.connect(ctx, address, timeout); err != nil {
		return attempt{err: err}
	}
	request, response := &pb.Request{Body: &pb.Request_Command{Command: command}, KnownEpoch: l.client.knownEpoch()}, &pb.Response{}
	err := l.conn.Exchange(ctx, timeout, request, response, wire.MaxClientFrame)
	if err == nil && command.Op == pb.Command_BACKUP {
		err = l.receiveRest(ctx, timeout, response.GetResult())
	}
	if err != nil {
		l.disconnect()
		return attempt{err: fmt.Errorf("no answer: %w", err), mayBeInLog: true}
	}
	l.client.updateMembers(response.Members)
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
	case *pb.Response_Unready:
		return attempt{err: errors.New(body.Unready)}
	case *pb.Response_Invalid:
		if strings.HasPrefix(body.Invalid, "unknown operation") {
			return attempt{err: errors.New("it runs an older gms, which lacks this operation; upgrade it")}
		}
		return attempt{err: errors.New(body.Invalid), final: true}
	case *pb.Response_Interrupted_:
		return attempt{err: errors.New("the leader lost its majority, or the members changed"), mayBeInLog: true}
	}
	return attempt{err: fmt.Errorf("unexpected answer {%v}", response), final: true, mayBeInLog: true}
}

var ordinaryCodes = []pb.Code{
	pb.Code_OK, pb.Code_ABSENT, pb.Code_MISMATCH, pb.Code_FULL, pb.Code_SESSION_EXPIRED, pb.Code_CONFLICT, pb.Code_TOO_OLD,
}
