package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/tlacover/tlacover/go/codegen"
	"github.com/tlacover/tlacover/go/internal/cli/pipeline"
	"github.com/tlacover/tlacover/go/internal/cli/scaffold"
	"github.com/tlacover/tlacover/go/internal/format/atomicfile"
	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/internal/format/inputs"
	"github.com/tlacover/tlacover/go/internal/model/strict"
	"github.com/tlacover/tlacover/go/internal/progress"
)

type initFlags struct {
	modelFlags
	packageName, folder string
	target              pipeline.Target
	isStrict            bool
}

func initCommand() *cobra.Command {
	i := &initFlags{}
	check := func() error { return errors.Join(codegen.CheckPackage(i.packageName), i.modelFlags.check()) }
	command := fileCommand("init Spec.tla", "Start a model test in a Go package, without Bazel", []string{"tla"}, check, i.run)
	command.Long = `Start a model test in a Go package, without Bazel.

It writes the cover, the bindings and model_test.go, a driver for you to fill in, and
overwrites no file. For a second spec in the package, it names these after the spec.
If the module cannot import the runner, it also copies that to third_party/tlacover
and adds it to go.mod. From then on, use go generate and go test.`
	command.Example = "  tlacover init spec/Queue.tla --config spec/small.cfg -o queue"
	i.register(command, allCores)
	command.Flags().StringVar(&i.packageName, "package", "model", "the `name` of the bindings' package and folder")
	command.Flags().StringVarP(&i.folder, "output", "o", ".", "the `folder` of the package to test")
	registerRequireAllActions(command, &i.target.RequiresAllActions)
	registerEdgePairs(command, &i.target.TakesEdgePairs)
	command.Flags().BoolVar(&i.isStrict, "strict", true, "give the test runner.Strict(), so that it fails on a limit that was not asked for")
	command.MarkFlagDirname("output")
	return command
}

func (i *initFlags) run(command *cobra.Command, path string) error {
	ctx, cancel := i.withTimeout(command.Context())
	defer cancel()
	i.spec.Path = path
	loaded, err := pipeline.Load(i.spec)
	if err != nil {
		return err
	}
	names := scaffold.ChooseNames(i.folder, loaded.Module())
	if !command.Flags().Changed("package") {
		i.packageName = names.Bindings
	}
	names.Bindings = i.packageName
	testPath, bindingsPath := filepath.Join(i.folder, names.File), filepath.Join(i.folder, i.packageName, bindingsFile)
	if scaffold.Exists(testPath) {
		return fmt.Errorf("%s exists, and init overwrites nothing; run `go generate` to update the bindings, or give -o another folder", testPath)
	}
	if other := scaffold.SpecOfBindings(bindingsPath); other != "" && other != loaded.Module() {
		return fmt.Errorf("%s is for %s.tla; give --package another name", bindingsPath, other)
	}
	module, skeleton, err := i.plan(ctx, command, loaded.Module(), names)
	if err != nil {
		return err
	}
	model, written, err := i.model(ctx, command, loaded, skeleton)
	if err != nil {
		return err
	}
	bindings, err := codegen.Generate(model.Module, model.Schema, i.packageName)
	if err != nil {
		return err
	}
	test, err := skeleton.Source(bindings)
	if err != nil {
		return err
	}
	if old, _ := os.ReadFile(bindingsPath); !bytes.Equal(old, bindings) {
		if err := atomicfile.Create(bindingsPath, bindings); err != nil {
			return err
		}
		written = append(written, bindingsPath)
	}
	if module.NeedsRunner {
		if err := module.AddRunner(ctx); err != nil {
			return err
		}
		here, _ := os.Getwd()
		written = append(written, scaffold.Relative(here, module.RunnerCopy())+", and two lines in go.mod that point to it")
	}
	// The test comes last, so that init can be run again after any error.
	if err := atomicfile.Create(testPath, test); err != nil {
		return err
	}
	out := command.OutOrStdout()
	for _, name := range append(written, testPath) {
		fmt.Fprintln(out, "wrote", name)
	}
	if module.NeedsRunner && scaffold.Exists(filepath.Join(module.Root, "vendor")) {
		fmt.Fprintln(out, "Run `go mod vendor`.")
	}
	if err := strict.Check(model.Checks.Limits(), nil, strict.ByOption); err != nil && i.isStrict {
		fmt.Fprintln(out, "The test will fail, since", err)
	}
	_, err = fmt.Fprintf(out, "Fill in %s and run `go test`. After an edit to the spec, run `go generate`.\n", testPath)
	return err
}

// plan finds out all that can be known before TLC runs.
func (i *initFlags) plan(ctx context.Context, command *cobra.Command, specName string, names scaffold.Names) (*scaffold.Module, scaffold.Skeleton, error) {
	skeleton := scaffold.Skeleton{Names: names, IsStrict: i.isStrict}
	folder, err := filepath.Abs(i.folder)
	if err != nil {
		return nil, skeleton, err
	}
	module, err := scaffold.FindModule(ctx, folder)
	if err != nil {
		return nil, skeleton, err
	}
	bindingsFolder := filepath.Join(folder, i.packageName)
	others, _ := os.ReadDir(bindingsFolder)
	for _, other := range others {
		if filepath.Ext(other.Name()) == ".go" && other.Name() != bindingsFile {
			return nil, skeleton, fmt.Errorf("%s holds another package; give --package another name", bindingsFolder)
		}
	}
	skeleton.BindingsPath = module.ImportPath(bindingsFolder)
	if module.UsesRunnerCopy() {
		skeleton.Commands = [][]string{{"tlacover", "runner", "-o", scaffold.Relative(folder, module.RunnerCopy())}}
	}
	cover := specName + ".cover"
	skeleton.Commands = append(skeleton.Commands,
		append(append([]string{"tlacover", "cover"}, i.arguments(command, folder)...), "-o", cover),
		[]string{"tlacover", "gen", cover, "--package", i.packageName, "-o", i.packageName})
	skeleton.Package, err = scaffold.ChoosePackage(folder, names)
	return module, skeleton, err
}

// arguments returns the spec and the model's flags as they were given, with paths that count from folder.
func (i *initFlags) arguments(command *cobra.Command, folder string) []string {
	words := []string{scaffold.Relative(folder, i.spec.Path)}
	if words[0][0] == '-' {
		words[0] = "./" + words[0]
	}
	addPaths := func(flag string, paths ...string) {
		for _, path := range paths {
			if path != "" {
				words = append(words, flag, scaffold.Relative(folder, path))
			}
		}
	}
	addPaths("--config", i.spec.Config)
	addPaths("--lib", i.spec.Libraries...)
	addPaths("--tlc", i.spec.Jar)
	addPaths("--data", i.spec.Data...)
	for _, option := range i.spec.JavaOptions {
		words = append(words, "--java-option="+option)
	}
	if i.spec.IsHermetic {
		words = append(words, "--hermetic")
	}
	if i.target.RequiresAllActions {
		words = append(words, "--"+requireAllActions)
	}
	if i.target.TakesEdgePairs {
		words = append(words, "--"+edgePairs)
	}
	if i.spec.RequiresAllBranches {
		words = append(words, "--require-all-branches")
	}
	addNames := func(flag string, names []string) {
		for _, name := range names {
			words = append(words, flag, name)
		}
	}
	addNames("--observe", i.spec.Observed)
	addNames("--action", i.spec.Actions)
	addNames("--internal", i.spec.Internal)
	addNames("--environment", i.spec.Environment)
	addNames("--reach", i.spec.Reached)
	for _, name := range []string{"engine", "result", "type-invariant", "workers", "max-states", "timeout", "heap"} {
		if flag := command.Flags().Lookup(name); flag.Changed {
			words = append(words, "--"+name, flag.Value.String())
		}
	}
	return words
}

// model writes the cover, unless there is one, and returns the paths that it wrote.
func (i *initFlags) model(ctx context.Context, command *cobra.Command, loaded *pipeline.Loaded, skeleton scaffold.Skeleton) (coverfile.Model, []string, error) {
	report := progress.New(command.ErrOrStderr())
	defer report.Stop()
	cover := filepath.Join(i.folder, loaded.Module()+".cover")
	if scaffold.Exists(cover) || scaffold.Exists(inputs.PathOf(cover)) {
		model, err := loaded.Explore(ctx, report)
		if err == nil {
			err = i.target.Check(model.Checks)
		}
		if err != nil {
			return coverfile.Model{}, nil, err
		}
		return model.Model, nil, nil
	}
	if err := os.MkdirAll(i.folder, 0o755); err != nil {
		return coverfile.Model{}, nil, fmt.Errorf("%w; give -o a folder that can be written", err)
	}
	i.target.Output, i.target.Directives = pipeline.Output{Path: cover, Record: true}, skeleton.Directives()
	header, _, err := loaded.MakeCover(ctx, i.target, report)
	return header.Model, []string{cover}, err
}
