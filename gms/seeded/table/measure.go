package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"time"
)

// A test is what the Bazel target of that name runs, without the tests that check the harness
// itself.
type test struct {
	name, dir, pattern string
	runsServers        bool
}

var tests = []test{
	{name: "vr_model_test", dir: "gms", pattern: "^TestModelWith"},
	{name: "network_model_test", dir: "gms/internal/testing/networktest", pattern: "^TestModel$"},
	{name: "epoch_model_test", dir: "gms/internal/testing/epochtest", pattern: "^Test(Model|Exploration)$"},
	{name: "simulation_test", dir: "gms/internal/testing/simulation", pattern: "^TestSeeds$"},
	{name: "fault_test", dir: "gms/internal/testing/faulttest", pattern: "^TestFaults$", runsServers: true},
}

func findTests(names string) (found []test, err error) {
	if names == "" {
		return tests, nil
	}
	for name := range strings.SplitSeq(names, ",") {
		i := slices.IndexFunc(tests, func(t test) bool { return t.name == name })
		if i < 0 {
			return nil, fmt.Errorf("there is no test %q; use a name such as %s", name, tests[0].name)
		}
		found = append(found, tests[i])
	}
	return found, nil
}

type verdict int

const (
	notLinked verdict = iota // the test does not contain the edited package
	missed
	caught
	timedOut
)

type measurement struct {
	verdict verdict
	time    time.Duration
}

func (o measurement) String() string {
	return [...]string{notLinked: "not linked", missed: "**missed**", caught: seconds(o.time), timedOut: "timed out"}[o.verdict]
}

func seconds(d time.Duration) string {
	if d < time.Second {
		return fmt.Sprintf("%.2f s", d.Seconds())
	}
	return fmt.Sprintf("%.1f s", d.Seconds())
}

// measure returns an error, and so never a catch, if the bug does not build.
func (t test) measure(ctx context.Context, b seededBug, logs string, limit time.Duration) (measurement, error) {
	if linked, err := t.links(ctx, b); err != nil || !linked {
		return measurement{verdict: notLinked}, err
	}
	scratch, err := os.MkdirTemp("", "gms-bug-")
	if err != nil {
		return measurement{}, err
	}
	defer os.RemoveAll(scratch)
	binary, server := filepath.Join(scratch, "test"), filepath.Join(scratch, "gms")
	overlay, err := b.writeOverlay(scratch)
	if err == nil {
		_, err = goTool(ctx, "test", "-c", "-vet=off", "-overlay", overlay, "-o", binary, "./"+t.dir)
	}
	if err == nil && t.runsServers {
		_, err = goTool(ctx, "build", "-buildvcs=false", "-overlay", overlay, "-o", server, "./gms/cmd/gms")
	}
	if err != nil {
		return measurement{}, err
	}

	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	command := exec.CommandContext(limited, binary, "-test.run", t.pattern, "-test.failfast", "-test.v")
	command.Dir = t.dir
	command.Env = append(os.Environ(), "GMS_SERVER="+server, "TMPDIR="+scratch, "TEST_UNDECLARED_OUTPUTS_DIR="+scratch)
	// A group of its own lets the limit stop the test's servers too.
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	command.Cancel = func() error { return syscall.Kill(-command.Process.Pid, syscall.SIGKILL) }
	start := time.Now()
	output, exit := command.CombinedOutput()
	o := measurement{verdict: timedOut, time: time.Since(start)}
	if err := errors.Join(ctx.Err(), os.WriteFile(filepath.Join(logs, b.name+"."+t.name+".txt"), output, 0o666)); err != nil || limited.Err() != nil {
		return o, err
	}
	o.verdict, err = judge(output, exit)
	if err == nil && !t.runsServers {
		// This depends less on the machine's load than the elapsed time does.
		o.time = command.ProcessState.UserTime() + command.ProcessState.SystemTime()
	}
	return o, err
}

var failureLine = regexp.MustCompile(`(?m)^(--- FAIL: |panic: )`)

// judge reads a test's verdict. A test that was killed is not a catch, and one that ran
// nothing is not a miss.
func judge(output []byte, exit error) (verdict, error) {
	switch {
	case exit == nil && bytes.Contains(output, []byte("--- PASS: ")):
		return missed, nil
	case exit != nil && failureLine.Match(output):
		return caught, nil
	}
	return 0, fmt.Errorf("the test neither passed nor failed (exit: %v); see its output", exit)
}

func (t test) links(ctx context.Context, b seededBug) (bool, error) {
	if b.isControl() {
		return true, nil
	}
	packages, err := goTool(ctx, "list", "-deps", "-test", "./"+t.dir)
	return slices.ContainsFunc(strings.Fields(packages), func(p string) bool { return strings.HasSuffix(p, "/"+b.dir) }), err
}

func goTool(ctx context.Context, args ...string) (string, error) {
	output, err := exec.CommandContext(ctx, "go", args...).CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("go %s: %w\n%s", args[0], err, output)
	}
	return string(output), nil
}
