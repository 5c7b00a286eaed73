package cli

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tlacover/tlacover/gms/internal/kv"
)

// runOn returns expect for the commands of one cluster's clients.
func runOn(t *testing.T, servers string) func(status int, want string, args ...string) {
	return func(status int, want string, args ...string) {
		t.Helper()
		expect(t, status, want, append(args, servers, "--timeout=1m")...)
	}
}

func freeAddress(t *testing.T) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	defer listener.Close()
	return listener.Addr().String()
}

func TestATransaction(t *testing.T) {
	servers, _ := startLocal(t, t.TempDir())
	large := strings.Repeat("x", kv.MaxValue)
	for _, test := range []struct {
		script string
		status int
		want   string
	}{
		{"\ufeffput a \"one two\"\r\n\nput b 2\nget a\nget c\ncommit", statusOK, "a \"one two\"\nc\n"},
		{"expect b 2\ndelete b\nget b\ncommit\n", statusOK, "b\n"},
		{"put a lost\nexpect b 2\ncommit\n", statusConditionFalse, "line 2: the key does not hold"},
		{"put a lost\n", statusFailed, "without commit"},
		{"put a lost\nput b\ncommit\n", statusUsage, "line 2: \"put b\" is no step"},
		{"put a \"lost\ncommit\n", statusUsage, "line 1"},
		{fmt.Sprintf("put a %s\nput b %[1]s\nput c %[1]s\ncommit\n", large), statusFailed, "not applied: the transaction writes 3 keys"},
		{"get a\nget b\n", statusOK, "a \"one two\"\nb\n"},
	} {
		expectIn(t.Context(), t, test.script, test.status, test.want, "txn", servers, "--timeout=1m")
	}
}

func TestABackupStartsANewCluster(t *testing.T) {
	root := t.TempDir()
	must(t, os.MkdirAll(root+"/first/lost+found", 0o700))
	servers, stop := startLocal(t, root+"/first")
	run, file, large := runOn(t, servers), root+"/saved", strings.Repeat("x", kv.MaxValue)
	for i := range 5 {
		run(statusOK, "", "put", fmt.Sprint("large", i), large)
	}
	run(statusOK, "", "put", "small key", "\x00")
	run(statusOK, "", "backup", file)
	run(statusFailed, "exists", "backup", file)
	stop()
	expect(t, statusOK, "created cluster", "init", root+"/second", "--from="+file)
	servers, _ = startLocal(t, root+"/second")
	run = runOn(t, servers)
	run(statusOK, "", "put", "later", "")
	run(statusOK, "large4 "+large+"\nlater \"\"\n\"small key\" \"\\x00\"\n", "list")
	run(statusOK, "large2 ", "list", "large", "--after=large1", "--limit=1")

	data, err := os.ReadFile(file)
	must(t, err)
	for want, damaged := range map[string][]byte{"not a backup": nil, "cut short": data[:len(data)-1], "damaged": append(data[:20:20], data[21:]...)} {
		must(t, os.WriteFile(file, damaged, 0o600))
		expect(t, statusFailed, want, "init", root+"/third", "--from="+file)
	}
	if left, err := os.ReadDir(root); err != nil || len(left) != 3 {
		t.Errorf("there are %v: %v", left, err)
	}
}

// The fixture is of format version 1. Never regenerate it.
func TestTheFirstBackupStillOpens(t *testing.T) {
	root := t.TempDir()
	expect(t, statusOK, "created cluster", "init", root, "--from=testdata/v1.backup")
	servers, _ := startLocal(t, root)
	runOn(t, servers)(statusOK, "a 2\nb \"\"\n", "list")
}

func TestMembersComeAndGoUntilOneIsLeft(t *testing.T) {
	root := t.TempDir()
	local := inBackground(t, "local", root+"/first", "--port=0")
	servers, address := "--servers="+local.await("listening on "), freeAddress(t)
	run := runOn(t, servers)
	run(statusOK, "", "put", "k", "kept")
	run(statusFailed, "replica 7 is not a member", "replace", "7", root+"/new", "--address="+address)
	run(statusFailed, "not empty", "add", root+"/first", "--address="+address)
	unreachable := []string{"add", root + "/new", "--address=" + heldPorts(t, 1), "--listen=127.0.0.1:0", servers, "--timeout=1s"}
	expect(t, statusFailed, "not applied", unreachable...)

	added := inBackground(t, "replace", "0", root+"/new", "--address="+address, servers)
	added.await("added replica 3")
	run(statusOK, "\n3 "+address+"\n", "members")
	run(statusOK, "removed replica 1", "remove", "1")
	run(statusOK, "removed replica 2", "remove", "2")
	local.expectEnd(statusOK, "removed from the cluster")

	added.stop()
	added.expectEnd(statusOK, "")
	inBackground(t, "serve", root+"/new").await("listening on ")
	run = runOn(t, "--servers="+address)
	run(statusOK, "kept\n", "get", "k")
	run(statusFailed, "from 1 to 9 replicas", "remove", "3")
}

func TestAClusterWhoseDirectoryIsRemovedHalts(t *testing.T) {
	root := filepath.Join(t.TempDir(), "cluster")
	local := inBackground(t, "local", root, "--port=0")
	local.await("listening on ")
	must(t, os.RemoveAll(root))
	local.expectEnd(statusFailed, "was removed, moved or replaced while in use")
}

func TestFlagsThatDifferAreNamed(t *testing.T) {
	root, a, b, c := t.TempDir(), freeAddress(t), freeAddress(t), heldPorts(t, 1)
	expect(t, statusOK, "created cluster", "init", root)
	first := inBackground(t, "serve", root+"/0", "--id=0", "--peers="+a+","+b+","+c)
	first.await("listening on ")
	expect(t, statusFailed, "is --peers not in the order of the ids?", "serve", root+"/1", "--id=1", "--peers="+b+","+a+","+c)
	second := inBackground(t, "serve", root+"/1", "--id=1", "--peers="+c+","+b+","+a, "--view-timeout=2s")
	for _, want := range []string{"replica 0 has --view-timeout 1s, and this one 2s", "replica 1 has this address for replica 2, but replica 0 listens here"} {
		for deadline := time.Now().Add(time.Minute); !strings.Contains(second.stderr.String(), want); time.Sleep(10 * time.Millisecond) {
			if time.Now().After(deadline) {
				t.Fatalf("it never said %q:\n%s", want, &second.stderr)
			}
		}
	}
}
