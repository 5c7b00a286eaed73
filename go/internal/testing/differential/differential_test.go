package differential

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/tlacover/tlacover/go/internal/cli/engines"
	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/spec/config"
	"github.com/tlacover/tlacover/go/internal/spec/source"
	"github.com/tlacover/tlacover/go/internal/spec/tlc"
	"github.com/tlacover/tlacover/go/internal/testing/clitest"
)

var (
	firstSeed = flag.Uint64("first", 1, "the first seed")
	seeds     = flag.Uint64("seeds", 2, "how many specs of each kind to try")
)

const expressionsOfSpec, actionsOfSpec = 400, 40

func write(t *testing.T, spec string) (path string) {
	dir := t.TempDir()
	clitest.Write(t, dir, "Random.cfg", Config)
	return clitest.Write(t, dir, "Random.tla", spec)
}

func checkWithBoth(t *testing.T, spec string) error {
	options, grammar := tlc.Options{Jar: os.Getenv("TLACOVER_OTHER_TLC"), Workers: 1, MaxStates: 1e6}, config.TLC17
	if options.Jar != "" {
		grammar = config.TLC18
	}
	path := write(t, spec)
	sources, err := source.Read(source.Names{Spec: path, Config: filepath.Join(filepath.Dir(path), "Random.cfg")}, grammar)
	if err != nil {
		return err
	}
	quiet := progress.New(io.Discard)
	defer quiet.Stop()
	result, err := engines.Check(t.Context(), sources, engines.Both, options, quiet)
	switch {
	case err != nil:
		return err
	case !slices.Equal(result.Engines, []string{"native", "tlc"}):
		return fmt.Errorf("only %s checked it", result.Engines)
	case len(result.Graph.Target) < 100:
		return errors.New("it has too few edges to show anything")
	}
	return nil
}

func TestTheEnginesAgree(t *testing.T) {
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		for name, spec := range map[string]string{"expressions": Expressions(seed, expressionsOfSpec), "actions": Actions(seed, actionsOfSpec)} {
			t.Run(fmt.Sprint(name, "-", seed), func(t *testing.T) {
				if err := checkWithBoth(t, spec); err != nil {
					kept, keepErr := os.MkdirTemp("", "disagreement-")
					if keepErr != nil {
						t.Fatal(err, keepErr)
					}
					clitest.Write(t, kept, "Random.cfg", Config)
					t.Errorf("%s: %v", clitest.Write(t, kept, "Random.tla", spec), err)
				}
			})
		}
	}
}
