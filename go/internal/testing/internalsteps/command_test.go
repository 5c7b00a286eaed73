package internalsteps

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
	"github.com/tlacover/tlacover/go/internal/testing/internalsteps/journal"
	"github.com/tlacover/tlacover/go/runner"
)

func methodsOf(t *testing.T, path string) (methods []string) {
	dir := t.TempDir()
	clitest.MustRun(t, "gen", path, "--package", "journal", "-o", dir)
	for _, name := range strings.Fields("Crash Flush Ping Read Receive Send Undo") {
		if strings.Contains(clitest.Read(t, filepath.Join(dir, "bindings.go")), "// "+name+" takes the action") {
			methods = append(methods, name)
		}
	}
	return methods
}

func TestOnlyCallsGetAMethod(t *testing.T) {
	for command, engine := range map[string]string{"cover": "tlc", "prepare": "native"} {
		path, ran := made(t, command, "CONSTRAINT FewPings", append(flags, "--engine", engine)...)
		if got := methodsOf(t, path); !slices.Equal(got, strings.Fields("Crash Read Receive Undo")) {
			t.Errorf("%s gives %v\n%s", command, got, ran.Stderr)
		}
	}
}

func TestAnInvariantHoldsWithinAChain(t *testing.T) {
	path, _ := made(t, "prepare", "CONSTRAINT FewPings INVARIANT KeepsAnEntry", append(flags, "--engine=native")...)
	failure := mustFail(t, exploring, follower{flushes: always}, runner.PreparedFile(path))
	clitest.Contains(t, failure.Error(), "the invariant KeepsAnEntry is violated, after Receive(")
}

// stepwise takes each of the spec's steps when it is told to, but for the leaders'.
type stepwise struct {
	state   map[string]any
	actions []string
	called  map[string]bool
}

func (s *stepwise) Init(_ map[string]any, actions []string) error { s.actions = actions; return nil }
func (s *stepwise) Reset(map[string]any) error                    { s.state = map[string]any{"pings": 0}; return nil }
func (s *stepwise) State() any                                    { return s.state }

func (s *stepwise) PerformAction(id int, _ []any) error {
	s.called[s.actions[id]] = true
	if s.actions[id] == "Ping" {
		s.state["pings"] = s.state["pings"].(int) + 1
	}
	return nil
}

func TestTheEnvironmentAloneKeepsTheCoversPaths(t *testing.T) {
	path, _ := made(t, "cover", "CONSTRAINT FewPings", "--environment", "Send")
	for _, options := range [][]runner.Option{nil, {runner.FollowChoices()}} {
		called := map[string]bool{}
		result, err := runner.ReplayUntyped("Journal", func() *stepwise { return &stepwise{called: called} },
			append(options, runner.CoverFile(path), runner.Only(journal.VarPings), runner.Workers(1))...)
		if err != nil || called["Send"] || !called["Receive"] || options == nil && result.Edges != result.TotalEdges {
			t.Errorf("%v, %v, with the calls %v", result, err, called)
		}
	}
}

// The code takes no internal step but for the call at hand, so it must not be blamed where another would need one.
func TestNoStepIsBorrowed(t *testing.T) {
	dir := t.TempDir()
	clitest.Write(t, dir, "Borrow.cfg", "INIT Init NEXT Next CHECK_DEADLOCK FALSE")
	spec := clitest.Write(t, dir, "Borrow.tla", `---- MODULE Borrow ----
VARIABLES pings, seen
Init == pings = 0 /\ seen = FALSE
Adopt(m) == pings = 0 /\ pings' = m.term /\ UNCHANGED seen
Take(m) == UNCHANGED <<pings, seen>> /\ seen' = seen
Fire == pings = 1 /\ pings' = 2 /\ UNCHANGED seen
Rest == pings = 0 /\ pings' = 3 /\ UNCHANGED seen
Watch == pings = 3 /\ seen' = TRUE /\ UNCHANGED pings
Next == Fire \/ Rest \/ Watch \/ \E m \in {[term |-> 1]} : Adopt(m) \/ Take(m)
====`)
	path := clitest.Cover(t, spec, strings.Fields("--internal Adopt --internal Rest --environment Watch --engine native")...)
	called := map[string]bool{}
	_, err := runner.ReplayUntyped("Borrow", func() *stepwise { return &stepwise{called: called} }, runner.CoverFile(path), runner.Only("pings"), runner.Workers(1))
	if err != nil || len(called) != 1 || !called["Take"] {
		t.Errorf("%v, with the calls %v", err, called)
	}
}

func TestBadMarksAreRefused(t *testing.T) {
	for given, want := range map[string]string{
		"--internal Flsh":                      "names neither an action nor a definition with primes",
		"--environment FewPings":               "or give one of the actions: Send, Receive, Flush",
		"--internal Flush --environment Flush": "have a name in common",
		"--internal Next":                      "the driver would never be called",
		"--internal Unfinished --reach Send":   "names no definition of a state or a step",
	} {
		_, ran := made(t, "cover", "CONSTRAINT FewPings", append(strings.Fields(given), "--engine=native")...)
		if ran.Status == 0 {
			t.Errorf("%s was accepted", given)
		}
		clitest.Contains(t, ran.Stderr, want)
	}
}
