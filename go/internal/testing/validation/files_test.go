package validation

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/cli"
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

func TestACutGzipFileIsReadUpToTheCut(t *testing.T) {
	var out bytes.Buffer
	w, _ := gzip.NewWriterLevel(&out, gzip.NoCompression)
	if _, err := w.Write([]byte(bad)); errors.Join(err, w.Close()) != nil {
		t.Fatal(err)
	}
	whole := out.String()
	end := strings.Index(whole, bad) + len(bad)
	for cut := end - len(bad) + len(good); cut < len(whole); cut++ {
		if outcome := validate(t, desk, whole[:cut]); cut < end-1 {
			mustAccept(t, outcome, "explains 3 events", "a:4 is where the gzip stream is cut short")
		} else {
			mustFail(t, outcome, "a:4: no behaviour")
		}
	}
}

func TestChatterIsNoStep(t *testing.T) {
	for _, chatter := range []string{`{"level": "debug", "msg": "gc"}`, `{"events": 3, "holders": 2, "event": null}`, `{"held ": "x", "block": 7, "time": 1}`} {
		mustAccept(t, validate(t, desk, chatter+"\n"+good), "explains 3 events", "lines that are no events: 1")
		mustFail(t, validate(t, desk, chatter+"\n"+event("Release", "1")), "a:2: no behaviour")
		mustAccept(t, validate(t, desk, event("Put", "1", during(1, 2))+chatter))
	}
	mustAccept(t, validate(t, desk, event("Put", "1", `"grant": 3, "Holder": "me", "lock": 4, "events": "many"`)))
}

func TestAMisspelledEndIsRefused(t *testing.T) {
	first := event("Put", "1", during(1, 2))
	for _, key := range []string{"End", "ned", "en", "ends", "end_time", "endedAt", "stop", "finished"} {
		mustFail(t, validate(t, desk, first+event("Release", "1", `"start": 3, "`+key+`": 4`)), "a:2: ", `a misspelling of "end"`)
		mustAccept(t, validate(t, desk, first+event("Put", "1", during(3, 4), `"`+key+`": 4`)))
	}
	mustAccept(t, validate(t, desk, first+event("Release", "1", `"start": 3, "endpoint": "b", "time": 4`)))
}

func TestAStalePreparedSpecIsRefused(t *testing.T) {
	dir := t.TempDir()
	config, path := clitest.Write(t, dir, "Desk.cfg", "INIT Init NEXT Next"), filepath.Join(dir, "Desk.prepared")
	clitest.MustRun(t, "prepare", clitest.Spec("Desk"), "--config", config, "--engine=native", "-o", path)
	mustAccept(t, validate(t, path, good, "--strict"))
	clitest.Write(t, dir, "Desk.cfg", "INIT Init NEXT Next INVARIANT TypeOK")
	mustFail(t, validate(t, path, good), "is stale", "Desk.cfg has changed")
}

func TestAStrictPassHasNoLimitThatWasNotAskedFor(t *testing.T) {
	t.Setenv("TEST_TARGET", "") // Bazel would vouch for the prepared spec.
	mustAccept(t, validate(t, desk, good), "may be stale")
	mustFail(t, validate(t, desk, good, "--strict"), "may be stale", `--allow "unrecorded"`)
	whole := zipped(t, good)
	for _, c := range []struct {
		name, text string
		files      []string
	}{
		{"any-step", "may be any step: 1, the first at a:4", []string{good + "{}"}},
		{"any-step", "may be any step: 1, the first at a:2", []string{event("Put", "1", during(1, 2)) + `{"start": 1}`}},
		{"cut-file", "a:4 is cut short", []string{good + `{"ev`}},
		{"cut-file", "a:4 has zero bytes", []string{good + "\x00\x00" + event("Put", "1")}},
		{"cut-file", "gzip stream is cut short", []string{whole[:len(whole)-3]}},
		{"empty-file", "b has no events", []string{good, "", "--merge"}},
	} {
		flags := append(c.files, "--strict", "--allow=unrecorded")
		mustFail(t, validate(t, desk, flags...), c.text, `--allow "`+c.name)
		mustAccept(t, validate(t, desk, append(flags, "--allow="+c.name)...))
	}

	dir := t.TempDir()
	spec := clitest.Write(t, dir, "Flip.tla", "---- MODULE Flip ----\nVARIABLE on\nInit == on = FALSE\nFlip == on' = ~on\nLit == <>on\n====")
	clitest.Write(t, dir, "Flip.cfg", "INIT Init NEXT Flip PROPERTY Lit")
	flip, line := prepare(t, spec), "{"+change("on", "Update", "", "true")+"}"
	mustFail(t, validate(t, flip, line, "--strict"), "temporal property not checked: Lit")
	mustAccept(t, validate(t, flip, line, "--strict", "--allow=Lit"))
}

func TestAnInterruptGivesTheLineReached(t *testing.T) {
	in, out, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer out.Close()
	defer func(original *os.File) { os.Stdin = original }(os.Stdin)
	os.Stdin = in
	ctx, interrupt := context.WithCancel(t.Context())
	go func() {
		// The pipe holds far less than this, so the write ends only once the command has read past the events.
		out.WriteString(good + strings.Repeat("\n", 1<<20))
		interrupt()
	}()
	var stderr bytes.Buffer
	status := cli.Main(ctx, []string{"validate", desk, "-"}, io.Discard, &stderr)
	mustFail(t, clitest.Exit{Status: status, Stderr: stderr.String()}, "(standard input):3: the search has stopped here", "interrupted")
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
		event("Put", "1", change("held", "Insert", "", "1")):              `got "Insert"`,
		event("Put", "1", `"grnats": [1]`):                                `a misspelling of "grants"`,
		event("Put", "1", `"Clock": 1`):                                   `a misspelling of "clock"`,
		event("Put", "1", `"Start": 1, "End": 2`):                         `a misspelling of "start"`,
		`{"event": "Put", "eventArgs": [1]}` + "\n":                       `a misspelling of "event_args"`,
		`{"event": "__exception", "desc": "disk full"}` + "\n":            `logged an exception: "disk full"`,
		event("Put", `"\udc80"`):                                          "half of a UTF-16 pair",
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
		// The search may come to a line by several steps, or by none.
		for _, last := range []string{event("Release", "1"), "{}\n", event("Put", "")} {
			if len(line) < 1<<20 || last == "{}\n" {
				mustFail(t, validate(t, desk, event("Acquire", "1")+event("Put", "2")+last+line+good), "a:4: ", want)
			}
		}
	}
	whole := zipped(t, good)
	for content, want := range map[string]string{
		"": "a:1: the trace has no events", "\n\n": "no events", "{}\n" + `{"pid": 1}`: "any spec would explain the trace",
		`{"pid": 1}`: "no events", "\xff\xfe{\x00": "a:1: it is in UTF-16", whole[:len(whole)-6] + "broken": "the file cannot be read past here", `{"event": "Pu`: "a:1: the line is no JSON object",
	} {
		mustFail(t, validate(t, desk, content), want)
	}
	mustFail(t, clitest.Run(t, "validate", desk, "no-such-file"), "cannot read the trace")
	mustFail(t, validate(t, clitest.Write(t, t.TempDir(), "cut.prepared", clitest.Read(t, desk)[:900]), good), "is truncated or corrupted")
	mustFail(t, validate(t, clitest.Write(t, t.TempDir(), "new.prepared", zipped(t, `{"tlacoverPrepared": 3, "schema": 1}`)), good), "upgrade tlacover")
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
	edited := func(old, replacement string) clitest.Exit {
		return validate(t, pigeons, strings.Replace(trace, old, replacement, 1))
	}
	mustFail(t, edited(`"placed":{"#bigint":"3"}`, `"placed":{"#bigint":"4"}`), "a:5, state 3: no behaviour", "placed' = placed + 1")
	mustFail(t, edited(`"placed":{"#bigint":"0"}`, `"placed":{"#bigint":"1"}`), "a:2, state 0: no behaviour", "placed = 0")
	mustFail(t, edited(`"placed":{"#bigint":"3"}`, `"plcaed":{"#bigint":"3"}`), `a:5, state 3: the spec has no variable "plcaed"`)
	mustFail(t, edited(`{"#bigint":"6"}`, `{"#bigint":"7"}`), "give the trace's own config")
}

func TestOtherToolsMayAddToATraceOfStates(t *testing.T) {
	jugs, trace := prepare(t, clitest.Case("Jugs")), clitest.Read(t, clitest.Path("testdata/foreign/JugsQuint.itf.json"))
	for _, addition := range []string{`"__InLoop": true, "#meta": {`, `"#meta": {"result": "ok", "reset": "no", `, `"#meta": {"result": 200, "action": "step", `, `"#meta": {"action": {}, "parameters": 3, `} {
		edited := regexp.MustCompile(`"#meta":\s*\{\s*"index"`).ReplaceAllString(trace, addition+`"index"`)
		if mustAccept(t, validate(t, jugs, edited)); edited == trace {
			t.Fatal("the trace has no #meta")
		}
	}
}

func TestASpecNeedsNoPreparing(t *testing.T) {
	mustFail(t, validate(t, clitest.Spec("Desk"), bad), "a:4: no behaviour", "holder = client")
}
