package validation

import (
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
)

const vote, entry = `{"type": "vote", "term": 1}`, `{"type": "entry", "term": 1, "size": 2}`

func TestARejectionExplainsTheEventsOwnCall(t *testing.T) {
	inbound := prepare(t, clitest.Spec("Inbound"))
	stays := func(variables ...string) (changes []string) {
		for _, variable := range variables {
			changes = append(changes, change(variable, "Unchanged", "", ""))
		}
		return changes
	}
	for _, c := range []struct{ line, want, never string }{
		{event("Receive", vote, stays("vote")...), "in OnVote", "OnEntry"},
		{event("Receive", vote, stays("net", "term", "vote", "size", "leader")...), "in OnVote", "OnEntry"},
		{event("Receive", entry), "in OnEntry", "OnVote"},
		{event("Receive", `{"type": "vote", "term": 9}`), "offers no such step", "this is false"},
		{event("Forward", vote), "where i = 2", "where term"},
		{event("Forward", entry), "where term = 1", "where i = 2"},
	} {
		outcome := validate(t, inbound, c.line)
		if mustFail(t, outcome, "a:1: no behaviour", c.want); strings.Contains(outcome.Stderr, c.never) {
			t.Errorf("%s cites %s:\n%s", c.line, c.never, outcome.Stderr)
		}
	}
}

func TestAValueOfAnotherKindIsNoFaultOfTheSpec(t *testing.T) {
	inbound := prepare(t, clitest.Spec("Inbound"))
	leader := func(value string) string { return change("leader", "Update", "", value) }
	mustAccept(t, validate(t, inbound, "{"+leader("2")+"}\n{"+leader(`"none"`)+"}\n{"+leader("1")+"}"))
	for _, line := range []string{event("Resign", "", leader("2")), event("Elect", "", leader(`"none"`))} {
		mustFail(t, validate(t, inbound, line), "a:1: no behaviour", "this is false")
	}
}

func TestAnOptionalPickIsItsValueOrAList(t *testing.T) {
	inbound := prepare(t, clitest.Spec("Inbound"))
	size := func(value string) string { return change("size", "Update", "", value) }
	for _, c := range [][2]string{{"[1]", "1"}, {"[[1]]", "1"}, {"[1, 2]", "2"}, {"[[]]", "0"}, {"[]", "0"}, {"[]", "7"}} {
		mustAccept(t, validate(t, inbound, event("Batch", c[0], size(c[1]))))
	}
	for _, c := range [][2]string{{"[1]", "7"}, {"[[]]", "7"}, {"[2]", "1"}} {
		mustFail(t, validate(t, inbound, event("Batch", c[0], size(c[1]))), "a:1: no behaviour")
	}
}
