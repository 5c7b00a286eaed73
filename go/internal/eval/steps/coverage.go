package steps

import (
	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/machine"
)

// Cover adds a step that has been taken, and the state that it leads to. An initial state has no source, and the label None.
// It must be called within Try, and leaves the target as the current state.
func (s *Stepper) Cover(c machine.Coverage, source []V, label V, target []V) {
	if label != heap.None {
		words := s.Words(label)
		s.Load(source)
		goal := machine.Goal{Action: words[0].Small(), Parameters: words[1:], Next: target[:len(s.Spec.Tree.Variables)], TriesAllBranches: true}
		s.Seek(goal, func(V) bool {
			s.CoverStep(c)
			return true
		})
	}
	s.Load(target)
	s.CoverState(c)
}
