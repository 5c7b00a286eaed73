package validation

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/anishathalye/porcupine"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
	"github.com/tlacover/tlacover/go/runner/bind"
	"github.com/tlacover/tlacover/go/tla"
)

func TestEachOperation(t *testing.T) {
	ledger := prepare(t, clitest.Spec("Ledger"))
	steps := []struct{ action, arguments, variable, operation, path, right, wrong string }{
		{"Add", "7", "total", "AddInteger", "", "7", "8"},
		{"Add", "-2", "total", "SubInteger", "", "2", "-2"},
		{"Note", "", "log", "AppendElement", "", "5", "6"},
		{"Open", "null", "open", "AddElement", "", `"ann"`, `"eve"`},
		{"Open", `["bob", "ann"]`, "open", "AddElements", "", `["bob"]`, `[]`},
		{"Close", `["ann"]`, "open", "RemoveElement", "", `"ann"`, `"bob"`},
		{"Close", "", "open", "Clear", "", "", ""},
		{"Seat", "1", "owner", "Update", "1", `"ann"`, `"eve"`},
		{"Seat", "2", "owner", "SetKey", "", `"2", "bob"`, `2, "ann"`},
		{"Seat", "1", "owner", "ResetKey", "", "1", "2"},
		{"Seat", "2", "owner", "Update", "", `{"1": "Nil", "2": "ann"}`, `["ann", "Nil"]`},
		{"Stock", `"ink"`, "stock", "AddElementToBag", "", `"ink"`, `"pen"`},
		{"Stock", `"ink"`, "stock", "AddElementToBag", "", `"ink"`, `"pen"`},
		{"Stock", `"ink", -1`, "stock", "RemoveElementFromBag", "", `"ink"`, `"pen"`},
		{"Stock", `"ink"`, "stock", "RemoveElementFromBag", "", `"ink"`, `"pen"`},
		{"Stock", `"ann"`, "stock", "Update", `"ann"`, "1", "2"},
		{"Stock", `"ann"`, "stock", "ClearBag", "", "", ""},
		{"Write", `{"amount": 3, "memo": ""}`, "entry", "UpdateRec", "", `{"amount": 3}`, `{"amuont": 3}`},
		{"Add", "12340", "entry", "Unchanged", "", "", ""},
		{"Mark", "", "untyped", "AddElement", "", `[["bob", "ann"], {"1": "x", "3": "y"}]`, `[["bob"], {"1": "x", "3": "y"}]`},
	}
	trace := ""
	for i, s := range steps {
		if s.wrong != "" {
			mustFail(t, validate(t, ledger, trace+event(s.action, s.arguments, change(s.variable, s.operation, s.path, s.wrong))), fmt.Sprintf("a:%d: no behaviour", i+1))
		}
		trace += event(s.action, s.arguments, change(s.variable, s.operation, s.path, s.right))
	}
	mustAccept(t, validate(t, ledger, trace), "explains 20 events", "invariants: TypeOK, Solvent")
	mustFail(t, validate(t, ledger, event("Add", "1", change("total", "Unchanged", "", ""))), "a:1: no behaviour", "total stays as it is")
	mustFail(t, validate(t, ledger, event("Add", "1", change("total", "AddElement", "", "1"))), "a:1:", "AddElement does not apply to 0")
	mustFail(t, validate(t, ledger, event("Note", "", change("log", "AddInteger", "4", "1"))), "a:1:", "a part that the value lacks")
}

func TestARejectionShowsTheFalseConjunct(t *testing.T) {
	ledger := prepare(t, clitest.Spec("Ledger"))
	seats := event("Seat", `2, "ann"`) + "\n" + event("Seat", `1, "ann"`)
	mustFail(t, validate(t, ledger, seats), `a:3: no behaviour of Ledger explains Seat(1, "ann")`, "Ledger.tla:25:", `who = Nil \/ owner[other] # who`,
		"where other = 2", "where owner[2] = ann", "in Seat", "a:1: Seat(2, ann)", "owner = <<Nil, ann>>", ".html")
	mustFail(t, validate(t, ledger, event("Seat", "3")), "3 is not in {1, 2}")
	mustFail(t, validate(t, desk, event("Put", "1", change("Size", "Update", "", "2"))), "With Put(1), Size becomes 1.")
	mustFail(t, validate(t, desk, "{"+change("holder", "Update", "", "7")+"}"), "a:1: no behaviour of Desk explains this line", "where holder' = 7", "in Acquire")

	dir := t.TempDir()
	hostile := event("Stock", `"</script><b>"`) + event("Seat", "3")
	clitest.Run(t, "validate", ledger, clitest.Write(t, dir, "hostile", hostile), "-o", dir)
	page := clitest.Read(t, filepath.Join(dir, "hostile.html"))
	if clitest.Contains(t, page, "hostile:1: Stock(", "no step from this state fits", "3 is not in"); strings.Contains(page, "<b>") {
		t.Error("the trace's text is markup on the page")
	}
}

func TestTheSpecsOwnFaultsAreToldApart(t *testing.T) {
	ledger := prepare(t, clitest.Spec("Ledger"))
	mustFail(t, validate(t, ledger, event("Add", "1")+event("Add", "-200")), "a:2: the spec is at fault: the invariant Solvent is violated", "total = -199")
	mustFail(t, validate(t, ledger, event("Note", "")+event("Add", "")), "a:2:", "Ledger.tla:37:", "Int")
}

func TestSparseTracesAreSearched(t *testing.T) {
	puts := event("Put", "1") + event("Put", "2") + event("Put", "3")
	for _, gone := range []string{"1", "2"} {
		mustAccept(t, validate(t, desk, puts+"{}\n"+event("Has", gone, reply("false"))), "say nothing, and may be any step: 1", "constraints that were not applied: Bounded")
	}
	mustFail(t, validate(t, desk, puts+event("Has", "1", reply("false"))+event("Has", "2", reply("false"))), "a:5: no behaviour")
	mustAccept(t, validate(t, desk, strings.Repeat(event("Acquire", "")+event("Release", "2"), 5)))
	mustAccept(t, validate(t, desk, "{"+change("holder", "Update", "", "0")+"}"))

	undecided := validate(t, desk, strings.Repeat(event("Put", ""), 50)+event("Release", ""), "--max-states=20")
	if mustFail(t, undecided, "That is no verdict", "--max-states"); strings.Contains(undecided.Stderr, "no behaviour of") {
		t.Error(undecided.Stderr)
	}
}

func TestEventsThatOverlapMayTakeEffectInEitherOrder(t *testing.T) {
	sees := func(start, end int) string { return event("Has", "1", reply("true"), during(start, end)) }
	put := event("Put", "1", during(10, 20))
	mustAccept(t, validate(t, desk, sees(5, 10)+put))
	mustFail(t, validate(t, desk, put+sees(5, 9)), "a:2: no behaviour")
	mustAccept(t, validate(t, desk, sees(5, 10), put), "explains 2 events")
	mustFail(t, validate(t, desk, sees(5, 9), put), "a:1: no behaviour", "give --each")
	mustFail(t, validate(t, desk, sees(5, 10), put, "--each"), "1 of 2 traces were not accepted")
	mustAccept(t, validate(t, desk, event("Has", "1", reply("true"), `"start": "2030-01-01T00:00:00.1Z", "end": "2030-01-01T01:00:00.25+01:00"`)+
		event("Put", "1", `"start": 1893456000.25, "end": 1.9e9`)))

	abandoned := event("Put", "1", `"start": 10`)
	mustAccept(t, validate(t, desk, abandoned+event("Has", "1", reply("false"), during(30, 31))+sees(40, 41)), "need not have happened: 1")
	mustFail(t, validate(t, desk, abandoned+sees(1, 2)), "a:2: no behaviour")
	mustFail(t, validate(t, desk, abandoned), "no finished event")

	// The wrong result ends last, and the other event has built on its effect.
	late := event("Release", "1", during(20, 30)) + event("Acquire", "1", reply("5"), during(10, 40))
	mustFail(t, validate(t, desk, event("Put", "1", during(1, 2))+late), "a:3: no behaviour of Desk explains Acquire(1)", "reply' = grants'")
}

func TestAFileForEachProcess(t *testing.T) {
	first, second := event("Acquire", "1", reply("2"))+event("Release", "1"), event("Acquire", "2", reply("1"))+event("Release", "2")
	mustAccept(t, validate(t, desk, first, second, "--merge"), "explains 4 events")
	mustFail(t, validate(t, desk, first, second), "a:1: no behaviour", "1 of 2 traces")
	mustFail(t, validate(t, desk, first, event("Release", "2")+event("Acquire", "2"), "--merge"), "no behaviour")

	at := func(clock int) string { return fmt.Sprint(`"clock": `, clock) }
	holds := event("Acquire", "1", at(1)) + event("Release", "1", at(3))
	mustAccept(t, validate(t, desk, holds, event("Acquire", "2", at(3))))
	mustFail(t, validate(t, desk, holds, event("Acquire", "2", at(2))), "b:1: no behaviour")
	mustAccept(t, validate(t, desk, holds, event("Release", "2", at(5))+event("Acquire", "2", at(4))))
	mustFail(t, validate(t, desk, holds, first), "has times and b has none")
}

func TestLinesTakeEffectInTheOrderOfTheirClocks(t *testing.T) {
	at := func(clock int) string { return fmt.Sprint(`"clock": `, clock) }
	mustAccept(t, validate(t, desk, event("Release", "1", at(2))+event("Acquire", "1", at(1))))
	mustFail(t, validate(t, desk, event("Acquire", "1", at(2))+event("Release", "1", at(1))), "a:2: no behaviour")
	mustFail(t, validate(t, desk, event("Release", "1", at(1))+event("Acquire", "1", at(1))), "a:1: no behaviour")
	// A line without a clock follows the one before.
	mustAccept(t, validate(t, desk, event("Put", "1")+event("Has", "1", at(5))+event("Release", "1")+event("Acquire", "1", at(4))))
	// Past what can be sorted, there is an error and no verdict.
	far := event("Release", "1", at(2)) + strings.Repeat(event("Has", "1", at(3)), 5000) + event("Acquire", "1", at(1))
	mustFail(t, validate(t, desk, far, "--max-memory=8m"), "a:5002: it comes before", "sort the file")
}

func TestTheOperationsOfTheFormatsOwnLibrary(t *testing.T) {
	ledger := prepare(t, clitest.Spec("Ledger"))
	before := event("Add", "7") + event("Seat", `1, "ann"`) + event("Stock", `"ink", 1`) + event("Write", `{"amount": 3, "memo": "x"}`)
	for _, c := range []struct{ action, right, wrong, variable, operation, path, args string }{
		{"Add", "2", "3", "total", "Add", "", "2"},
		{"Add", "-2", "2", "total", "Sub", "", "2"},
		{"Add", "-7", "0", "total", "Init", "", ""},
		{"Stock", `"pen", 1`, `"ink", 1`, "stock", "AddToBag", "", `"pen"`},
		{"Stock", `"ink", -1`, `"ink", 1`, "stock", "RemoveFromBag", "", `"ink"`},
		{"Seat", `1, "Nil"`, `2, "Nil"`, "owner", "Init", "1", ""},
		{"Write", `{"amount": 0, "memo": "x"}`, `{"amount": 0, "memo": ""}`, "entry", "Init", `"amount"`, ""},
		{"Write", `{"amount": 0, "memo": ""}`, `{"amount": 0, "memo": "x"}`, "entry", "InitRec", "", ""},
		{"Write", `{"amount": 4, "memo": "x"}`, `{"amount": 3, "memo": "x"}`, "entry", "UpdateRec", "", `{"amount": 4, "extra": 1}`},
		// The library leaves out a new key, and tlacover has always added it.
		{"Stock", `"pen", 1`, `"ann", 1`, "stock", "SetKey", "", `"pen", 1`},
		{"Seat", `2, "Nil"`, `2, "bob"`, "owner", "SetKey", "", `3, "bob"`},
	} {
		changed := change(c.variable, c.operation, c.path, c.args)
		mustAccept(t, validate(t, ledger, before+event(c.action, c.right, changed, `"desc": "d", "logger": "u", "clock": 0`)))
		mustFail(t, validate(t, ledger, before+event(c.action, c.wrong, changed)), "a:5: no behaviour")
	}
	mustAccept(t, validate(t, ledger, before+event("Stuttering", "", change("total", "Update", "", "7")), "--strict"))
	mustFail(t, validate(t, ledger, before+event("Stuttering", "", change("total", "Update", "", "8"))), "a:5: no behaviour", "changes nothing")
	mustFail(t, validate(t, desk, event("Stuttering", "")+event("Release", "1")), "a:2: no behaviour")
	mustFail(t, validate(t, desk, event("Stuttering", "")), "any spec would explain")
}

func TestTheRecorderKeepsByteStringsApart(t *testing.T) {
	ledger := prepare(t, clitest.Spec("Ledger"))
	record := func(written, seen string) string {
		var out strings.Builder
		recorder := bind.NewRecorder(&out)
		recorder.Start().Call("Stock", tla.String(written), tla.Int(1)).Set("stock", tla.Record(map[string]tla.Value{seen: tla.Int(1)})).Write(true)
		if err := recorder.Flush(); err != nil {
			t.Fatal(err)
		}
		return out.String()
	}
	texts := []string{"\xff", "\xfe", "\uFFFD", "ff", "\xed\xa0\x80", `\ud800`, "\U0001F600", "#bytes"}
	for _, written := range texts {
		for _, seen := range texts {
			if outcome := validate(t, ledger, record(written, seen)); written == seen {
				mustAccept(t, outcome)
			} else {
				mustFail(t, outcome, "no behaviour")
			}
		}
	}
}

// The histories are of Desk's lock, with random times, and now and then a wrong or a missing outcome.
func TestVerdictsEqualPorcupines(t *testing.T) {
	type call struct {
		isAcquire     bool
		client, reply int
	}
	type lock struct{ holder, grants int }
	const unknown = -1
	model := porcupine.Model{Init: func() any { return lock{} }, Step: func(state, input, _ any) (bool, any) {
		switch l, c := state.(lock), input.(call); {
		case c.isAcquire && l.holder == 0:
			return c.reply == unknown || c.reply == l.grants+1, lock{c.client, l.grants + 1}
		case !c.isAcquire && l.holder == c.client:
			return true, lock{0, l.grants}
		default:
			return c.reply == unknown, l
		}
	}}
	verdicts := map[bool]int{}
	for seed := range uint64(300) {
		dice := rand.New(rand.NewPCG(seed, 0))
		var operations []porcupine.Operation
		lines, client := []string{event("Put", "1", during(0, 0))}, 0
		for i := range 10 {
			if i%2 == 0 {
				client = 1 + dice.IntN(2)
			}
			c, start := call{i%2 == 0, client, (i/2 + 1) * (1 - i%2)}, 100+10*i-dice.IntN(30)
			end, times := start+dice.IntN(45), []string(nil)
			if c.isAcquire && dice.IntN(20) == 0 {
				c.reply++
			}
			if times = []string{during(start, end), reply(fmt.Sprint(c.reply))}; dice.IntN(6) == 0 {
				c.reply, end, times = unknown, 1000, []string{fmt.Sprint(`"start": `, start)}
			}
			operations = append(operations, porcupine.Operation{Input: c, Call: int64(start), Return: int64(end)})
			lines = slices.Insert(lines, dice.IntN(len(lines)), event(map[bool]string{true: "Acquire", false: "Release"}[c.isAcquire], fmt.Sprint(client), times...))
		}
		want, got := porcupine.CheckOperations(model, operations), validate(t, desk, strings.Join(lines, ""))
		if verdicts[want]++; want != (got.Status == 0) || !want && !strings.Contains(got.Stderr, "no behaviour of") {
			t.Fatalf("seed %d: Porcupine says %t, and got %+v for\n%s", seed, want, got, strings.Join(lines, ""))
		}
	}
	if min(verdicts[true], verdicts[false]) < 50 {
		t.Errorf("the verdicts are %v", verdicts)
	}
}

// This is longer than all that the search keeps, and makes enough values to renew their store.
func TestALongTraceKeepsItsVerdict(t *testing.T) {
	const writes = 90_000
	ledger := prepare(t, clitest.Spec("Ledger"))
	var trace strings.Builder
	trace.WriteString(event("Seat", `2, "ann"`))
	for i := range writes {
		trace.WriteString(event("Write", fmt.Sprintf(`{"amount": %d, "memo": "m%[1]d"}`, i)))
	}
	mustFail(t, validate(t, ledger, trace.String()+event("Seat", `1, "ann"`)), fmt.Sprintf("a:%d: no behaviour", writes+2), "owner[2] = ann", "m89999")

	// The choice at the start is settled only at the end.
	far := event("Put", "1") + event("Put", "2") + event("Put", "3") + strings.Repeat(event("Has", "3"), 20_000)
	for _, gone := range []string{"1", "2"} {
		mustAccept(t, validate(t, desk, far+event("Has", gone, reply("false"))))
	}
}

// The folder has TwoPhase.tla and traces whose names say how many resource managers there are.
func TestOthersTraces(t *testing.T) {
	folder := os.Getenv("TLACOVER_TRACES")
	if folder == "" {
		t.Skip("TLACOVER_TRACES is not set")
	}
	for managers, badLine := range map[int]int{4: 8, 8: 0, 12: 0, 16: 31} {
		var names []string
		for i := range managers {
			names = append(names, fmt.Sprintf(`"rm-%d"`, i))
		}
		config := clitest.Write(t, t.TempDir(), "TwoPhase.cfg", "CONSTANT RM = {"+strings.Join(names, ", ")+"} INIT TPInit NEXT TPNext INVARIANT TPTypeOK")
		traces, err := filepath.Glob(filepath.Join(folder, fmt.Sprintf("*[.\\-]%dRM.*", managers)))
		if err != nil || len(traces) == 0 {
			t.Fatalf("no traces of %d: %v", managers, err)
		}
		outcome := clitest.Run(t, append([]string{"validate", filepath.Join(folder, "TwoPhase.tla"), "--config", config, "-o", t.TempDir()}, traces...)...)
		for _, trace := range traces {
			if strings.Contains(trace, "BUG") {
				clitest.Contains(t, outcome.Stderr, fmt.Sprintf("%s:%d: no behaviour", trace, badLine))
			} else {
				clitest.Contains(t, outcome.Stdout, trace+": accepted")
			}
		}
	}
}
