package validation

import (
	"bytes"
	"compress/gzip"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
)

var (
	good = event("Acquire", "1", reply("1")) + event("Put", "2") + event("Release", "1")
	bad  = good + event("Release", "1")
)

func zipped(t *testing.T, text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	if _, err := w.Write([]byte(text)); errors.Join(err, w.Close()) != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestLogsAsProgramsLeaveThem(t *testing.T) {
	for name, leave := range map[string]func(string) string{
		"CRLF":            func(s string) string { return strings.ReplaceAll(s, "\n", "\r\n") },
		"a mark":          func(s string) string { return "\uFEFF" + s },
		"blank lines":     func(s string) string { return s + "\n \n\t\r\n" },
		"no last newline": strings.TrimSpace,
		"a cut line":      func(s string) string { return s + `{"event": "Acq` },
		"zeros":           func(s string) string { return s + "\x00\x00\x00" },
		"extra keys": func(s string) string {
			return strings.ReplaceAll(s, `{"event"`, `{"level": 1.5, "tags": [null], "clock": 3, "event"`)
		},
		"gzip": func(s string) string { return zipped(t, s[:20]) + zipped(t, s[20:]) },
	} {
		t.Run(name, func(t *testing.T) {
			mustAccept(t, validate(t, desk, leave(good)), "explains 3 events")
			mustFail(t, validate(t, desk, leave(bad)), "a:4: no behaviour")
		})
	}
	mustAccept(t, validate(t, desk, good+`{"event": "Acq`), "a:4 is cut short, and was left out")
	mustAccept(t, validate(t, desk, event("Put", "1", `"pid": 7`)), `keys that were ignored: "pid"`)
}

func TestStandardInput(t *testing.T) {
	in, err := os.Open(clitest.Write(t, t.TempDir(), "in", zipped(t, bad)))
	if err != nil {
		t.Fatal(err)
	}
	defer in.Close()
	defer func(original *os.File) { os.Stdin = original }(os.Stdin)
	os.Stdin = in
	mustFail(t, clitest.Run(t, "validate", desk, "-", "-o", t.TempDir()), "(standard input):4: no behaviour")
}

func TestBadTracesAreRefusedWithTheirLine(t *testing.T) {
	for line, want := range map[string]string{
		event("Aquire", "1"): `no action "Aquire"; it has Acquire, Has, Put, Release`,
		event("Put", "1, 2"): "Put has 1 parameters, and the event gives 2",
		event("Put", "1", change("hled", "Clear", "", "")):                "the spec has no such variable; it has holder, grants, held, reply, Size",
		event("Put", "1", `"Holder": 3`):                                  `a misspelling of "holder"`,
		`{"evnet": "Put"}` + "\n":                                         `a misspelling of "event"`,
		event("Put", "1", `"held": 3`):                                    "a variable takes a list of operations",
		event("Put", "1", change("held", "Add", "", "1")):                 `got "Add"`,
		event("Put", "1", change("held", "Update", "", "")):               `Update takes 1 in "args", and got 0`,
		event("Put", "1", `"held": [{"op": "Clear", "pth": []}]`):         `not "pth"`,
		event("Put", "1.5"):                                               "not an integer of 32 bits",
		event("Put", "4294967297"):                                        "not an integer of 32 bits",
		event("Put", strings.Repeat("[", 1100)+strings.Repeat("]", 1100)): "1000 levels",
		event("Put", "1", during(2, 1)):                                   "it ends before it starts",
		event("Put", "1", during(1, 2)):                                   "do not have the same kind of time",
		event("Put", "1", `"start": 1e999999999`):                         "a time must be a number",
		`{"event_args": [1]}` + "\n":                                      `no "event"`,
		`{"event": "Put"} {"event": "Put"}` + "\n":                        "something follows the object",
		"{\"event\": \"Put\", \"by\": \"\xe9\"}\n":                        "not UTF-8",
		`{"event": "Pu` + "\n":                                            "no JSON object",
		"INFO started\n":                                                  "no JSON object",
		strings.Repeat(" ", 65<<20):                                       "longer than 64 MiB",
	} {
		mustFail(t, validate(t, desk, good+line+good), "a:4: ", want)
	}
	whole := zipped(t, good)
	for content, want := range map[string]string{
		"": "a:1: the trace has no events", "\n\n": "no events", "{}\n" + `{"pid": 1}`: "any spec would explain the trace",
		"\xff\xfe{\x00": "a:1: it is in UTF-16", whole[:len(whole)-3]: "the file cannot be read past here", `{"event": "Pu`: "a:1: the line is no JSON object",
	} {
		mustFail(t, validate(t, desk, content), want)
	}
	mustFail(t, clitest.Run(t, "validate", desk, "no-such-file"), "cannot read the trace")
	mustFail(t, validate(t, clitest.Write(t, t.TempDir(), "cut.prepared", clitest.Read(t, desk)[:900]), good), "is truncated or corrupted")
	mustFail(t, validate(t, clitest.Write(t, t.TempDir(), "new.prepared", zipped(t, `{"tlacoverPrepared": 2, "schema": 1}`)), good), "upgrade tlacover")
	if outcome := clitest.Run(t, "validate", desk); outcome.Status != 2 {
		t.Errorf("got %+v", outcome)
	}
}

func TestTracesOfWholeStates(t *testing.T) {
	for spec, traces := range map[string][]string{
		clitest.Case("Jugs"):      {"foreign/JugsQuint.itf.json", "foreign/JugsQuintMbt.itf.json", "v1/JugsCounterexample.itf.json", "v2/JugsCounterexample.itf.json"},
		clitest.Case("Names"):     {"foreign/Names.tlc.json"},
		clitest.Case("Symmetric"): {"foreign/SymmetricApalache.itf.json"},
		clitest.Case("Pigeons"):   {"foreign/PigeonsStuttering.tlc.json", "v2/Pigeons.itf.json"},
		clitest.Spec("Types"):     {"foreign/Types.tlc.json"},
	} {
		for _, trace := range traces {
			mustAccept(t, validate(t, prepare(t, spec), clitest.Read(t, clitest.Path(filepath.Join("testdata", trace)))))
		}
	}
	pigeons, trace := prepare(t, clitest.Case("Pigeons")), clitest.Read(t, clitest.Path("testdata/v2/Pigeons.itf.json"))
	edited := func(old, replacement string) clitest.Outcome {
		return validate(t, pigeons, strings.Replace(trace, old, replacement, 1))
	}
	mustFail(t, edited(`"placed":{"#bigint":"3"}`, `"placed":{"#bigint":"4"}`), "a:5, state 3: no behaviour", "placed' = placed + 1")
	mustFail(t, edited(`"placed":{"#bigint":"0"}`, `"placed":{"#bigint":"1"}`), "a:2, state 0: no behaviour", "placed = 0")
	mustFail(t, edited(`"placed":{"#bigint":"3"}`, `"plcaed":{"#bigint":"3"}`), `a:5, state 3: the spec has no variable "plcaed"`)
	mustFail(t, edited(`{"#bigint":"6"}`, `{"#bigint":"7"}`), "give the trace's own config")
}

func TestASpecNeedsNoPreparing(t *testing.T) {
	mustFail(t, validate(t, clitest.Spec("Desk"), bad), "a:4: no behaviour", "holder = client")
}
