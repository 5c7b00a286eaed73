package main

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/spec/config"
	"github.com/tlacover/tlacover/go/internal/spec/source"
	"github.com/tlacover/tlacover/go/internal/spec/tlc"
)

var temporalProperty = regexp.MustCompile(`PROPERT(Y|IES)\s+\w+`)

// tlacover runs the command in a process of its own, whose memory leaves out the JVM's.
func (b *benchmark) tlacover(args ...string) (seconds, peakBytes float64, err error) {
	start := time.Now()
	_, peakBytes, err = runWatchingMemory(exec.CommandContext(b.ctx, b.command, args...))
	return time.Since(start).Seconds(), peakBytes, err
}

// dropTemporalProperty writes the spec's own config without it.
func (b *benchmark) dropTemporalProperty() error {
	text, err := os.ReadFile(strings.TrimSuffix(b.spec, ".tla") + ".cfg")
	if err != nil {
		return err
	}
	b.config = filepath.Join(b.dir, b.name+".cfg")
	return os.WriteFile(b.config, temporalProperty.ReplaceAll(text, nil), 0o644)
}

func (b *benchmark) measureCover() error {
	if b.config == "" {
		if err := b.dropTemporalProperty(); err != nil {
			return err
		}
	}
	sources, err := source.Read(source.Names{Spec: b.spec, Config: b.config}, config.TLC17)
	if err != nil {
		return err
	}
	quiet := progress.New(io.Discard)
	defer quiet.Stop()
	var plain []float64
	times, peaks := map[string][]float64{}, map[string][]float64{}
	for range b.runs {
		start := time.Now()
		if slices.Contains(b.engines, plainTLC) {
			if err := tlc.CheckPlain(b.ctx, sources, tlc.Options{Workers: workers}, quiet); err != nil {
				return err
			}
			plain = append(plain, time.Since(start).Seconds())
		}
		for _, engine := range b.ownEngines() {
			seconds, bytes, err := b.tlacover("cover", b.spec, "--config", b.config, "--engine", engine,
				"--workers", strconv.Itoa(workers), "--max-states", "200000000", "--force", "-o", b.cover)
			if err != nil {
				return err
			}
			times[engine], peaks[engine] = append(times[engine], seconds), append(peaks[engine], bytes)
		}
	}
	verify, verifyPeak, err := b.tlacover("verify", b.cover)
	if err != nil {
		return err
	}
	header, solver, err := b.measureSolver()
	if err != nil {
		return err
	}
	info, err := os.Stat(b.cover)
	if err != nil {
		return err
	}
	b.edges = float64(header.Edges)
	fmt.Printf("%s: %d states, %d edges, %d paths, %d steps; %d runs\n", b.name, header.States, header.Edges, header.Paths, header.Steps, b.runs)
	fmt.Printf("  plain TLC  %8.2f s\n", median(plain))
	for _, engine := range b.ownEngines() {
		seconds, bytes := median(times[engine]), median(peaks[engine])
		fmt.Printf("  %-10s %8.2f s  %.2f x TLC's speed  %.2f us an edge  %.0f MB  %.1f bytes an edge\n",
			engine, seconds, median(plain)/seconds, seconds/b.edges*1e6, bytes/1e6, bytes/b.edges)
	}
	fmt.Printf("  solver     %8.2f s  %.1f%% of TLC  %.2f us an edge\n", solver, 100*solver/median(plain), solver/b.edges*1e6)
	fmt.Printf("  verify     %8.2f s  %.0f MB\n", verify, verifyPeak/1e6)
	fmt.Printf("  file       %8.2f MB %.2f bytes an edge\n", float64(info.Size())/1e6, float64(info.Size())/b.edges)
	return nil
}

func (b *benchmark) ownEngines() []string {
	return slices.DeleteFunc(slices.Clone(b.engines), func(engine string) bool { return engine == plainTLC })
}

// measureSolver times the flow and the cutting of it into paths.
func (b *benchmark) measureSolver() (coverfile.Header, float64, error) {
	file, err := coverfile.Open(b.cover)
	if err != nil {
		return coverfile.Header{}, 0, err
	}
	defer file.Close()
	g, err := file.Graph()
	if err != nil {
		return coverfile.Header{}, 0, err
	}
	var seconds []float64
	for range b.runs {
		start := time.Now()
		solved, err := cover.Solve(b.ctx, g.Graph)
		if err != nil {
			return coverfile.Header{}, 0, err
		}
		for range solved.Paths() {
		}
		seconds = append(seconds, time.Since(start).Seconds())
	}
	return file.Header, median(seconds), nil
}
