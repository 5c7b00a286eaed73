package eval_test

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/machine"
)

func TestAMoveHasJustTheStepsThroughItsBranch(t *testing.T) {
	ofBranches := 0
	for _, name := range covers {
		_, text := openCover(t, name)
		spec := parse(t, text)
		m := must[*machine.Machine](t)(machine.New(spec, heap.NewStore(spec.Texts, spec.KeysFirst), machine.Options{}))
		var states [][]heap.V
		keep := func() {
			if len(states) < 30 && !slices.ContainsFunc(states, func(s []heap.V) bool { return slices.Equal(s, m.Next()) }) {
				states = append(states, slices.Clone(m.Next()))
			}
		}
		m.Initial(func() bool { keep(); return true })
		moves := m.Moves()
		for i := 0; i < len(states); i++ {
			m.Load(states[i])
			for _, move := range moves {
				want := map[string]bool{}
				m.Seek(machine.Goal{Action: move.Action, TriesAllBranches: true}, func(label heap.V) bool {
					if keep(); move.Branch == machine.NoBranch || slices.Contains(m.Through(), move.Branch) {
						want[fmt.Sprint(label, m.Next())] = true
					}
					return true
				})
				for _, isGauged := range []bool{false, true} {
					got := map[string]bool{}
					err := m.Guard(func() {
						m.SeekMove(move, isGauged, func(label heap.V) bool {
							got[fmt.Sprint(label, m.Next())] = true
							return true
						})
					})
					// A branch may have no value where one before it holds.
					if err != nil && move.Branch != machine.NoBranch && machine.AsError(err).Kind == machine.Undefined {
						t.Log(err)
					} else if err != nil || !maps.Equal(got, want) {
						t.Errorf("%s, %s, branch %d: got %d steps, want %d; %v", name, spec.Actions[move.Action].Name, move.Branch, len(got), len(want), err)
					}
				}
				if move.Branch != machine.NoBranch {
					ofBranches += len(want)
				}
			}
		}
	}
	if ofBranches == 0 {
		t.Error("no move of a branch had a step")
	}
}
