package runner

import (
	"flag"
)

// These are flags, not variables of the environment, so that none is left set by mistake.
var (
	stepsFlag  = flag.String("tlacover.steps", "", "replay only these `steps` of the cover, as a failure's report gives them")
	traceFlag  = flag.String("tlacover.trace", "", "replay the trace in this `file` in place of the cover")
	outputFlag = flag.String("tlacover.output", "", "save a failure's trace and page in this `folder`")

	seedFlag     = flag.String("tlacover.seed", "", "explore under this `number`, in place of the test's seed")
	durationFlag = flag.Duration("tlacover.duration", 0, "explore for so long, in place of the test's number of steps")
)

// applyFlags puts a trace that the flags name in the place of the cover, unless the test has its own.
func (s *settings) applyFlags() {
	if s.Trace == "" && (*traceFlag != "" || *stepsFlag != "") {
		s.Trace, s.Steps, s.IsByFlag = *traceFlag, *stepsFlag, true
	}
}
