package pipeline

import (
	"context"
	"errors"
	"hash/crc32"
	"strings"

	"github.com/tlacover/tlacover/go/internal/cli/engines"
	"github.com/tlacover/tlacover/go/internal/format/atomicfile"
	"github.com/tlacover/tlacover/go/internal/format/prepared"
	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/spec/verdict"
)

// Prepare parses and types the spec, without exploring it.
func (l *Loaded) Prepare(ctx context.Context, report *progress.Reporter) (*prepared.Spec, verdict.Reads, error) {
	for _, notice := range l.sources.Config.Notices {
		report.Notice(notice)
	}
	spec, reads, err := engines.Prepare(ctx, l.sources, l.Engine, l.Options, report)
	if err == nil && len(reads.Untracked) > 0 {
		err = errors.New("the spec uses " + strings.Join(reads.Untracked, ", ") + ", which only TLC can; write it without that")
	}
	if err == nil {
		spec.RequiresAllBranches = l.RequiresAllBranches
		err = markActions(spec)
	}
	return spec, reads, errors.Join(err, l.checkHermetic(reads))
}

// MakePrepared writes the prepared spec, unless it was made from the same inputs.
func (l *Loaded) MakePrepared(ctx context.Context, output Output, report *progress.Reporter) (spec *prepared.Spec, isReused bool, err error) {
	record, err := l.newRecordForTest(Target{Output: output}, report)
	if err != nil {
		return nil, false, err
	}
	if old, err := prepared.Open(output.Path); err == nil && l.reuse(output, old.Checksum, record) {
		return old, true, writeRecord(output.Path, old.Checksum, record)
	}
	spec, reads, err := l.Prepare(ctx, report)
	if err != nil {
		return nil, false, err
	}
	content, err := spec.Encode()
	if err = errors.Join(err, l.addReads(record, output.Path, reads)); err != nil {
		return nil, false, err
	}
	if err := atomicfile.WriteBytes(output.Path, content); err != nil {
		return nil, false, err
	}
	return spec, false, writeRecord(output.Path, crc32.ChecksumIEEE(content), record)
}
