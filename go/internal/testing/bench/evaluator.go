package main

import (
	"fmt"
	"math"
	"runtime"
	"time"

	"github.com/tlacover/tlacover/go/internal/eval"
	"github.com/tlacover/tlacover/go/internal/eval/tree"
	"github.com/tlacover/tlacover/go/internal/format/coverfile"
)

// measureEvaluator explores the cover's tree on one core and on all.
func (b *benchmark) measureEvaluator() error {
	file, err := coverfile.Open(b.cover)
	if err != nil {
		return err
	}
	defer file.Close()
	text, err := file.ReadTree()
	if err != nil {
		return err
	}
	parsed, err := tree.Parse(text)
	if err != nil {
		return err
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	times := map[int][]float64{}
	for range 2*b.runs + 1 {
		for _, cores := range []int{1, workers} {
			runtime.GOMAXPROCS(cores)
			runtime.GC()
			start := time.Now()
			if _, err := eval.Explore(b.ctx, parsed, eval.Options{Workers: cores, MaxStates: math.MaxInt32}); err != nil {
				return err
			}
			times[cores] = append(times[cores], time.Since(start).Seconds())
		}
	}
	one, all := median(times[1]), median(times[workers])
	fmt.Printf("  evaluator  %8.2f s on one core, %.2f s on %d: %.2f x\n", one, all, workers, one/all)
	return nil
}
