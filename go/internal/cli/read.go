package cli

import (
	"bufio"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/eval/tree"
	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/internal/format/export"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/pairs"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/progress"
)

// A coverJob reads a cover and changes no file.
type coverJob func(*cobra.Command, *coverfile.File, *graph.Graph) error

// coverReader returns a command that works on a cover and its graph. It has
// nothing to clean up, so an interrupt does not wait for it.
func coverReader(use, short string, check func() error, job coverJob) *cobra.Command {
	return fileCommand(use, short, []string{"cover"}, check, func(command *cobra.Command, path string) error {
		done := make(chan error, 1)
		go func() { done <- job.run(command, path) }()
		select {
		case err := <-done:
			return err
		case <-command.Context().Done():
			return command.Context().Err()
		}
	})
}

func (job coverJob) run(command *cobra.Command, path string) error {
	file, err := openCover(path)
	if err != nil {
		return err
	}
	defer file.Close()
	g, err := file.Graph()
	if err != nil {
		return err
	}
	return job(command, file, g)
}

func openCover(path string) (*coverfile.File, error) {
	file, err := coverfile.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no file %s; make it with `tlacover cover`", path)
	}
	return file, err
}

func verifyCommand() *cobra.Command {
	return coverReader("verify FILE.cover", "Check that every path is a walk and every edge is used", nil,
		func(command *cobra.Command, file *coverfile.File, g *graph.Graph) error {
			if err := errors.Join(checkTree(file), file.ReadDropped(g)); err != nil {
				return err
			}
			reader := file.NewPathReader(g)
			report := progress.New(command.ErrOrStderr())
			report.Status(fmt.Sprintf("verifying %d steps", file.Steps))
			err := cover.Verify(g.Graph, reader.All())
			if err == nil && file.Checks != nil && file.Checks.EdgePairs > 0 {
				if missing := pairs.Missing(g.Graph, reader.All()); missing > 0 {
					err = fmt.Errorf("the paths leave out %s of consecutive edges", progress.Count(missing, "pair"))
				}
			}
			report.Stop()
			if reader.Err() != nil {
				return reader.Err()
			}
			if err != nil {
				return fmt.Errorf("%w; make the cover again with `tlacover cover`", err)
			}
			_, err = fmt.Fprintf(command.OutOrStdout(), "ok: %s of %s use all %s\n",
				progress.Count(file.Paths, "path"), progress.Count(file.Steps, "step"), progress.Count(file.Edges, "edge"))
			return err
		})
}

func checkTree(file *coverfile.File) error {
	text, err := file.ReadTree()
	if err == nil && text != nil {
		_, err = tree.Parse(text)
	}
	return err
}

var exportFormats = []string{"json", "itf", "dot"}

type exportFlags struct {
	format string
	path   int64
	// hasPath is set if one path is asked for.
	hasPath bool
}

func exportCommand() *cobra.Command {
	e := &exportFlags{}
	var command *cobra.Command
	check := func() error {
		e.hasPath = command.Flags().Changed("path")
		switch {
		case !slices.Contains(exportFormats, e.format):
			return errors.New("--format must be json, itf or dot")
		case e.path < 0:
			return errors.New("--path counts from 0")
		}
		return nil
	}
	command = coverReader("export FILE.cover --format json|itf|dot", "Print a cover for other tools", check, e.run)
	command.Flags().StringVar(&e.format, "format", "json", "json, itf or dot")
	command.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(exportFormats, cobra.ShellCompDirectiveNoFileComp))
	command.Example = "  tlacover export Queue.cover --format dot | dot -Tsvg > graph.svg"
	command.Flags().Int64Var(&e.path, "path", 0, "print only path `N`, counted from 0; ITF holds one path, by default the first")
	return command
}

func (e *exportFlags) run(command *cobra.Command, file *coverfile.File, g *graph.Graph) error {
	if e.path >= file.Paths {
		return fmt.Errorf("there is no path %d; the cover's paths are 0 to %d", e.path, file.Paths-1)
	}
	reader := file.NewPathReader(g)
	paths := reader.All()
	if e.hasPath || e.format == "itf" {
		paths = only(e.path, file, reader)
	}
	w := export.Writer{Out: bufio.NewWriterSize(command.OutOrStdout(), 1<<16), Graph: g, Schema: file.Schema}
	switch e.format {
	case "json":
		w.JSON(paths)
	case "dot":
		w.DOT(paths)
	case "itf":
		for path := range paths {
			return export.ITF(command.OutOrStdout(), file.Meta(g), trace.Of(g, path))
		}
	}
	return errors.Join(reader.Err(), w.Out.Flush())
}

// only yields the path with the given index, and reads only its chunk.
func only(index int64, file *coverfile.File, reader *coverfile.PathReader) iter.Seq[cover.Path] {
	return func(yield func(cover.Path) bool) {
		chunk := 0
		for ; index >= file.Chunks[chunk].Paths; chunk++ {
			index -= file.Chunks[chunk].Paths
		}
		for path := range reader.Chunk(chunk) {
			if index--; index < 0 {
				yield(path.Path)
				return
			}
		}
	}
}
