package cli

import (
	"bufio"
	"context"
	"io"
	"io/fs"
	"maps"
	"net"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/internal/wire"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// expect runs a command, and looks for want in its output or else its errors.
func expect(t *testing.T, status int, want string, args ...string) {
	t.Helper()
	expectIn(t.Context(), t, "", status, want, args...)
}

func expectIn(ctx context.Context, t *testing.T, stdin string, status int, want string, args ...string) {
	t.Helper()
	var stdout, stderr strings.Builder
	got, text := Main(ctx, args, strings.NewReader(stdin), &stdout, &stderr), &stdout
	if status != statusOK {
		text = &stderr
	}
	if got != status || !strings.Contains(text.String(), want) {
		t.Errorf("%.80q: got status %d, %q and %q; want %d and %q", args, got, &stdout, &stderr, status, want)
	}
}

// expectRefusal gives the command a context that has ended, so that it neither
// runs on nor dials anything if it fails to refuse.
func expectRefusal(t *testing.T, status int, want string, args ...string) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	expectIn(ctx, t, "", status, want, args...)
}

// startLocal returns the flag that reaches the cluster, and what stops it.
func startLocal(t *testing.T, root string) (servers string, stop func()) {
	b := inBackground(t, "local", root, "--port=0")
	return "--servers=" + b.await("listening on "), func() { b.stop(); b.expectEnd(statusOK, "") }
}

// A background is a command that goes on serving.
type background struct {
	*testing.T
	stop   context.CancelFunc
	lines  chan string
	ended  chan struct{}
	status int
	stderr lockedText
}

type lockedText struct {
	sync.Mutex
	text string
}

func (l *lockedText) Write(p []byte) (int, error) {
	l.Lock()
	defer l.Unlock()
	l.text += string(p)
	return len(p), nil
}

func (l *lockedText) String() string {
	l.Lock()
	defer l.Unlock()
	return l.text
}

func inBackground(t *testing.T, args ...string) *background {
	ctx, stop := context.WithTimeout(context.Background(), time.Minute)
	b := &background{T: t, stop: stop, lines: make(chan string, 9), ended: make(chan struct{})}
	reader, writer := io.Pipe()
	go func() {
		b.status = Main(ctx, args, nil, writer, &b.stderr)
		writer.Close()
		close(b.ended)
	}()
	go func() {
		for lines := bufio.NewScanner(reader); lines.Scan(); {
			b.lines <- lines.Text()
		}
		close(b.lines)
	}()
	t.Cleanup(func() { stop(); <-b.ended })
	return b
}

// await returns the rest of the next line that has the prefix.
func (b *background) await(prefix string) string {
	b.Helper()
	for line := range b.lines {
		if rest, found := strings.CutPrefix(line, prefix); found {
			return rest
		}
	}
	b.Fatalf("it ended before %q: %s", prefix, &b.stderr)
	return ""
}

func (b *background) expectEnd(status int, want string) {
	b.Helper()
	<-b.ended
	if b.status != status || !strings.Contains(b.stderr.String(), want) {
		b.Errorf("got status %d and %q; want %d and %q", b.status, &b.stderr, status, want)
	}
}

// heldPorts returns addresses on which nothing is served.
func heldPorts(t *testing.T, n int) string {
	var addresses []string
	for range n {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		must(t, err)
		t.Cleanup(func() { listener.Close() })
		addresses = append(addresses, listener.Addr().String())
	}
	return strings.Join(addresses, ",")
}

func TestALocalClusterKeepsItsData(t *testing.T) {
	root := filepath.Join(t.TempDir(), "new", "cluster")
	servers, stop := startLocal(t, root)
	run := func(status int, want string, args ...string) {
		t.Helper()
		expect(t, status, want, append(args, servers, "--timeout=1m")...)
	}
	run(statusConditionFalse, "absent", "get", "k")
	run(statusOK, "", "cas", "--absent", "k", "one")
	run(statusConditionFalse, "present", "cas", "--absent", "k", "two")
	run(statusConditionFalse, "expected", "cas", "k", "two", "three")
	run(statusOK, "", "cas", "k", "one", "two")
	run(statusOK, "", "put", "other", "x")
	run(statusOK, "", "delete", "other")
	run(statusConditionFalse, "absent", "delete", "other")
	run(statusFailed, "not applied: the key has 1025 bytes, and the limit is 1024", "put", strings.Repeat("k", 1025), "x")
	expectRefusal(t, statusFailed, "another process", "serve", root+"/0", "--id=0", "--peers="+heldPorts(t, 3))
	stop()
	servers, _ = startLocal(t, root)
	run(statusOK, "two\n", "get", "k")
	run(statusOK, "\n"+strings.Split(servers, ",")[2]+"  ", "status")
}

func TestAWriteWithNoAnswerIsUnknown(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	defer listener.Close()
	ctx, interrupt := context.WithCancel(t.Context())
	go func() {
		for raw, err := listener.Accept(); err == nil; raw, err = listener.Accept() {
			conn := wire.NewConn(raw)
			conn.Receive(&pb.Hello{}, wire.MaxHandshake)
			conn.Send(&pb.Welcome{Identity: &pb.Identity{Cluster: 1}})
			conn.Receive(&pb.Request{}, wire.MaxClientFrame)
			conn.Send(&pb.Response{Body: &pb.Response_Result{Result: &pb.Result{Code: pb.Code_OK, Session: 1}}})
			if conn.Receive(&pb.Request{}, wire.MaxClientFrame) == nil {
				interrupt()
			}
			conn.Close()
		}
	}()
	expectIn(ctx, t, "", statusUnknown, "outcome unknown", "put", "k", "v", "--timeout=1m", "--servers="+listener.Addr().String())
	expect(t, statusFailed, "not applied", "put", "k", "v", "--timeout=50ms", "--servers="+heldPorts(t, 1))
}

func readTree(t *testing.T, root string) map[string]string {
	tree := map[string]string{}
	must(t, filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
		data, _ := os.ReadFile(path)
		tree[path] = string(data)
		return err
	}))
	return tree
}

func TestBadDirectoriesAreRefusedAndLeftAlone(t *testing.T) {
	root, peers := t.TempDir(), "--peers="+heldPorts(t, 3)
	for _, name := range []string{"a", "b", "mixed"} {
		expect(t, statusOK, "created cluster", "init", filepath.Join(root, name))
	}
	must(t, os.Remove(root+"/a/0/log"))
	must(t, os.Truncate(root+"/a/1/log", 0))
	must(t, os.RemoveAll(root+"/mixed/2"))
	must(t, os.Rename(root+"/b/2", root+"/mixed/2"))
	before := readTree(t, root)
	for want, args := range map[string][]string{
		"cannot rejoin":                {"serve", root + "/a/0", "--id=0", peers},
		"the log is damaged":           {"serve", root + "/a/1", "--id=1", peers},
		"there is no log":              {"serve", root + "/b/2", "--id=2", peers},
		"belongs to replica 2, not 0":  {"serve", root + "/a/2", "--id=0", peers},
		"has 3 replicas, but 5":        {"serve", root + "/a/2", "--id=2", "--peers=" + heldPorts(t, 5)},
		"not a directory":              {"serve", root + "/a/2/log", "--id=2", peers},
		"not empty":                    {"init", root + "/b"},
		"b/2: there is no log":         {"local", root + "/b", "--port=0"},
		"belong to different clusters": {"local", root + "/mixed", "--port=0"},
	} {
		expectRefusal(t, statusFailed, want, args...)
	}
	if !maps.Equal(readTree(t, root), before) {
		t.Error("the directories changed")
	}
}

func TestWrongCalls(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "unused")
	for want, args := range map[string][]string{
		"Available Commands":     {},
		"unknown command":        {"fetch"},
		"takes KEY VALUE":        {"put", "k"},
		"takes KEY EXPECTED":     {"cas", "k", "v"},
		"takes no arguments":     {"status", "x"},
		"--timeout must":         {"get", "k", "--timeout=0"},
		"is not HOST:PORT":       {"get", "k", "--servers=7101"},
		"--replicas must":        {"init", dir, "--replicas=0"},
		"DIR is empty":           {"init", ""},
		"--port must":            {"local", dir, "--port=65534"},
		"--id is required":       {"serve", dir},
		"--id 3 has no address":  {"serve", dir, "--id=3"},
		"--address:":             {"add", dir},
		"not a replica's id":     {"remove", "leader"},
		"--limit is negative":    {"list", "--limit=-1"},
		"twice":                  {"serve", dir, "--id=0", "--peers=localhost:1,localhost:1"},
		"--view-timeout must":    {"serve", dir, "--id=0", "--view-timeout=1ns"},
		"--snapshot-bytes must":  {"serve", dir, "--id=0", "--snapshot-bytes=0"},
		"has no authentication;": {"serve", dir, "--id=0", "--peers=0.0.0.0:1"},
	} {
		expectRefusal(t, statusUsage, want, args...)
	}
}
