package e2e

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tlacover/tlacover/go/internal/cli"
	"github.com/tlacover/tlacover/go/internal/testing/clitest"
)

// processesIn returns the /proc folders of the processes that work under dir.
func processesIn(dir string) []string {
	var found []string
	links, _ := filepath.Glob("/proc/[0-9]*/cwd")
	for _, link := range links {
		if cwd, _ := os.Readlink(link); strings.HasPrefix(cwd, dir) {
			found = append(found, filepath.Dir(link))
		}
	}
	return found
}

func TestTLCListensOnNothingAndEndsAtAnInterrupt(t *testing.T) {
	output := clitest.Write(t, t.TempDir(), "old.cover", "old")
	temporary, _ := filepath.EvalSymlinks(t.TempDir())
	t.Setenv("TMPDIR", temporary)
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	var messages bytes.Buffer
	status := make(chan int, 1)
	go func() {
		status <- cli.Main(ctx, []string{"cover", clitest.Case("Endless"), "-o", output}, &messages, &messages)
	}()

	// TLC makes its workers' files after its fingerprint set, which is what would listen.
	for started := []string(nil); len(started) == 0; time.Sleep(20 * time.Millisecond) {
		if len(status) > 0 {
			t.Fatalf("TLC ended by itself: %s", &messages)
		}
		started, _ = filepath.Glob(filepath.Join(temporary, "*", "tlc-states", "Endless-0.st"))
	}
	processes := processesIn(temporary)
	if len(processes) != 1 {
		t.Fatalf("found the processes %v, want TLC alone", processes)
	}
	if sockets := listeningSockets(processes[0]); len(sockets) > 0 {
		t.Errorf("TLC listens on %v", sockets)
	}

	interrupt()
	if got := <-status; got != 1 || !strings.Contains(messages.String(), "interrupted") {
		t.Errorf("status %d: %s", got, &messages)
	}
	left, _ := os.ReadDir(temporary)
	if processes := processesIn(temporary); len(processes)+len(left) > 0 || clitest.Read(t, output) != "old" {
		t.Errorf("left the processes %v and the files %v, or changed the old cover", processes, left)
	}
}

// listeningSockets returns the local addresses at which a process accepts TCP.
func listeningSockets(process string) []string {
	owned := map[string]bool{}
	descriptors, _ := filepath.Glob(filepath.Join(process, "fd", "*"))
	for _, descriptor := range descriptors {
		target, _ := os.Readlink(descriptor)
		owned[target] = true
	}
	var addresses []string
	for _, table := range []string{"tcp", "tcp6"} {
		text, _ := os.ReadFile(filepath.Join(process, "net", table))
		for line := range strings.Lines(string(text)) {
			const address, state, inode, listening = 1, 3, 9, "0A"
			if f := strings.Fields(line); f[state] == listening && owned[fmt.Sprintf("socket:[%s]", f[inode])] {
				addresses = append(addresses, f[address])
			}
		}
	}
	return addresses
}
