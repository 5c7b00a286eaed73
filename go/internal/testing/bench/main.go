// Bench measures what docs/performance.md reports. Run it from the repository's
// root, on an idle Linux machine:
//
//	go run ./go/internal/testing/bench [-runs N] [-models REGEXP] [-corpus DIR]
//
// The things that it compares run in turns, and each time is a median.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"regexp"
	"slices"
)

const workers = 2

type model struct {
	name, spec, config string
	// replay is the package with the model's BenchmarkReplay, if it is replayed.
	replay string
	// runs divides the number of runs, for a model that takes long.
	runs int
}

func models(corpus string) []model {
	const pigeons, vr, own = "testdata/cases/Pigeons/", "specs/vr/", "go/internal/testing/bench/testdata/"
	all := []model{
		{"pigeons-100k", pigeons + "Pigeons.tla", own + "SmallPigeons.cfg", "", 1},
		{"pigeons-1m", pigeons + "Pigeons.tla", pigeons + "Million.cfg", "./go/runner", 1},
		{"pigeons-12m", pigeons + "Pigeons.tla", pigeons + "TenMillion.cfg", "", 2},
		{"pigeons-131m", pigeons + "Pigeons.tla", pigeons + "HundredMillion.cfg", "./go/runner", 100},
		{"vr-3-3-2", vr + "VR.tla", vr + "r3_q3_v2.cfg", "./gms", 2},
		{"vr-3-4-2", vr + "VR.tla", vr + "r3_q4_v2.cfg", "", 100},
		{"window", own + "Window.tla", own + "Window.cfg", "", 2},
	}
	if corpus != "" {
		all = append(all, model{"readers-writers", filepath.Join(corpus, "ReadersWriters", "MC.tla"), "", "", 1})
	}
	return all
}

func main() {
	runs := flag.Int("runs", 7, "how often to run each of the smaller models")
	pattern := flag.String("models", "", "a `regexp` for the models' names (default: all but pigeons-131m)")
	corpus := flag.String("corpus", "", "a `folder` that holds ReadersWriters of tlaplus/Examples")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if err := run(ctx, *runs, *pattern, *corpus); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, runs int, pattern, corpus string) error {
	selected, err := regexp.Compile(pattern)
	if err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "tlacover-bench-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	command := filepath.Join(dir, "tlacover")
	if output, err := exec.CommandContext(ctx, "go", "build", "-o", command, "./go/cmd/tlacover").CombinedOutput(); err != nil {
		return fmt.Errorf("%w\n%s", err, output)
	}
	for _, m := range models(corpus) {
		if !selected.MatchString(m.name) || pattern == "" && m.name == "pigeons-131m" {
			continue
		}
		b := &benchmark{ctx: ctx, model: m, dir: dir, command: command, cover: filepath.Join(dir, m.name+".cover")}
		b.runs = (runs + m.runs - 1) / m.runs
		if err := b.measureCover(); err != nil {
			return fmt.Errorf("%s: %w", m.name, err)
		}
		if m.replay != "" {
			if err := b.measureReplay(); err != nil {
				return fmt.Errorf("%s: %w", m.name, err)
			}
		}
	}
	return nil
}

type benchmark struct {
	ctx context.Context
	model
	dir, command, cover string
	edges               float64
}

func median(samples []float64) float64 {
	sorted := slices.Sorted(slices.Values(samples))
	return (sorted[len(sorted)/2] + sorted[(len(sorted)-1)/2]) / 2
}
