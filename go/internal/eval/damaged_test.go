package eval_test

import (
	"bytes"
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/tlacover/tlacover/go/internal/eval"
	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/eval/tree"
)

func TestADamagedTreeIsRefused(t *testing.T) {
	_, text := openCover(t, "v2/Labels.cover")
	for _, c := range []struct{ old, new, want string }{
		{`"version":1`, `"version":2`, "upgrade tlacover"},
		{`"nodes":[`, `"nodes":`, "damaged"},
		{`"args":[`, `"args":[99999,`, "is malformed"},
		{`"variables":[`, `"variables":[0,`, "out of range"},
		{`"kind":"apply"`, `"kind":"other kind"`, "is malformed"},
	} {
		if _, err := tree.Parse(bytes.Replace(text, []byte(c.old), []byte(c.new), 1)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %s: got %v, want %q", c.new, err, c.want)
		}
	}
}

// FuzzTree changes numbers, since most other changes only spoil the JSON. No tree that is read may crash the evaluator.
func FuzzTree(f *testing.F) {
	_, whole := openCover(f, "v2/Labels.cover")
	var digits []int
	for at, c := range whole {
		if '0' <= c && c <= '9' {
			digits = append(digits, at)
		}
	}
	f.Add([]byte{1, 2, 3, 4, 5, 6})
	f.Fuzz(func(t *testing.T, changes []byte) {
		text := bytes.Clone(whole)
		for ; len(changes) >= 3; changes = changes[3:] {
			text[digits[(int(changes[0])<<8|int(changes[1]))%len(digits)]] = "0123456789"[changes[2]%10]
		}
		parsed, err := tree.Parse(text)
		if err != nil {
			return
		}
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		found, err := eval.Explore(ctx, parsed, eval.Options{Workers: 1, MaxStates: 200})
		if failure := (*eval.Failure)(nil); errors.As(err, &failure) && failure.Cause != nil && failure.Cause.Kind == machine.Internal {
			t.Error(failure.Cause)
		}
		if err == nil && found == nil {
			t.Error("there is neither a graph nor an error")
		}
	})
}
