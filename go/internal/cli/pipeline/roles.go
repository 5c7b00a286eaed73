package pipeline

import (
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/tree"
	"github.com/tlacover/tlacover/go/internal/format/prepared"
)

// markActions notes --internal and --environment in a schema, and takes the method from each action that they mark wholly.
func markActions(spec *prepared.Spec) error {
	t, err := tree.Parse(spec.Tree)
	if err != nil {
		return err
	}
	marks := slices.Concat(t.Internal, t.Environment)
	if len(marks) == 0 {
		return nil
	}
	spec.Schema.Internal, spec.Schema.Environment = namesOf(t.Internal), namesOf(t.Environment)
	for i, index := range spec.Actions {
		spec.Schema.Actions[i].HasNoMethod = t.IsWhollyMarked(t.Actions[index], marks)
	}
	return nil
}

func namesOf(marks []tree.Mark) (names []string) {
	for _, mark := range marks {
		names = append(names, mark.Name)
	}
	return names
}
