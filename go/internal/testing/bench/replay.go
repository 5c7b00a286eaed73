package main

import (
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
)

// maxJSONEdges keeps the baseline, which holds all its steps in memory, off the largest model.
const maxJSONEdges = 2e6

var (
	benchmarkLine = regexp.MustCompile(`(?m)^BenchmarkReplay/(\w+-\d)\S*\s+\d+\s+([\d.]+) ns/op`)
	profileShare  = regexp.MustCompile(`accounting for \S+, ([\d.]+)% of`)
)

// measureReplay runs a package's BenchmarkReplay. Its parts are named by method and cores.
func (b *benchmark) measureReplay() error {
	binary := filepath.Join(b.dir, "replay.test")
	if output, err := exec.CommandContext(b.ctx, "go", "test", "-c", "-o", binary, b.replay).CombinedOutput(); err != nil {
		return fmt.Errorf("%w\n%s", err, output)
	}
	environment := append(os.Environ(), "TLACOVER_COVER="+b.cover)
	if b.replay == "./go/runner" && b.edges < maxJSONEdges {
		path := filepath.Join(b.dir, "cover.json")
		if err := b.exportJSON(path); err != nil {
			return err
		}
		environment = append(environment, "TLACOVER_JSON="+path)
	}
	run := func(cores int, pattern string, flags ...string) ([]byte, float64, error) {
		command := exec.CommandContext(b.ctx, binary, append(flags, "-test.run=^$", "-test.benchtime=1x", "-test.timeout=0",
			"-test.cpu="+strconv.Itoa(cores), "-test.bench=BenchmarkReplay/"+pattern)...)
		command.Dir, command.Env = b.replay, environment
		return runWatchingMemory(command)
	}

	times, peak := map[string][]float64{}, 0.0
	// A replay is short beside TLC, and so at the mercy of noise.
	for range 2*b.runs - 1 {
		for cores := 1; cores <= workers; cores++ {
			output, bytes, err := run(cores, fmt.Sprintf("-%d$", cores))
			if err != nil {
				return err
			}
			peak = bytes
			for _, match := range benchmarkLine.FindAllStringSubmatch(string(output), -1) {
				nanoseconds, _ := strconv.ParseFloat(match[2], 64)
				times[match[1]] = append(times[match[1]], nanoseconds/1e9)
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(times)) {
		fmt.Printf("  replay %-9s %7.2f s  %.2f x reset-1\n", name, median(times[name]), median(times[name])/median(times["reset-1"]))
	}
	fmt.Printf("  replay memory %6.0f MB with reset-%d\n", peak/1e6, workers)
	if b.replay != "./gms" {
		return nil
	}
	profile := filepath.Join(b.dir, "cpu.profile")
	if _, _, err := run(1, "reset-1$", "-test.cpuprofile="+profile); err != nil {
		return err
	}
	return b.printRunnerShare(binary, profile)
}

func (b *benchmark) exportJSON(path string) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	defer file.Close()
	export := exec.CommandContext(b.ctx, b.command, "export", b.cover, "--format", "json")
	export.Stdout, export.Stderr = file, os.Stderr
	return export.Run()
}

// printRunnerShare counts the samples in the runner and the bindings that are not within the driver.
func (b *benchmark) printRunnerShare(binary, profile string) error {
	output, err := exec.CommandContext(b.ctx, "go", "tool", "pprof", "-top", "-nodefraction=0",
		`-focus=tlacover/go/(runner\.|internal/replay)`, `-ignore=\(\*driver\)`, binary, profile).CombinedOutput()
	match := profileShare.FindSubmatch(output)
	if err != nil || match == nil {
		return fmt.Errorf("go tool pprof: %v\n%s", err, output)
	}
	fmt.Printf("  the runner's share of reset-1: %s%%\n", match[1])
	return nil
}
