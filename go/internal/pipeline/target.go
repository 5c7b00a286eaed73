package pipeline

import (
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/atomicfile"
	"github.com/tlacover/tlacover/go/internal/coverfile"
	"github.com/tlacover/tlacover/go/internal/inputs"
	"github.com/tlacover/tlacover/go/internal/progress"
)

// A Target is a cover file, and how to make it.
type Target struct {
	Path string
	// ResetCost is nil for the fewest paths first, and MaxPathLength is 0 for no limit.
	ResetCost     *int
	MaxPathLength int
	// Record keeps a list of the inputs beside the cover. Force ignores the old one.
	Record, Force bool
}

// Files returns the paths that were looked at for modules, and those of the config and the libraries' jars.
func (l *Loaded) Files() []string {
	return append(slices.Collect(maps.Keys(l.sources.Hashes)), l.Jars...)
}

// MakeCover writes the target, unless it was made from the same inputs in the same way.
func (l *Loaded) MakeCover(ctx context.Context, target Target, report *progress.Reporter) (header coverfile.Header, isReused bool, err error) {
	var record *inputs.Record
	if target.Record {
		if record, err = l.record(target); err != nil {
			return header, false, err
		}
		if header, isReused = reuse(target.Path, record); isReused && !target.Force && !l.sources.ReadsData {
			return header, true, nil
		}
	}
	model, err := l.Explore(ctx, report)
	if err != nil {
		return header, false, err
	}
	var options []cover.Option
	if target.ResetCost != nil {
		options = append(options, cover.ResetCost(*target.ResetCost))
	}
	if target.MaxPathLength > 0 {
		options = append(options, cover.MaxPathLength(target.MaxPathLength))
	}
	if header, err = model.WriteCover(ctx, target.Path, report, options...); err != nil {
		return header, false, err
	}
	return header, false, writeRecord(target.Path, record)
}

func (l *Loaded) record(target Target) (*inputs.Record, error) {
	hashes := maps.Clone(l.sources.Hashes)
	self, _ := os.Executable()
	tools := append(filepath.SplitList(os.Getenv("TLACOVER_PLUGIN")), self, l.Jar, os.Getenv("TLACOVER_TLC"))
	// The root module and the config are told from other files by their content.
	recipe := struct {
		Spec, Config, TypeInvariant string
		Actions, Programs           []string
		MaxStates, MaxPathLength    int
		ResetCost                   *int
	}{hashes[l.Path], hashes[l.ConfigPath()], l.TypeInvariant, l.Actions, nil, l.MaxStates, target.MaxPathLength, target.ResetCost}
	for i, path := range slices.Concat(l.Jars, tools) {
		// What is wrong with a jar is reported when TLC starts.
		hash, _ := inputs.HashFile(path)
		if recipe.Programs = append(recipe.Programs, hash); i < len(l.Jars) {
			hashes[path] = hash
		}
	}
	text, _ := json.Marshal(recipe) // Strings and numbers always marshal.
	return inputs.New(target.Path, inputs.Hash(text), hashes)
}

// reuse reports whether the cover is whole and has such a record.
func reuse(path string, want *inputs.Record) (coverfile.Header, bool) {
	file, err := coverfile.Open(path)
	if err != nil {
		return coverfile.Header{}, false
	}
	defer file.Close()
	old, err := inputs.Read(path, file.Checksum)
	return file.Header, err == nil && old.Recipe == want.Recipe && maps.Equal(old.Files, want.Files)
}

// writeRecord removes the old record if there is no new one.
func writeRecord(path string, record *inputs.Record) error {
	if record == nil {
		if err := os.Remove(inputs.PathOf(path)); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		return nil
	}
	file, err := coverfile.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	record.Cover = file.Checksum
	return atomicfile.WriteBytes(inputs.PathOf(path), record.Encode())
}
