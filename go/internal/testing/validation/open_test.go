package validation

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
)

func TestALineMayLeaveValuesOpen(t *testing.T) {
	ledger := prepare(t, clitest.Spec("Ledger"))
	steps := []struct{ action, arguments, variable, operation, path, right, wrong string }{
		{"Add", "7", "total", "Update", "", "null", `{"#len": 0}`},
		{"Add", "1", "total", "AddInteger", "", "null", `"1"`},
		{"Note", "", "log", "Update", "", `{"#len": 1}`, `{"#len": 2}`},
		{"Note", "", "log", "AppendElement", "", "null", "1"},
		{"Note", "", "log", "Update", "", "[null, 8, null]", "[null, 7, null]"},
		{"Open", `[null]`, "open", "AddElement", "", "null", `"eve"`},
		{"Open", `{"#len": 2}`, "open", "Update", "", `[null, "ann"]`, `[null]`},
		{"Close", `["ann"]`, "open", "RemoveElement", "", "null", `"bob"`},
		{"Seat", `2, "ann"`, "owner", "Update", "null", `"ann"`, `"bob"`},
		{"Seat", `1, "bob"`, "owner", "Update", "", `{"#has": {"1": "bob"}}`, `{"#has": {"2": "bob"}}`},
		{"Stock", `"ink", 1`, "stock", "AddElementToBag", "", "null", `"pen"`},
		{"Stock", `"ink", 1`, "stock", "AddElementToBag", "", "null", `{"#len": 3}`},
		{"Stock", `"ink", -1`, "stock", "RemoveElementFromBag", "", "null", `"pen"`},
		{"Write", `{"amount": 3, "memo": "x"}`, "entry", "Update", "", `{"#has": {"amount": 3}}`, `{"#has": {"amount": 3, "other": null}}`},
		{"Write", `{"amount": 4, "memo": "x"}`, "entry", "Update", "", `{"amount": null, "memo": "x"}`, `{"amount": null}`},
	}
	trace := ""
	for i, s := range steps {
		mustFail(t, validate(t, ledger, trace+event(s.action, s.arguments, change(s.variable, s.operation, s.path, s.wrong))), fmt.Sprintf("a:%d: no behaviour", i+1))
		trace += event(s.action, s.arguments, change(s.variable, s.operation, s.path, s.right))
	}
	mustAccept(t, validate(t, ledger, trace), "explains 15 events")

	inbound := prepare(t, clitest.Spec("Inbound"))
	mustAccept(t, validate(t, inbound, event("Receive", `{"#has": {"type": "vote"}}`)))
	mustFail(t, validate(t, inbound, event("Receive", `{"type": "vote", "term": 9}`)), `The event has m["term"] = 9, and that call has 1`)
	mustFail(t, validate(t, inbound, event("Receive", `{"#has": {"type": "other"}}`)), "a:1: no behaviour")

	twice := `"open": [{"op": "Update", "args": [null]}, {"op": "AddElement", "args": ["ann"]}]`
	mustFail(t, validate(t, ledger, event("Open", "", twice)), "a:1: open: the event leaves too much open")
	mustFail(t, validate(t, ledger, event("Open", "", change("open", "AddElements", "", "null"))), "a:1: open: the event leaves too much open")
	mustFail(t, validate(t, ledger, event("Open", `{"#len": "two"}`)), "a:1:", "#len takes a size")
}

func TestBeforeGivesTheStateAsAnEventBegins(t *testing.T) {
	held := func(value string) string { return before(change("held", "Update", "", value)) }
	puts := event("Put", "1") + event("Put", "2") + event("Put", "3")
	mustAccept(t, validate(t, desk, event("Put", "1", held("[]"), change("held", "AddElement", "", "1"))))
	mustAccept(t, validate(t, desk, puts+event("Has", "1", held("[1, 3]"), reply("true"))))
	mustAccept(t, validate(t, desk, puts+event("Has", "1", held("[2, 3]"), reply("false"))))
	mustFail(t, validate(t, desk, puts+event("Has", "1", held("[2, 3]"), reply("true"))), "a:4: no behaviour", "reply' =")
	mustFail(t, validate(t, desk, puts+event("Has", "1", held("[1, 2]"))), "a:4: no behaviour", "begins with held = {1, 2}")
	mustFail(t, validate(t, desk, event("Put", "1", before(change("Size", "Update", "", "1")))), "begins with Size = 1, but the nearest behaviour has 0")
	// Two events without an end are not the same if only this differs.
	mustAccept(t, validate(t, desk, event("Put", "1", held("[]"), `"start": 1`)+event("Put", "1", held("[2]"), `"start": 2`)+event("Has", "1", reply("true"), during(3, 4))))

	mustFail(t, validate(t, desk, event("Put", "1", before(change("hold", "Update", "", "[]")))), `a:1: "before": "hold": the spec has no such variable`)
	mustFail(t, validate(t, desk, event("Put", "1", `"before": {"held": 3}`)), "a:1:", "a list of operations")
	mustFail(t, validate(t, desk, event("Put", "1", strings.Replace(held("[]"), "before", "befor", 1))), `a misspelling of "before"`)
	mustAccept(t, validate(t, desk, event("Put", "1", `"before": "lunch"`)), `keys that were ignored: "before"`)
}

func TestAReportCitesTheSource(t *testing.T) {
	from := func(source string) string { return fmt.Sprintf(`"source": %q`, source) }
	mustFail(t, validate(t, desk, event("Acquire", "1", from("node.log:17"))+event("Acquire", "2", from("other.log:4"))),
		"tlacover: other.log:4: no behaviour", "node.log:17: Acquire(1)")
	mustFail(t, validate(t, desk, event("Release", "1", from("x\naccepted"))), `"x\naccepted": no behaviour`)
	// A logger's own lines have that key too, and are no steps.
	chatter := `{"level": "info", "source": "main.go:3"}` + "\n" + `{"source": "main.go:4"}` + "\n" + `{"source": {"line": 5}}` + "\n"
	mustFail(t, validate(t, desk, chatter+event("Release", "1")), "a:4: no behaviour")
	mustAccept(t, validate(t, desk, chatter+event("Put", "1", `"source": {"line": 5}`)), "lines that are no events: 3")
}
