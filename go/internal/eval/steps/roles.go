package steps

import (
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/eval/tree"
	"github.com/tlacover/tlacover/go/internal/model/graph"
)

// A roleTest tells the steps that have a role.
type roleTest struct {
	role graph.Role
	// definition is nil if the mark names an action.
	definition *machine.Formula
	// These are by action. All the steps of one that isWhole have the role.
	concerns, isWhole []bool
}

// HasInternalSteps reports whether a call or an event may stand for more steps than its own.
func (s *Spec) HasInternalSteps() bool { return len(s.Tree.Internal) > 0 }

// MayHaveRole reports whether an action can have steps of that role, for a search to leave out the others.
func (s *Stepper) MayHaveRole(action int, role graph.Role) bool {
	return slices.ContainsFunc(s.roleTests(), func(t roleTest) bool { return t.role == role && t.concerns[action] })
}

// Role returns that of the step in progress, which has this label. It evaluates. A step that both flags mark is the environment's.
func (s *Stepper) Role(label V) graph.Role {
	for _, test := range s.roleTests() {
		if action := s.Words(label)[0].Small(); test.concerns[action] && (test.isWhole[action] || s.FirstFalse([]*machine.Formula{test.definition}) == nil) {
			return test.role
		}
	}
	return graph.Called
}

func (s *Stepper) roleTests() []roleTest {
	if s.roles == nil {
		s.roles = slices.Concat(s.compileMarks(s.Tree.Environment, graph.Environment), s.compileMarks(s.Tree.Internal, graph.Internal))
	}
	return s.roles
}

func (s *Stepper) compileMarks(marks []tree.Mark, role graph.Role) (tests []roleTest) {
	for _, mark := range marks {
		test := roleTest{role: role}
		for _, action := range s.Tree.Actions {
			test.concerns = append(test.concerns, s.Tree.Concerns(mark, action, s.Spec.Actions))
			test.isWhole = append(test.isWhole, s.Tree.IsWhollyMarked(action, []tree.Mark{mark}, s.Spec.Actions))
		}
		if mark.Symbol != 0 {
			test.definition = s.Definition(mark.Symbol)
		}
		tests = append(tests, test)
	}
	return tests
}
