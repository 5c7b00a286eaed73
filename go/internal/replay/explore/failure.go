package explore

import (
	"fmt"
	"math"
	"time"

	"github.com/tlacover/tlacover/go/internal/replay/blame"
	"github.com/tlacover/tlacover/go/internal/replay/report"
	"github.com/tlacover/tlacover/go/internal/replay/walk"
)

// explain retries and shrinks a fault on a trace, for up to some time.
func (m *model) explain(f *walk.Fault, run string, limit time.Duration) *report.Report {
	culprit := "The code is at fault: the spec's invariants hold in all the states before this step.\n"
	if f.IsOfSpec() {
		culprit, m.subject.CheckEnd = "The spec is at fault, and the code follows it all the way.\n", m.checkNext
	}
	where := fmt.Sprintf("step %d of %s", f.Trace.Len(), run)
	finding := blame.Explain(blame.Case{Subject: m.subject, Fault: f, Where: where, MaxTime: limit, MaxAttempts: math.MaxInt})
	// A search that has met its limit is no proof against the code.
	if finding.Remark == "" {
		finding.Explanation = culprit + finding.Explanation
	}
	r := report.New(m.subject, finding)
	r.IsWholeTest = true
	return r
}
