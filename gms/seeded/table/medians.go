package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"time"
)

// A sampler is a random test, with the flags that make it run under a seed until it fails.
type sampler struct {
	test
	flags func(seed int, limit time.Duration) []string
}

func exploring(seed int, limit time.Duration) []string {
	return []string{fmt.Sprint("-tlacover.seed=", seed), fmt.Sprint("-tlacover.duration=", 2*limit)}
}

var samplers = []sampler{
	{test{name: "vr_exploration_test", dir: "gms", pattern: "^TestExploration$"}, exploring},
	{test{name: "network_exploration_test", dir: "gms/internal/testing/networktest", pattern: "^TestExploration$"}, exploring},
	{test{name: "simulation_test", dir: "gms/internal/testing/simulation", pattern: "^TestSeeds$"}, func(seed int, _ time.Duration) []string {
		return []string{fmt.Sprint("-gms.seed=", seed*1_000_000), "-gms.seeds=1000000"}
	}},
}

// printMedians gives the steps and the time to a bug's first failure, on one core and before any shrinking.
func printMedians(ctx context.Context, w io.Writer, bugs []seededBug, only []string, seeds int, limit time.Duration) error {
	scratch, err := os.MkdirTemp("", "gms-bug-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	binary := filepath.Join(scratch, "test")
	fmt.Fprint(w, "| Bug | Test | Caught | Median steps | Median time |\n|---|---|---|---|---|\n")
	for _, b := range bugs {
		for _, s := range samplers {
			if len(only) > 0 && !slices.Contains(only, s.name) {
				continue
			}
			overlay, err := b.writeOverlay(scratch)
			if err == nil {
				_, err = goTool(ctx, "test", "-c", "-vet=off", "-overlay", overlay, "-o", binary, "./"+s.dir)
			}
			var steps, times []int64
			for seed := 1; seed <= seeds && err == nil; seed++ {
				start, count := time.Now(), int64(0)
				if count, err = s.stepsToFailure(ctx, binary, seed, limit); count > 0 {
					steps, times = append(steps, count), append(times, int64(time.Since(start)))
				}
			}
			if err != nil {
				return fmt.Errorf("%s, %s: %w", b.name, s.name, err)
			}
			medians := "over the limit | over the limit"
			slices.Sort(steps)
			if len(steps) > seeds/2 {
				slices.Sort(times)
				medians = fmt.Sprintf("%d | %s", steps[seeds/2], seconds(time.Duration(times[seeds/2])))
			}
			fmt.Fprintf(w, "| `%s` | `%s` | %d of %d | %s |\n", b.name, s.name, len(steps), seeds, medians)
		}
	}
	return nil
}

var failureAfter = regexp.MustCompile(`a failure after (\d+) `)

// stepsToFailure returns 0 if there is none within the limit.
func (s sampler) stepsToFailure(ctx context.Context, binary string, seed int, limit time.Duration) (int64, error) {
	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	command := exec.CommandContext(limited, binary, append(s.flags(seed, limit), "-test.run", s.pattern, "-test.cpu=1")...)
	command.Dir, command.Env = s.dir, append(os.Environ(), "TMPDIR="+filepath.Dir(binary))
	output, err := command.StdoutPipe()
	command.Stderr = command.Stdout
	if err == nil {
		err = command.Start()
	}
	if err != nil {
		return 0, err
	}
	defer command.Wait() // It is killed, so its status says nothing.
	defer cancel()
	text := ""
	for lines := bufio.NewScanner(output); lines.Scan(); text += lines.Text() + "\n" {
		if match := failureAfter.FindStringSubmatch(lines.Text()); match != nil {
			return strconv.ParseInt(match[1], 10, 64)
		}
	}
	if limited.Err() == nil {
		return 0, errors.New("the test ended without a count of its steps:\n" + text)
	}
	return 0, ctx.Err()
}
