package runner_test

import (
	"encoding/json"
	"fmt"
	"os"
	"reflect"
	"testing"

	"github.com/tlacover/tlacover/go/runner"
	"github.com/tlacover/tlacover/go/runner/internal/pigeons"
)

// BenchmarkReplay loads and replays the cover of Pigeons that TLACOVER_COVER names,
// and its export in TLACOVER_JSON. go/internal/testing/bench runs it.
func BenchmarkReplay(b *testing.B) {
	if os.Getenv("TLACOVER_COVER") == "" {
		b.Skip("TLACOVER_COVER is not set")
	}
	for _, workers := range []int{1, 2} {
		b.Run(fmt.Sprint("reset-", workers), func(b *testing.B) {
			for b.Loop() {
				if _, err := pigeons.Replay(loft{}.make, runner.Workers(workers)); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
	if path := os.Getenv("TLACOVER_JSON"); path != "" {
		b.Run("thesis-1", func(b *testing.B) {
			for b.Loop() {
				if err := replayJSON(path, &untypedLoft{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// BenchmarkShard loads and replays the part of that cover that TEST_SHARD_INDEX and TEST_TOTAL_SHARDS name.
func BenchmarkShard(b *testing.B) {
	if os.Getenv("TLACOVER_COVER") == "" {
		b.Skip("TLACOVER_COVER is not set")
	}
	for b.Loop() {
		pigeons.Run(b, loft{}.make)
	}
}

// The rest is the thesis's way, written from its description: JSON, an untyped driver and reflect.DeepEqual.

type untypedDriver interface {
	Reset(initial pigeons.State)
	State() any
	PerformAction(id int, args []any) error
}

type untypedLoft struct{ loft }

func (l *untypedLoft) Reset(initial pigeons.State) {
	l.loft.Reset(pigeons.State{Count: make([]int, len(initial.Count))})
}

func (l *untypedLoft) State() any { return l.loft.State() }

func (l *untypedLoft) PerformAction(_ int, args []any) error { return l.Place(int(args[0].(float64))) }

func replayJSON(path string, driver untypedDriver) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	var cover struct {
		States     []pigeons.State
		Executions [][]any
	}
	if err := json.Unmarshal(text, &cover); err != nil {
		return err
	}
	for _, execution := range cover.Executions {
		for i := 0; i < len(execution); i += 2 {
			want := cover.States[int(execution[i].(float64))]
			if i == 0 {
				driver.Reset(want)
			} else if action := execution[i-1].([]any); driver.PerformAction(int(action[0].(float64)), action[1:]) != nil {
				return fmt.Errorf("%v failed", action)
			}
			if !reflect.DeepEqual(driver.State(), want) {
				return fmt.Errorf("got %v, want %v", driver.State(), want)
			}
		}
	}
	return nil
}
