package main

import (
	"errors"
	"strings"
	"testing"
	"time"
)

func TestTable(t *testing.T) {
	pass, catch := measurement{missed, 2 * time.Second}, measurement{caught, time.Second / 4}
	const controlRow = "| `control` | nothing | passes in 2.0 s | passes in 2.0 s |\n"
	for name, c := range map[string]struct {
		control, first, second measurement
		buildError             error
		rows, err              string
	}{
		"a catch":           {control: pass, first: pass, second: catch, rows: controlRow + "| `b` | kv | **missed** | 0.25 s |\n"},
		"no catch":          {control: pass, second: measurement{verdict: timedOut}, rows: controlRow + "| `b` | kv | not linked | timed out |\n", err: "no test caught b"},
		"a failing control": {control: catch, first: catch, second: catch, err: "one does not pass with no bug"},
		"a failed build":    {control: pass, first: catch, buildError: errors.New("syntax"), rows: controlRow, err: "b, one: syntax"},
	} {
		var table strings.Builder
		err := printTable(&table, []seededBug{{name: "b", dir: "gms/internal/kv"}}, []test{{name: "one"}, {name: "two"}},
			func(b seededBug, t test) (measurement, error) {
				switch {
				case b.isControl():
					return c.control, nil
				case t.name == "one":
					return c.first, c.buildError
				}
				return c.second, nil
			})
		if want := "| Bug | In | `one` | `two` |\n|---|---|---|---|\n" + c.rows; table.String() != want {
			t.Errorf("%s: got\n%swant\n%s", name, &table, want)
		}
		if (err == nil) != (c.err == "") || err != nil && !strings.Contains(err.Error(), c.err) {
			t.Errorf("%s: got error %v, want %q", name, err, c.err)
		}
	}
}

func TestJudge(t *testing.T) {
	failed := errors.New("exit status 1")
	for _, c := range []struct {
		output string
		exit   error
		want   verdict
		isErr  bool
	}{
		{output: "--- PASS: TestSeeds\nPASS\n", want: missed},
		{output: "=== RUN   TestSeeds\n--- FAIL: TestSeeds\n", exit: failed, want: caught},
		{output: "panic: index out of range\n", exit: failed, want: caught},
		{output: "testing: warning: no tests to run\nPASS\n", isErr: true},
		{output: "=== RUN   TestSeeds\n", exit: errors.New("signal: killed"), isErr: true},
	} {
		if got, err := judge([]byte(c.output), c.exit); got != c.want || (err != nil) != c.isErr {
			t.Errorf("%q: got %d, %v", c.output, got, err)
		}
	}
}
