package pipeline

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/tlacover/tlacover/go/internal/format/atomicfile"
	"github.com/tlacover/tlacover/go/internal/format/inputs"
	"github.com/tlacover/tlacover/go/internal/spec/verdict"
)

// An Output is a file that TLC is run for.
type Output struct {
	Path string
	// Record keeps a list of the inputs beside the file. Force ignores the old one.
	Record, Force bool
}

// A recipe is all that is known to bear on an output before TLC runs.
type recipe struct {
	// The root module and the config are told from other files by their content.
	Spec, Config, TypeInvariant, Engine, Result    string
	Files                                          map[string]string
	Actions, Observed, JavaOptions, Programs, Data []string
	Internal, Environment, Reached                 []string
	RequiresAllBranches                            bool
	MaxStates, MaxPathLength                       int
	ResetCost                                      *int
	RequiresAllActions, TakesEdgePairs, IsHermetic bool
}

// Files returns the paths that were looked at for modules, and those of the config, the data and the libraries' jars.
func (l *Loaded) Files() []string {
	return append(slices.Collect(maps.Keys(l.sources.Hashes)), l.Jars...)
}

// newRecord returns nil if the target is to have none.
func (l *Loaded) newRecord(target Target) (*inputs.Record, error) {
	if !target.Record {
		return nil, nil
	}
	self, err := os.Executable()
	if err != nil {
		return nil, fmt.Errorf("%w, so a new tlacover could not be told from the old; give --record=false", err)
	}
	hashes, record := maps.Clone(l.sources.Hashes), inputs.New()
	r := recipe{
		Spec: hashes[l.Path], Config: hashes[l.ConfigPath()], TypeInvariant: l.TypeInvariant, Engine: string(l.Engine), Files: record.Files,
		Result: l.Result, Observed: l.Observed, Actions: l.Actions, JavaOptions: l.AllJavaOptions(), Data: slices.Sorted(maps.Keys(l.sources.Data)),
		Internal: l.Internal, Environment: l.Environment, Reached: l.Reached, RequiresAllBranches: l.RequiresAllBranches,
		MaxStates: l.MaxStates, MaxPathLength: target.MaxPathLength, ResetCost: target.ResetCost,
		RequiresAllActions: target.RequiresAllActions, TakesEdgePairs: target.TakesEdgePairs, IsHermetic: l.IsHermetic,
	}
	tools := append(filepath.SplitList(os.Getenv("TLACOVER_PLUGIN")), self, l.Jar, os.Getenv("TLACOVER_TLC"))
	for i, path := range slices.Concat(l.Jars, tools) {
		hash, err := inputs.HashFile(path)
		if err != nil {
			return nil, err
		}
		r.Programs = append(r.Programs, hash)
		if i < len(l.Jars) {
			hashes[path] = hash
		}
	}
	if err := record.Add(target.Path, hashes); err != nil {
		return nil, err
	}
	text, _ := json.Marshal(r) // Strings and numbers always marshal.
	record.Recipe = inputs.Hash(text)
	return record, nil
}

// reuse reports whether an output with this checksum is up to date. If so, the record gets the files that TLC read for it.
func (l *Loaded) reuse(output Output, checksum uint32, record *inputs.Record) bool {
	// A data file that the spec looked for in vain is in no record.
	if record == nil || output.Force || l.sources.ReadsData {
		return false
	}
	// Whatever is wrong with the old record, making the output again mends it.
	old, err := inputs.Read(output.Path, checksum)
	if err != nil || old.Recipe != record.Recipe {
		return false
	}
	if _, err := old.CheckFiles(output.Path); err != nil {
		return false
	}
	maps.Copy(record.Files, old.Files)
	return true
}

// addReads notes the files that TLC found by itself. They are hashed after it has read them, so none may have changed since.
func (l *Loaded) addReads(record *inputs.Record, output string, reads verdict.Reads) error {
	if record == nil {
		return nil
	}
	hashes := map[string]string{}
	for _, path := range reads.Files {
		hash, err := inputs.HashFile(path)
		if err != nil {
			return err
		}
		if info, err := os.Stat(path); err == nil && info.ModTime().After(l.loadedAt) && info.ModTime().Before(time.Now()) && hash != inputs.Missing {
			return fmt.Errorf("%s changed while TLC ran; run the command again", path)
		}
		hashes[path] = hash
	}
	return record.Add(output, hashes)
}

// writeRecord removes the old record if there is no new one.
func writeRecord(output string, checksum uint32, record *inputs.Record) error {
	if record == nil {
		if err := os.Remove(inputs.PathOf(output)); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		return nil
	}
	record.Cover = checksum
	return atomicfile.Update(inputs.PathOf(output), record.Encode())
}
