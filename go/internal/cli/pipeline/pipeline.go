// Package pipeline takes a spec through the engines, the choice of types and the solver to a cover file.
package pipeline

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/cli/engines"
	"github.com/tlacover/tlacover/go/internal/format/atomicfile"
	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/pairs"
	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/spec/config"
	"github.com/tlacover/tlacover/go/internal/spec/results"
	"github.com/tlacover/tlacover/go/internal/spec/source"
	"github.com/tlacover/tlacover/go/internal/spec/tlc"
	"github.com/tlacover/tlacover/go/internal/spec/verdict"
)

// A Spec names a model's files and says how to check it.
type Spec struct {
	Path string
	// Config defaults to Path with the extension .cfg.
	Config string
	// Libraries are folders of modules, or jars.
	Libraries []string
	// Data are files that the spec reads by a relative path.
	Data []string
	// IsHermetic refuses a spec that reads any file but those named here.
	IsHermetic bool
	Engine     engines.Choice
	tlc.Options
}

// A Model has passed its checks.
type Model struct {
	coverfile.Model
	Graph *graph.Graph
	reads verdict.Reads
}

// ConfigPath returns the config that is used.
func (s Spec) ConfigPath() string {
	if s.Config != "" {
		return s.Config
	}
	return strings.TrimSuffix(s.Path, filepath.Ext(s.Path)) + ".cfg"
}

// A Loaded spec has had its files read, so later edits do not change what is checked.
type Loaded struct {
	Spec
	sources *source.Sources
	// loadedAt is when the files were about to be read.
	loadedAt time.Time
}

// Explore is Load, then Explore.
func Explore(ctx context.Context, spec Spec, report *progress.Reporter) (*Model, error) {
	loaded, err := Load(spec)
	if err != nil {
		return nil, err
	}
	return loaded.Explore(ctx, report)
}

// Load reads a spec's files.
func Load(spec Spec) (*Loaded, error) {
	var folders []string
	for _, library := range spec.Libraries {
		info, err := os.Stat(library)
		switch {
		case err == nil && info.IsDir():
			folders = append(folders, library)
		case err == nil && filepath.Ext(library) == ".jar":
			spec.Jars = append(spec.Jars, library)
		default:
			return nil, fmt.Errorf("the library %s is neither a folder nor a jar; correct --lib", library)
		}
	}
	grammar, err := tlc.GrammarOf(spec.Jar)
	if err != nil {
		return nil, err
	}
	if !spec.IsHermetic {
		folders = append(folders, spec.LibraryProperty()...)
	}
	loadedAt := time.Now()
	sources, err := source.Read(source.Names{Spec: spec.Path, Config: spec.ConfigPath(), Folders: folders, Data: spec.Data}, grammar)
	if newer := (*config.NewerError)(nil); errors.As(err, &newer) {
		return nil, fmt.Errorf("%w: %s", err, tlc.UseNewer)
	}
	if err != nil {
		return nil, err
	}
	return &Loaded{spec, sources, loadedAt}, nil
}

// Module returns the name of the root module.
func (l *Loaded) Module() string { return l.sources.Module }

// Explore model-checks the spec and returns its typed graph.
func (l *Loaded) Explore(ctx context.Context, report *progress.Reporter) (*Model, error) {
	spec, sources := l.Spec, l.sources
	for _, notice := range sources.Config.Notices {
		report.Notice(notice)
	}
	result, err := engines.Check(ctx, sources, spec.Engine, spec.Options, report)
	if err != nil {
		return nil, err
	}
	if err := l.checkHermetic(result.Reads); err != nil {
		return nil, err
	}
	if len(result.Graph.Target) == 0 {
		return nil, errors.New("the model has no transitions, so a test of it would prove nothing; " +
			"check Init, Next and the constants in " + spec.ConfigPath())
	}
	hidden := result.Declared.GetHidden()
	if len(hidden) > 0 {
		report.Notice("the VIEW hides " + strings.Join(hidden, ", ") + ", which replay will not compare.")
	}
	report.Status("choosing types")
	s, err := result.Types(report)
	if err != nil {
		return nil, err
	}
	if spec.Result != "" {
		report.Status("moving the results to the edges")
		result.Graph, err = results.Move(result.Graph, s, spec.Result, hidden)
		if err != nil {
			return nil, err
		}
	}
	checks := checksOf(sources.Config, result)
	if spec.Engine != engines.Both && spec.Engine != engines.Native {
		checks.Chosen = string(spec.Engine)
	}
	checks.NeverFire = coverfile.NeverFire(s, result.Graph)
	model := &Model{coverfile.Model{Module: sources.Module, Schema: s, Hidden: hidden, Checks: checks, Tree: result.Tree}, result.Graph, result.Reads}
	return model, l.markEdges(ctx, model, result, report)
}

func checksOf(c *config.Config, result *engines.Result) *coverfile.Checks {
	initialOnly := result.Declared.GetInitialOnly()
	return &coverfile.Checks{
		Engines: result.Engines, Audited: result.Audited, Invariants: c.Invariants, InitialOnly: initialOnly, Postconditions: c.Postconditions,
		Properties: slices.DeleteFunc(slices.Clone(c.Properties), func(name string) bool { return slices.Contains(initialOnly, name) }),
		Deadlock:   !c.IgnoresDeadlock, Constraints: c.Constraints,
		Random: result.Declared.GetRandom(), Untracked: result.Untracked, Branches: result.Branches,
	}
}

func (l *Loaded) checkHermetic(reads verdict.Reads) error {
	if !l.IsHermetic || len(reads.Files) == 0 {
		return nil
	}
	return fmt.Errorf("the spec reads %s, which is no input of the build, so an edit to it would go unnoticed; "+
		"list it in the data of a tla_library (or a module in srcs), and read it by a relative path", strings.Join(reads.Files, ", "))
}

// WriteCover solves the model and replaces the file at path, whole or not at all.
// It uses up the model's graph.
func (m *Model) WriteCover(ctx context.Context, path string, report *progress.Reporter, options ...cover.Option) (coverfile.Header, error) {
	var header coverfile.Header
	err := atomicfile.Write(path, func(w io.Writer) error {
		// Each stage leaves large arrays behind that the next one's would not fit into.
		debug.FreeOSMemory()
		report.Status(fmt.Sprintf("writing %d states", m.Graph.NumStates()))
		draft, edges := coverfile.WriteGraph(ctx, w, m.Model, m.Graph), m.Graph.Graph
		*m.Graph = graph.Graph{}

		debug.FreeOSMemory()
		report.Status(fmt.Sprintf("covering %d edges", len(edges.Target)))
		solved, err := m.solve(ctx, edges, options)
		if err != nil {
			return err
		}

		debug.FreeOSMemory()
		report.Status(fmt.Sprintf("writing %d paths", solved.NumPaths()))
		header, err = draft.Finish(solved)
		return err
	})
	if err != nil && ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	return header, err
}

func (m *Model) solve(ctx context.Context, edges cover.Graph, options []cover.Option) (coverfile.Solution, error) {
	if m.Checks.EdgePairs > 0 {
		return pairs.Solve(ctx, edges, options...)
	}
	return cover.Solve(ctx, edges, options...)
}
