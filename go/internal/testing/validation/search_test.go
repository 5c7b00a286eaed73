package validation

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
)

func lines(count int, line func(i int) string) string {
	var text strings.Builder
	for i := range count {
		text.WriteString(line(i))
	}
	return text.String()
}

func mustBeUndecided(t *testing.T, outcome clitest.Exit, parts ...string) {
	t.Helper()
	if mustFail(t, outcome, append(parts, "That is no verdict")...); strings.Contains(outcome.Stderr, "no behaviour of") {
		t.Error(outcome.Stderr)
	}
}

// Each has the given number of writes, and is valid.
var manyWrites = map[string]func(count int) string{
	"appends that each overlap the next": func(count int) string {
		return lines(count, func(i int) string { return event("Note", fmt.Sprint(i), during(2*i, 2*i+3)) })
	},
	"abandoned writes": func(count int) string {
		return lines(count, func(i int) string {
			return event("Put", fmt.Sprint(i+1), fmt.Sprint(`"start": `, 4*i)) + event("Get", fmt.Sprint(i+1-i%2), during(4*i+1, 4*i+2))
		})
	},
	"writes that all overlap": func(count int) string {
		return lines(count, func(i int) string { return event("Put", fmt.Sprint(i), during(i, count+i)) }) + event("Get", "7", during(2*count, 2*count))
	},
}

func TestManyWritesFitInLittleMemory(t *testing.T) {
	cell := prepare(t, clitest.Spec("Cell"))
	for name, trace := range manyWrites {
		t.Run(name, func(t *testing.T) { mustAccept(t, validate(t, cell, trace(4000), "--max-memory=48m")) })
	}
	alike := lines(4000, func(i int) string { return event("Put", fmt.Sprint(i%3), fmt.Sprint(`"start": `, i)) })
	mustFail(t, validate(t, cell, alike+event("Get", "7", during(5000, 5000)), "--max-states=100"), "a:4001: no behaviour")
}

func BenchmarkManyWrites(b *testing.B) {
	cell := prepare(b, clitest.Spec("Cell"))
	for name, trace := range manyWrites {
		for _, count := range []int{2000, 20_000} {
			b.Run(fmt.Sprint(name, "/", count), func(b *testing.B) {
				for text := trace(count); b.Loop(); {
					if outcome := validate(b, cell, text); outcome.Status != 0 {
						b.Fatal(outcome)
					}
				}
			})
		}
	}
}

func TestALimitIsNeverARejection(t *testing.T) {
	cell := prepare(t, clitest.Spec("Cell"))
	late := event("Scramble", "") + event("Get", "1500")
	mustAccept(t, validate(t, cell, late))
	for _, limit := range []string{"1", "2", "1000", "2000"} {
		mustBeUndecided(t, validate(t, cell, late, "--max-states="+limit), "--max-states")
	}
	mustBeUndecided(t, validate(t, cell, strings.Repeat(event("Scramble", ""), 15)+event("Get", "2001"), "--max-memory=2m"), "2 MiB", "--max-memory")

	// The second append came first, and that choice is long forgotten.
	appends := manyWrites["appends that each overlap the next"](3000) + event("First", "1", during(9000, 9000))
	mustBeUndecided(t, validate(t, cell, appends, "--max-memory=16m", "--timeout=1s"), "a:3001: ")
	mustBeUndecided(t, validate(t, cell, appends, "--timeout=300ms"), "--timeout")
}

// commit returns a run of 16 managers with repeated votes, in which some are never counted. write gets each step's action and manager.
func commit(seed uint64, uncounted int, write func(dice *rand.Rand, action, manager string) string) (trace string, commitLine int) {
	dice := rand.New(rand.NewPCG(seed, 0))
	managers, prepared, counted := dice.Perm(16), 0, map[int]bool{}
	name := func(i int) string { return fmt.Sprintf(`"m%d"`, managers[i]) }
	for commitLine = 1; len(counted) < 16-uncounted; commitLine++ {
		if prepared == 0 || prepared < 16-uncounted && dice.IntN(2) == 0 {
			trace += write(dice, "Prepare", name(prepared))
			prepared++
		} else {
			i := dice.IntN(prepared)
			counted[i] = true
			trace += write(dice, "Count", name(i))
		}
	}
	return trace + write(dice, "Commit", "") + lines(16, func(i int) string { return write(dice, "Learn", name(i)) }), commitLine
}

func onlyVariables(_ *rand.Rand, action, manager string) string {
	return "{" + map[string]string{
		"Prepare": change("status", "Update", manager, `"prepared"`) + ", " + change("sent", "AddElement", "", `{"kind": "yes", "from": `+manager+"}"),
		"Count":   change("counted", "AddElement", "", manager),
		"Commit":  change("outcome", "Update", "", `"committed"`),
		"Learn":   change("status", "Update", manager, `"committed"`),
	}[action] + "}\n"
}

func mostlyBare(dice *rand.Rand, action, manager string) string {
	if dice.IntN(10) > 0 {
		manager = ""
	}
	return event(action, manager)
}

// A plain search would need millions of states for these.
func TestSparseTracesOfSixteenManagersNeedFewStates(t *testing.T) {
	spec := prepare(t, clitest.Spec("Commit"))
	for seed := range uint64(3) {
		trace, _ := commit(seed, 0, onlyVariables)
		mustAccept(t, validate(t, spec, trace, "--max-states=5000"))
		trace, _ = commit(seed, 0, mostlyBare)
		mustAccept(t, validate(t, spec, trace, "--max-states=100000"))
		trace, line := commit(seed, 1, mostlyBare)
		mustFail(t, validate(t, spec, trace, "--max-states=100000"), fmt.Sprintf("a:%d: no behaviour of Commit explains Commit", line))
	}
}

// With most managers named somewhere, little symmetry is left. But the trace is wrong whoever took its steps.
func TestAFewNamesDoNotSpoilARejection(t *testing.T) {
	trace, line := commit(1, 1, func(dice *rand.Rand, action, manager string) string {
		if action != "Count" || dice.IntN(2) > 0 {
			manager = ""
		}
		return event(action, manager)
	})
	mustFail(t, validate(t, prepare(t, clitest.Spec("Commit")), trace, "--max-states=30000"), fmt.Sprintf("a:%d: no behaviour of Commit explains Commit", line))
}

// Each variant tells m15 from the others, and only a run in which that one has prepared can go on.
func TestSymmetryIsUsedOnlyWhereItHolds(t *testing.T) {
	trace := strings.Repeat(event("Prepare", ""), 4) + strings.Repeat(event("Count", ""), 2) + event("Abort", "")
	strings16 := strings.TrimSuffix(lines(16, func(i int) string { return fmt.Sprintf(`"m%d", `, i) }), ", ")
	for _, guard := range []string{
		`"m15" \in counted`, `counted \cap {"m15"} # {}`, `\E m \in counted : m \o "" = "m" \o "15"`, `\E m \in counted : ToString(m) = "\"m15\""`,
		`Last(Managers) \in counted`,
	} {
		dir := t.TempDir()
		text := strings.NewReplacer("Abort ==", "Abort == ("+guard+") /\\", "CONSTANT Managers", "EXTENDS Sequences, TLC\nManagers == {"+strings16+`}
			RECURSIVE Last(_)
			Last(S) == LET m == CHOOSE m \in S : TRUE IN IF S = {m} THEN m ELSE Last(S \ {m})`).Replace(clitest.Read(t, clitest.Spec("Commit")))
		clitest.Write(t, dir, "Commit.cfg", "INIT Init NEXT Next")
		mustAccept(t, validate(t, clitest.Write(t, dir, "Commit.tla", text), strings.Replace(trace, event("Count", ""), strings.Repeat(event("Count", ""), 20), 1), "--engine=native"))
	}
}
