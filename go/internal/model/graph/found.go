package graph

import "github.com/tlacover/tlacover/go/internal/model/values"

// Found is a graph as an explorer has found it, before it is numbered canonically.
type Found struct {
	Values *values.Interner
	// Constants has Absent for one that is infinite or huge.
	Constants []values.Ref
	// Variables holds the states in the order of their numbers. The first so many are the Initial ones.
	Variables []values.Ref
	Initial   int
	Lanes     []Lane
}

// A Lane is the edges that one worker has found.
type Lane struct {
	// Labels have each pick as the sequence of the values that it took.
	Labels []Label
	// A batch is varints. For each of some states, it has the state's number, then label + 1 and target for each edge, then 0.
	Batches [][]byte
	// Dropped is varints too: a state and an index in DroppedLabels for each step that leaves the constraints.
	Dropped       []byte
	DroppedLabels []Label
}

// A Walk is some states with the steps between them, apart from any graph. Its constants and labels are as in Found.
type Walk struct {
	Values    *values.Interner
	Constants []values.Ref
	States    [][]values.Ref
	Labels    []Label
}
