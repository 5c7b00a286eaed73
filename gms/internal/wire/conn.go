// Package wire frames protobuf messages on a TCP connection.
package wire

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"net"
	"strconv"
	"time"

	"google.golang.org/protobuf/encoding/protodelim"
	"google.golang.org/protobuf/proto"

	"github.com/tlacover/tlacover/gms/internal/pb"
)

// Version is that of the protocol.
const Version = 1

// The largest frames, in bytes.
const (
	MaxHandshake   = 1 << 10
	MaxClientFrame = 256 << 10
	MaxPeerFrame   = 2 << 20
)

// ErrBadFrame means that the other side sent something oversized or malformed.
var ErrBadFrame = errors.New("bad frame")

// A Conn lets one goroutine send while another receives.
type Conn struct {
	net.Conn
	reader *bufio.Reader
	writer *bufio.Writer
}

// NewConn wraps a connection on which nothing has been read yet.
func NewConn(conn net.Conn) *Conn {
	return &Conn{conn, bufio.NewReader(conn), bufio.NewWriter(conn)}
}

// Read takes raw bytes, starting with those that Receive has read ahead.
func (c *Conn) Read(p []byte) (int, error) { return c.reader.Read(p) }

// Receive reads a message. It refuses a frame of over limit bytes on seeing its length.
func (c *Conn) Receive(m proto.Message, limit int64) error {
	// Unknown fields would otherwise be copied into the log, past every limit.
	options := protodelim.UnmarshalOptions{MaxSize: limit, UnmarshalOptions: proto.UnmarshalOptions{DiscardUnknown: true}}
	err := options.UnmarshalFrom(c.reader, m)
	if err == nil {
		return nil
	}
	var tooLarge *protodelim.SizeTooLargeError
	switch {
	case errors.As(err, &tooLarge):
		return fmt.Errorf("%w: it has %d bytes, and the limit is %d", ErrBadFrame, tooLarge.Size, limit)
	case errors.Is(err, proto.Error):
		return fmt.Errorf("%w: it is not in the protocol of GMS", ErrBadFrame)
	}
	return err
}

// Queue writes a message, which may wait in a buffer until Flush.
func (c *Conn) Queue(m proto.Message) error {
	_, err := protodelim.MarshalTo(c.writer, m)
	return err
}

// Flush sends what is queued.
func (c *Conn) Flush() error { return c.writer.Flush() }

// Send writes a message at once.
func (c *Conn) Send(m proto.Message) error {
	if err := c.Queue(m); err != nil {
		return err
	}
	return c.Flush()
}

// Exchange sends a message and reads the answer, until the timeout or the end
// of ctx. After an error the connection is good only for closing.
func (c *Conn) Exchange(ctx context.Context, timeout time.Duration, question, answer proto.Message, limit int64) error {
	c.SetDeadline(time.Now().Add(timeout))
	defer c.SetDeadline(time.Time{})
	stop := context.AfterFunc(ctx, func() { c.Close() })
	err := c.Send(question)
	if err == nil {
		err = c.Receive(answer, limit)
	}
	if !stop() {
		return ctx.Err()
	}
	return err
}

// Dial connects to a replica and returns its greeting.
func Dial(ctx context.Context, timeout time.Duration, address string, hello *pb.Hello) (*Conn, *pb.Welcome, error) {
	dialer := net.Dialer{Timeout: timeout}
	raw, err := dialer.DialContext(ctx, "tcp", address)
	if err != nil {
		return nil, nil, err
	}
	conn, welcome := NewConn(raw), &pb.Welcome{}
	err = conn.Exchange(ctx, timeout, hello, welcome, MaxHandshake)
	switch {
	case err != nil:
		err = fmt.Errorf("no greeting: %w", err)
	case welcome.Refusal != "":
		err = fmt.Errorf("refused: %s", welcome.Refusal)
	case welcome.Identity.GetCluster() == 0:
		err = errors.New("not a replica of GMS")
	default:
		return conn, welcome, nil
	}
	conn.Close()
	return nil, nil, err
}

// CheckAddress rejects what is not a host and a port that can be dialled.
func CheckAddress(address string) error {
	host, port, err := net.SplitHostPort(address)
	if number, badPort := strconv.ParseUint(port, 10, 16); err != nil || badPort != nil || host == "" || number == 0 {
		return fmt.Errorf("the address %q is not HOST:PORT", address)
	}
	return nil
}
