package steps

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/values"
)

// A Sample is some states and labels of a model, from which types can be inferred. They form no walk.
type Sample struct {
	graph.Walk
	// Targets has, for each label, the index of a state that it leads to.
	Targets []int
}

// Sample takes the same random steps each time. What cannot be evaluated is left out,
// since a trace may give the value that an \E over an infinite set lacks. Exploration reports it.
func (s *Stepper) Sample() (*Sample, error) {
	const tries, depth, maxInitial = 4000, 100, 1000
	out, dice := s.NewExporter(), rand.New(rand.NewPCG(1, 1))
	sample := &Sample{Walk: graph.Walk{Values: out.To}}
	add := func(label V) []V {
		state := s.AppendNext(nil)
		sample.States = append(sample.States, out.ExportAll(state))
		if label != heap.None {
			words := s.Words(label)
			sample.Labels = append(sample.Labels, graph.Label{Action: words[0].Small(), Parameters: out.ExportAll(words[1:])})
			sample.Targets = append(sample.Targets, len(sample.States)-1)
		}
		return state
	}
	var initial [][]V
	s.Guard(func() {
		s.Seek(machine.Goal{Action: machine.InitialState}, func(label V) bool {
			initial = append(initial, add(label))
			return len(initial) < maxInitial
		})
	})
	s.Shuffle = dice.IntN
	defer func() { s.Shuffle = nil }()
	var state []V
	isBroken := make([]bool, len(s.Spec.Tree.Actions))
	for try := 0; try < tries && len(initial) > 0 && slices.Contains(isBroken, false); try++ {
		if try%(depth*len(isBroken)/4+depth) == 0 {
			state = initial[dice.IntN(len(initial))]
		}
		action := dice.IntN(len(isBroken))
		isBroken[action] = isBroken[action] || nil != s.Guard(func() {
			s.Load(state)
			s.Seek(machine.Goal{Action: action}, func(label V) bool {
				state = add(label)
				return false
			})
		})
	}
	err := s.Try(func(e *Stepper) {
		sample.Constants = nil
		for _, symbol := range s.Spec.Tree.Constants {
			r := values.Absent
			if v := e.Constant(symbol); v != heap.None {
				r = out.Export(v)
			}
			sample.Constants = append(sample.Constants, r)
		}
	})
	return sample, cmp.Or(err, out.Err())
}
