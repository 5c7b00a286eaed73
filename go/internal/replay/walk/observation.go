package walk

import (
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/tla"
)

// An observation is all that a driver has shown of one call.
type observation struct {
	// step is one that the call may take. It gives the call, and whether that is the environment's.
	step      trace.Step
	mayRefuse bool
	// choice picks among the outcomes of an environment's step, unless it is anyChoice.
	choice    int
	isRefused bool
	result    tla.Value
	// state has no value for a variable that is not compared.
	state []tla.Value
}

const anyChoice = -1
