package options

import (
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
	"github.com/tlacover/tlacover/go/internal/testing/options/desk"
	"github.com/tlacover/tlacover/go/runner"
)

// withNobody gives holder a value that the bindings' int cannot hold.
var withNobody = []string{
	`holder \in {0} \cup Clients`, `holder \subseteq Clients`, "holder = 0", "holder = {}", "holder' = 0", "holder' = {}",
	"holder' = client", "holder' = {client}", "holder = client", "holder = {client}",
}

func TestBindingsFitACoverWhoseValuesTheyHold(t *testing.T) {
	coverWith := func(replacements ...string) runner.Option {
		return runner.CoverFile(clitest.Cover(t, editedDesk(t, "CONSTRAINT Bounded", replacements...), deskFlags...))
	}
	wider := coverWith(`grants \in Nat`, `grants \in Nat \cup {x \in BOOLEAN : FALSE}`)
	if result, err := desk.Replay(driver{}.make, wider); err != nil || result.Steps < edges {
		t.Errorf("got %v after %d steps", err, result.Steps)
	}
	mustRefuse(t, "they type the variable holder differently, and the bindings cannot hold {}", coverWith(withNobody...))
}

func TestAnOmittedVariableMayHaveAnyValue(t *testing.T) {
	prepared := prepareDesk(t, "", withNobody...)
	_, report := explore(t, driver{}, prepared)
	clitest.Contains(t, report, "their type for holder cannot hold {}")
	if _, report := explore(t, driver{}, prepared, runner.Omit(desk.VarHolder), runner.Steps(1000)); report != "" {
		t.Error(report)
	}
}
