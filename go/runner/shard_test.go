package runner_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/runner"
	"github.com/tlacover/tlacover/go/runner/internal/pigeons"
)

const (
	// With so many shards, each reads only its own part of a cover of version 2.
	manyShards   = 7
	pigeonsEdges = 1260
)

var storedPigeons = []string{"../../testdata/v1/Pigeons.cover", "../../testdata/v2/Pigeons.cover"}

func becomeShard(t *testing.T, index, count int) {
	t.Setenv("TEST_SHARD_INDEX", strconv.Itoa(index))
	t.Setenv("TEST_TOTAL_SHARDS", strconv.Itoa(count))
}

// printedBy returns what a job writes to a standard stream.
func printedBy(t *testing.T, stream **os.File, job func()) string {
	file, err := os.Create(filepath.Join(t.TempDir(), "printed"))
	if err != nil {
		t.Fatal(err)
	}
	defer func(original *os.File) { *stream = original }(*stream)
	*stream = file
	job()
	text, err := os.ReadFile(file.Name())
	if err = errors.Join(err, file.Close()); err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestShardsTakeEveryEdgeAndCountTheirOwn(t *testing.T) {
	for _, path := range storedPigeons {
		all := map[string]bool{}
		for index := range manyShards {
			becomeShard(t, index, manyShards)
			own, paths, steps := map[string]bool{}, 0, 0
			driver := loft{afterReset: func(*loft) { paths++ }, afterPlace: func(l *loft, box int) error {
				edge := fmt.Sprint(l.state, box)
				own[edge], all[edge] = true, true
				steps++
				return nil
			}}
			summary := printedBy(t, &os.Stdout, func() { pigeons.Run(t, driver.make, runner.CoverFile(path), runner.Workers(1)) })
			mustContain(t, summary, fmt.Sprintf("replayed %d of %d edges in %d paths and %d steps", len(own), pigeonsEdges, paths, steps))
		}
		if len(all) != pigeonsEdges {
			t.Errorf("the shards of %s took %d edges", path, len(all))
		}
	}
}

func TestAShardReportsAFailureAsTheWholeTestDoes(t *testing.T) {
	setFlag(t, "tlacover.output", t.TempDir())
	lateBug := loft{afterPlace: func(l *loft, _ int) error {
		if slices.Equal(l.state.Count, []int{0, 0, 1, 0, 4}) {
			l.state.Placed++
		}
		return nil
	}}
	report := func(driver loft) string {
		// The saved files get new names each time.
		text, _, _ := strings.Cut(runPigeons(t, driver, runner.CoverFile(storedPigeons[1]), runner.Workers(1)), "The trace, and a page")
		return text
	}
	for _, driver := range []loft{dropsSecondBird, lateBug} {
		becomeShard(t, 0, 1)
		want := report(driver)
		mustContain(t, want, "-tlacover.steps=")
		var got, notices string
		for index := 0; index < manyShards && got == ""; index++ {
			becomeShard(t, index, manyShards)
			notices = printedBy(t, &os.Stderr, func() { got = report(driver) })
		}
		if got != want || !strings.Contains(notices, "reading the whole graph") {
			t.Errorf("got %s%s\nwant %s", notices, got, want)
		}
	}
}

func TestAShardsClonesAreChecked(t *testing.T) {
	becomeShard(t, 3, manyShards)
	summary := printedBy(t, &os.Stdout, func() { pigeons.Run(t, cloningLoft{}.make, runner.CoverFile(storedPigeons[1])) })
	mustContain(t, summary, "clones spared")

	setFlag(t, "tlacover.output", t.TempDir())
	r, done := &recorder{TB: t}, make(chan struct{})
	go func() {
		defer close(done)
		pigeons.Run(r, cloningLoft{shallow: true}.make, runner.CoverFile(storedPigeons[1]))
	}()
	<-done
	mustContain(t, r.ending, "Clone must copy")
}

// A steeredLoft is for a cover in which boxes 0 and 1 have one label.
type steeredLoft struct {
	loft
	target *pigeons.State
}

func (l *steeredLoft) Steer(target pigeons.State) { l.target = &target }

func (l *steeredLoft) Place(box int) error {
	if (l.target != nil) != (box == 0) {
		return errors.New("the wrong step is steered")
	}
	if box == 0 && l.target.Count[1] > l.state.Count[1] {
		box = 1
	}
	l.target = nil
	return l.loft.Place(box)
}

func ambiguousPigeons(t *testing.T) string {
	stored, err := coverfile.Open(storedPigeons[0])
	if err != nil {
		t.Fatal(err)
	}
	g, err := stored.Graph()
	if err = errors.Join(err, stored.Close()); err != nil {
		t.Fatal(err)
	}
	for edge, label := range g.EdgeLabel {
		if label == 1 {
			g.EdgeLabel[edge] = 0
		}
	}
	solved, solveErr := cover.Solve(t.Context(), g.Graph)
	out, err := os.Create(filepath.Join(t.TempDir(), "Pigeons.cover"))
	if err = errors.Join(solveErr, err); err != nil {
		t.Fatal(err)
	}
	_, err = coverfile.WriteGraph(t.Context(), out, stored.Model, g).Finish(solved)
	if err = errors.Join(err, out.Close()); err != nil {
		t.Fatal(err)
	}
	return out.Name()
}

func TestAShardSteersAStepWhoseTwinIsInAnotherShard(t *testing.T) {
	path := ambiguousPigeons(t)
	for index := range manyShards {
		becomeShard(t, index, manyShards)
		summary := printedBy(t, &os.Stdout, func() {
			pigeons.Run(t, func(pigeons.Constants) *steeredLoft { return &steeredLoft{} }, runner.CoverFile(path))
		})
		mustContain(t, summary, "replayed")
	}
}
