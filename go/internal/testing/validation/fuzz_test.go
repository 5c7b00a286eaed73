package validation

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"io"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/tlacover/tlacover/go/internal/eval/steps"
	preparedfile "github.com/tlacover/tlacover/go/internal/format/prepared"
	search "github.com/tlacover/tlacover/go/internal/replay/validate"
	"github.com/tlacover/tlacover/go/internal/testing/clitest"
)

func open(t testing.TB, path string) *steps.Spec {
	file, err := preparedfile.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	spec, err := steps.Open(file)
	if err != nil {
		t.Fatal(err)
	}
	return spec
}

func decide(spec *steps.Spec, trace io.Reader) (search.Tally, error) {
	limits := search.DefaultOptions
	limits.MaxStates, limits.MaxDuration = 10_000, 2*time.Second
	return search.Run(context.Background(), spec, []search.Input{{Name: "fuzzed", Reader: trace}}, limits)
}

func FuzzTrace(f *testing.F) {
	spec := open(f, desk)
	for _, seed := range []string{
		bad, event("Put", "1", `"start": 1.5`) + event("Has", "1", reply("true"), during(2, 3)) + event("Acquire", "null", during(1, 9)),
		event("Put", "1", change("held", "AddElements", "", `{"#set": [1]}`), change("grants", "SetKey", `"1"`, "1, {}")),
		clitest.Read(f, clitest.Path("testdata/v2/Desk.itf.json")), clitest.Read(f, clitest.Path("testdata/foreign/JugsLasso.tlc.json")),
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, trace []byte) {
		if tally, err := decide(spec, bytes.NewReader(trace)); err == nil && tally.Named+tally.Changing == 0 || err != nil && !strings.HasPrefix(err.Error(), "fuzzed:") {
			t.Errorf("got %+v, %v", tally, err)
		}
	})
}

func FuzzPrepared(f *testing.F) {
	stored, err := os.ReadFile(desk)
	if err != nil {
		f.Fatal(err)
	}
	unzipped, err := gzip.NewReader(bytes.NewReader(stored))
	if err != nil {
		f.Fatal(err)
	}
	text, err := io.ReadAll(unzipped)
	if err != nil {
		f.Fatal(err)
	}
	f.Add(string(text))
	f.Fuzz(func(t *testing.T, content string) {
		file, err := preparedfile.Read(strings.NewReader(zipped(t, content)))
		var spec *steps.Spec
		if err == nil {
			spec, err = steps.Open(file)
		}
		if err == nil {
			_, err = decide(spec, strings.NewReader(bad))
		}
		if content == string(text) && !errors.As(err, new(*search.Rejection)) {
			t.Errorf("the stored file gives %v", err)
		}
	})
}
