package pipeline

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"os"

	"github.com/tlacover/tlacover/go/internal/format/atomicfile"
	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/spec/verdict"
)

// MakeCounterexample saves the trace of a model that must fail, unless it was made from the same inputs.
// It returns TLC's verdict, if TLC ran.
func (l *Loaded) MakeCounterexample(ctx context.Context, output Output, report *progress.Reporter) (text string, isReused bool, err error) {
	record, err := l.newRecord(Target{Output: output})
	if err != nil {
		return "", false, err
	}
	if old, err := os.ReadFile(output.Path); err == nil && l.reuse(output, crc32.ChecksumIEEE(old), record) {
		return "", true, nil
	}
	_, err = l.Explore(ctx, report)
	if err == nil {
		return "", false, fmt.Errorf("the model passes, so there is no counterexample; give %s an invariant or property that fails", l.ConfigPath())
	}
	var failure *verdict.Failure
	if !errors.As(err, &failure) || !failure.IsViolation || failure.ITF == "" {
		return "", false, err
	}
	if len(failure.Reads.Untracked) > 0 {
		record = nil
	}
	if err := errors.Join(l.checkHermetic(failure.Reads), l.addReads(record, output.Path, failure.Reads)); err != nil {
		return "", false, err
	}
	if err := atomicfile.WriteBytes(output.Path, []byte(failure.ITF)); err != nil {
		return "", false, err
	}
	return failure.Text, false, writeRecord(output.Path, crc32.ChecksumIEEE([]byte(failure.ITF)), record)
}
