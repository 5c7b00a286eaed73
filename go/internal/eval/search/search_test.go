package search

import (
	"maps"
	"testing"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
)

type builder struct{ *heap.Heap }

func newBuilder() builder { return builder{heap.NewStore([]string{"term"}, false).NewHeap()} }

func (b builder) record(term int) V {
	return b.Make(heap.Function, b.Make(heap.Set, b.Text("term", false)), heap.SmallInt(term))
}

// logs has one sequence of records for each process.
func (b builder) logs(terms ...[]int) V {
	var logs []V
	for _, own := range terms {
		var log []V
		for _, term := range own {
			log = append(log, b.record(term))
		}
		logs = append(logs, b.Make(heap.Sequence, log...))
	}
	return b.Make(heap.Sequence, logs...)
}

func TestTraitsTellAForkFromAPrefixButNotWhoseItIs(t *testing.T) {
	b := newBuilder()
	reader := traitReader{Heap: b.Heap, projections: map[V][]projection{}}
	traitsOf := func(terms ...[]int) map[uint64]bool {
		found := map[uint64]bool{}
		reader.read(0, b.logs(terms...), func(trait uint64) { found[trait] = true })
		return found
	}
	fork := traitsOf([]int{1, 2}, []int{1, 3}, []int{1})
	if !maps.Equal(fork, traitsOf([]int{4}, []int{4, 9}, []int{4, 5})) {
		t.Error("other terms or another order of the processes give other traits")
	}
	if maps.Equal(fork, traitsOf([]int{1, 2}, []int{1, 2}, []int{1})) {
		t.Error("a fork has the traits of a prefix")
	}
	if maps.Equal(traitsOf([]int{1, 1}, []int{3}), traitsOf([]int{1, 2}, []int{3})) {
		t.Error("a fork over two terms has the traits of one over one")
	}
}

func TestOnlyWhatAWalkHasNotSeenIsNews(t *testing.T) {
	b := newBuilder()
	bag := func(term, copies int) V {
		return b.Make(heap.Function, b.Make(heap.Set, b.record(term)), heap.SmallInt(copies))
	}
	none, one := []int{}, []int{1}
	f, state := facts{b.Heap, map[uint64]bool{}}, []V{b.EmptySequence, b.logs(none, none)}
	for _, step := range []struct {
		name      string
		bag, logs V
		isNews    bool
	}{
		{"a message", bag(1, 1), b.logs(none, none), true},
		{"its copy", bag(1, 2), b.logs(none, none), false},
		{"their loss", b.EmptySequence, b.logs(none, none), false},
		{"the same message", bag(1, 1), b.logs(none, none), false},
		{"an entry", bag(1, 1), b.logs(one, none), true},
		{"its loss", bag(1, 1), b.logs(none, none), false},
		{"the entry at another process", bag(1, 1), b.logs(none, one), true},
		{"another message", bag(2, 1), b.logs(none, one), true},
	} {
		next := []V{step.bag, step.logs}
		if got := f.hasNews(state, next); got != step.isNews {
			t.Errorf("%s: got %v", step.name, got)
		}
		f.learn(state, next)
		state = next
	}
}
