package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/runner"
)

// example returns the log that comes with the library.
func example(t *testing.T) []byte {
	folder, err := exec.Command("go", "list", "-m", "-f", "{{.Dir}}", "go.etcd.io/raft/v3").Output()
	if err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(filepath.Join(strings.TrimSpace(string(folder)), "tla", "example.ndjson"))
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func converted(t *testing.T, name string, text []byte) (path string) {
	var events bytes.Buffer
	path = filepath.Join(t.TempDir(), "events.ndjson")
	if err := errors.Join(convert(name, bytes.NewReader(text), &events), os.WriteFile(path, events.Bytes(), 0o600)); err != nil {
		t.Fatal(err)
	}
	return path
}

func mustReject(t *testing.T, module, name string, text []byte, line int, parts ...string) {
	t.Helper()
	_, err := runner.TryValidate(module, converted(t, name, text))
	var rejection *runner.Rejection
	if !errors.As(err, &rejection) || rejection.File != name || rejection.Line != line {
		t.Fatalf("want a rejection at %s:%d, got %v", name, line, err)
	}
	for _, part := range parts {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("%q is not in:\n%v", part, err)
		}
	}
}

func TestTheLibrarysOwnLogIsAccepted(t *testing.T) {
	runner.Validate(t, "Logged", converted(t, "example.ndjson", example(t)), runner.Strict())
}

func TestAChangedLineIsRejected(t *testing.T) {
	lines := bytes.SplitAfter(example(t), []byte("\n"))
	for _, c := range []struct {
		line     int
		old, new string
		says     []string
	}{
		{90, `"reject":false`, `"reject":true`, []string{"mvoteGranted |-> FALSE, msource |-> 4, mdest |-> 2] is not in"}},
		{95, "ReceiveRequestVoteResponse", "BecomeLeader", []string{"etcdraft.tla:377:", `votesGranted[i] \in Quorum(GetConfig(i))`}},
		{302, `"logTerm":2`, `"logTerm":1`, []string{"etcdraft.tla:173:", `["mprevLogTerm"] = 1, but the nearest outcome has 2`}},
		{310, `"entries":1`, `"entries":2`, []string{`of size 2, and that call has one of size 1`}},
		{311, `"index":10`, `"index":11`, []string{`m["mmatchIndex"] = 11, and that call has 10`, "example.ndjson:310: Handle(", "an internal step"}},
		{314, `"log":10`, `"log":11`, []string{"begins with log[3] = ?1 of size 11, but the nearest behaviour has one of size 10"}},
		{4706, `"commit":126`, `"commit":127`, []string{"etcdraft.tla:225:", "commitIndex[2] = 127, but the nearest outcome has 126"}},
	} {
		t.Run(fmt.Sprint(c.line), func(t *testing.T) {
			changed := slices.Clone(lines)
			changed[c.line-1] = bytes.Replace(changed[c.line-1], []byte(c.old), []byte(c.new), 1)
			mustReject(t, "Logged", "example.ndjson", bytes.Join(changed, nil), c.line, c.says...)
		})
	}
}
