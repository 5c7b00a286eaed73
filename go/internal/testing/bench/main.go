// Bench measures what docs/performance.md reports. Run it from the repository's
// root, on an idle Linux machine:
//
//	go run ./go/internal/testing/bench [-runs N] [-models REGEXP] [-engines LIST] [-corpus DIR] [-large DIR]
//
// The things that it compares run in turns, and each time is a median.
package main

import (
	"context"
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const workers = 2

type model struct {
	name, spec, config string
	// replay is the package with the model's BenchmarkReplay, if it is replayed.
	replay string
	// runs divides the number of runs, for a model that takes long.
	runs int
}

// plainTLC is TLC without tlacover, among the engines.
const plainTLC = "plain"

// longest are the models that run only when they are asked for.
var longest = []string{"pigeons-131m", "pigeons-300m"}

func models(corpus, large string) []model {
	const pigeons, vr, own = "testdata/cases/Pigeons/", "specs/vr/", "go/internal/testing/bench/testdata/"
	all := []model{
		{"pigeons-100k", pigeons + "Pigeons.tla", own + "SmallPigeons.cfg", "", 1},
		{"pigeons-1m", pigeons + "Pigeons.tla", pigeons + "Million.cfg", "./go/runner", 1},
		{"pigeons-12m", pigeons + "Pigeons.tla", pigeons + "TenMillion.cfg", "", 2},
		{"pigeons-131m", pigeons + "Pigeons.tla", pigeons + "HundredMillion.cfg", "./go/runner", 100},
		{"pigeons-300m", pigeons + "Pigeons.tla", own + "HundredMillionStates.cfg", "./go/runner", 100},
		{"vr-3-3-2", vr + "VR.tla", vr + "r3_q3_v2.cfg", "./gms", 2},
		{"vr-3-4-2", vr + "VR.tla", vr + "r3_q4_v2.cfg", "", 100},
		{"window", own + "Window.tla", own + "Window.cfg", "", 2},
	}
	if corpus != "" {
		all = append(all, model{"readers-writers", filepath.Join(corpus, "ReadersWriters", "MC.tla"), "", "", 1})
	}
	if large != "" {
		for _, m := range [][3]string{
			{"btree", "btree", "btree"}, {"Disruptor", "Disruptor_MPMC", "Disruptor_MPMC"},
			{"NanoBlockchain", "MCNano", "MCNanoMedium"}, {"transaction_commit", "PaxosCommit", "PaxosCommit"},
		} {
			all = append(all, model{"large-" + m[1], filepath.Join(large, m[0], m[1]+".tla"), filepath.Join(large, m[0], m[2]+".cfg"), "", 100})
		}
	}
	return all
}

// A plan is what the flags ask for.
type plan struct {
	runs                   int
	pattern, corpus, large string
	engines                []string
	replays                bool
}

func main() {
	var p plan
	flag.IntVar(&p.runs, "runs", 7, "how often to run each of the smaller models")
	flag.StringVar(&p.pattern, "models", "", "a `regexp` for the models' names (default: all but "+strings.Join(longest, " and ")+")")
	flag.StringVar(&p.corpus, "corpus", "", "a `folder` that holds ReadersWriters of tlaplus/Examples")
	flag.StringVar(&p.large, "large", "", "a `folder` that holds btree, Disruptor, NanoBlockchain and transaction_commit of tlaplus/Examples")
	flag.BoolVar(&p.replays, "replay", true, "measure replay too")
	engines := flag.String("engines", plainTLC+",tlc,both,native", "what to time; "+plainTLC+" is TLC without tlacover")
	flag.Parse()
	p.engines = strings.Split(*engines, ",")
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if err := p.run(ctx); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func (p plan) run(ctx context.Context) error {
	selected, err := regexp.Compile(p.pattern)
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
	for _, m := range models(p.corpus, p.large) {
		if !selected.MatchString(m.name) || p.pattern == "" && slices.Contains(longest, m.name) {
			continue
		}
		b := &benchmark{ctx: ctx, model: m, engines: p.engines, dir: dir, command: command, cover: filepath.Join(dir, m.name+".cover")}
		b.runs = (p.runs + m.runs - 1) / m.runs
		err := b.measureCover()
		if err == nil && m.name == "vr-3-3-2" {
			err = b.measureEvaluator()
		}
		if err == nil && m.replay != "" && p.replays {
			err = b.measureReplay()
		}
		if err != nil {
			return fmt.Errorf("%s: %w", m.name, err)
		}
	}
	return nil
}

type benchmark struct {
	ctx context.Context
	model
	engines             []string
	dir, command, cover string
	edges               float64
}

// median is NaN for what was not measured.
func median(samples []float64) float64 {
	if len(samples) == 0 {
		return math.NaN()
	}
	sorted := slices.Sorted(slices.Values(samples))
	return (sorted[len(sorted)/2] + sorted[(len(sorted)-1)/2]) / 2
}
