package validation

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
)

func relay(t *testing.T) string {
	return prepare(t, clitest.Spec("Relay"), "--internal=Move", "--environment=Arrive", "--result=reply")
}

func stage(job, value string) string { return change("stage", "Update", job, value) }

func before(changes ...string) string { return `"before": {` + strings.Join(changes, ", ") + "}" }

func TestAnEventStandsForInternalStepsToo(t *testing.T) {
	spec := relay(t)
	mustAccept(t, validate(t, spec, event("Submit", "3")), "internal steps that no event names: 0", "actions that no event names: Collect;")
	mustAccept(t, validate(t, spec, event("Submit", "3")+event("Collect", "3", reply("1"))), "internal steps that no event names: 3")
	mustAccept(t, validate(t, spec, event("Submit", "3")+event("Move", "3")+event("Collect", "3")), "internal steps that no event names: 2")
	// The state is compared after the last step, and the result is that of the event's own.
	mustAccept(t, validate(t, spec, event("Submit", "3", stage("3", "3"), reply("3"))), "internal steps that no event names: 2")
	mustFail(t, validate(t, spec, event("Submit", "3", stage("3", "3"), reply("0"))), "a:1: no behaviour")
	mustFail(t, validate(t, spec, event("Submit", "3", stage("3", "5"))), "a:1: no behaviour", "ends with stage[3] = 5")
	// A later line decides how far an earlier one went, unless that has said so itself.
	later := event("Submit", "4", stage("4", "1")) + event("Submit", "5", before(stage("3", "2")))
	mustAccept(t, validate(t, spec, event("Submit", "3")+later), "internal steps that no event names: 1")
	mustFail(t, validate(t, spec, event("Submit", "3", stage("3", "1"))+later), "a:3: no behaviour", "begins with stage[3] = 2, but the nearest behaviour has 1")

	mustFail(t, validate(t, spec, event("Submit", "12")+event("Collect", "12")), "the invariant NeverHalfway is violated", "Move(12), an internal step")
}

func TestADefinitionMayMarkTheInternalSteps(t *testing.T) {
	spec := prepare(t, clitest.Spec("Relay"), "--internal=Early")
	mustAccept(t, validate(t, spec, event("Submit", "3")+event("Move", "3")+event("Collect", "3")), "internal steps that no event names: 2")
	mustFail(t, validate(t, spec, event("Submit", "3")+event("Collect", "3")), "a:2: no behaviour", "where stage[3] = 3")
}

func TestTheEnvironmentActsBetweenEvents(t *testing.T) {
	spec := relay(t)
	mustAccept(t, validate(t, spec, event("Collect", "1")), "internal steps that no event names: 3; environment steps that no event names: 1")
	mustAccept(t, validate(t, spec, event("Submit", "3", stage("3", "1"))+event("Submit", "4", before(stage("2", "1")))), "environment steps that no event names: 1")
	mustAccept(t, validate(t, spec, event("Arrive", "1")), "environment steps that no event names: 0")
	mustFail(t, validate(t, spec, event("Collect", "3")), "a:1: no behaviour", "stage[j] = Last", "No internal or environment steps help")
}

func TestARejectionShowsTheInternalSteps(t *testing.T) {
	spec := relay(t)
	three := lines(3, func(i int) string { return event("Collect", fmt.Sprint(i+1)) })
	mustFail(t, validate(t, spec, event("Submit", "3")+three+event("Submit", "4")+event("Collect", "4")),
		"a:6: no behaviour", "done < 3", "a:6: Move(4), an internal step", "Arrive(2), a step of the environment")
}

// Eleven waiting jobs have four million states between them.
func TestStepsWithTheEventsOwnArgumentsComeFirst(t *testing.T) {
	submitted := lines(11, func(i int) string { return event("Submit", fmt.Sprint(i+1)) })
	mustAccept(t, validate(t, relay(t), submitted+event("Collect", "11")+event("Collect", "7"), "--max-internal=100"), "internal steps that no event names: 6")
}

func TestAnEndlessChainIsNeverARejection(t *testing.T) {
	spec := prepare(t, clitest.Spec("Ticker"), "--internal=Tick")
	now := func(value string) string { return change("now", "Update", "", value) }
	mustAccept(t, validate(t, spec, event("Start", "")+event("Ask", `"slow"`, now("3000"))), "internal steps that no event names: 3000")
	// One of these needs the other choice at the start, however long the clock may tick.
	for _, mode := range []string{`"fast"`, `"slow"`} {
		mustAccept(t, validate(t, spec, event("Start", "")+strings.Repeat(event("Ask", ""), 50)+event("Ask", mode), "--max-internal=5000"))
	}
	mustBeUndecided(t, validate(t, spec, event("Start", "")+event("Ask", `"off"`), "--max-internal=500"), "a:2: ", "--max-internal", "mode = m")
	mustFail(t, validate(t, spec, event("Set", "7")+event("Ask", `"slow"`)), "a:2: no behaviour")

	blind := prepare(t, clitest.Spec("Ticker"), "--environment=Set")
	mustAccept(t, validate(t, blind, event("Ask", `"off"`)))
	mustBeUndecided(t, validate(t, blind, event("Ask", `"off"`, before(now("7")))), "could not try every way", "Ticker.tla:14:")
}

func TestBranchesAreCountedOnTheAcceptedBehaviour(t *testing.T) {
	spec := prepare(t, clitest.Spec("Relay"), "--internal=Move", "--require-all-branches", "--reach=Busy")
	run := func(job string) string { return event("Arrive", "1") + event("Submit", job) + event("Collect", job) }
	mustAccept(t, validate(t, spec, run("3")), "branches: 4 of 4 taken; reached: Busy")
	mustFail(t, validate(t, spec, run("4")), "never reaches Busy")
	mustFail(t, validate(t, spec, event("Submit", "3")+event("Collect", "3")), "never takes these branches", "(Arrive)")
	// The search has tried Arrive and Move, and neither is on the behaviour.
	mustAccept(t, validate(t, relay(t), "{"+change("stage", "Update", "", `{"#len": 12}`)+"}\n"+event("Submit", "1", before(stage("3", "1"), stage("1", "0"), stage("2", "0")))),
		"branches: 1 of 4 taken")
	mustFail(t, validate(t, spec, run("3"), "--internal=Move"), "give --internal to `tlacover prepare`")
}
