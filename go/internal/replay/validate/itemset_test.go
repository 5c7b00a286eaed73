package validate

import (
	"math/rand/v2"
	"testing"

	"github.com/tlacover/tlacover/go/internal/format/events"
)

func TestItemSetsAgreeWithCounts(t *testing.T) {
	const ids = 6
	type version struct {
		set    *itemSet
		counts [ids]int
	}
	dice, versions := rand.New(rand.NewPCG(1, 0)), []version{{}}
	for range 300 {
		v := versions[len(versions)-1-dice.IntN(min(len(versions), 3))]
		if v.set != nil && dice.IntN(2) == 0 {
			e := v.set.at(dice.IntN(v.set.len()))
			v.set = v.set.without(e)
			v.counts[e.id-1]--
		} else {
			id := 1 + dice.IntN(ids)
			v.set = v.set.with(&item{Event: &events.Event{Timing: events.Unfinished}, id: id})
			v.counts[id-1]++
		}
		versions = append(versions, v)
		for _, other := range versions {
			want := true
			for i, count := range other.counts {
				want = want && v.counts[i] >= count
			}
			if got := v.set.includes(other.set); got != want {
				t.Fatalf("%v includes %v: got %t", v.counts, other.counts, got)
			}
		}
	}
}
