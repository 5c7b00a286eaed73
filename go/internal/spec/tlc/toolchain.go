package tlc

import (
	"archive/zip"
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/spec/config"
)

// supportedVersions is also in the plugin's TlcLine, for jars that fail only once they run.
const supportedVersions = "tlacover works with TLC 1.7.3 or later: de.hhu.stups:tlatools:1.1.0 (the default), " +
	"or tla2tools.jar of the 1.7 or 1.8 line"

// A toolchain is Java with a class path: the plugin, then TLC.
type toolchain struct {
	java      string
	classPath []string
	grammar   config.Grammar
}

// findToolchain uses what Bazel provides through the environment, and otherwise
// the user's cache. An empty tlcJar means the default TLC.
func findToolchain(ctx context.Context, tlcJar string, report *progress.Reporter) (*toolchain, error) {
	java, err := findJDKTool("java", os.Getenv("TLACOVER_JAVA"))
	if err != nil {
		return nil, err
	}
	tlcJar = chosenJar(tlcJar)
	grammar, err := GrammarOf(tlcJar)
	if err != nil {
		return nil, err
	}
	cache := &cache{ctx: ctx, report: report}
	plugin := filepath.SplitList(os.Getenv("TLACOVER_PLUGIN"))
	if len(plugin) == 0 {
		if plugin, err = cache.plugin(); err != nil {
			return nil, err
		}
	}
	if tlcJar == "" {
		if tlcJar, err = cache.jar("tlc"); err != nil {
			return nil, err
		}
	}
	return &toolchain{java: java, classPath: append(plugin, tlcJar), grammar: grammar}, nil
}

func findJDKTool(name, chosen string) (string, error) {
	if home := os.Getenv("JAVA_HOME"); chosen == "" && home != "" {
		chosen = filepath.Join(home, "bin", name)
	} else if chosen == "" {
		chosen = name
	}
	path, err := exec.LookPath(chosen)
	if err != nil {
		return "", fmt.Errorf("cannot find %s, and TLC needs Java; install a JDK (11 or later) "+
			"and put it on the PATH, or point JAVA_HOME at it", chosen)
	}
	return filepath.Abs(path)
}

// chosenJar returns "" for the default TLC.
func chosenJar(given string) string { return cmp.Or(given, os.Getenv("TLACOVER_TLC")) }

// GrammarOf tells the line of a TLC, by the keywords that it knows. An empty jar means the default one.
func GrammarOf(jar string) (config.Grammar, error) {
	if jar = chosenJar(jar); jar == "" {
		return config.TLC17, nil
	}
	archive, err := zip.OpenReader(jar)
	if err != nil {
		return 0, fmt.Errorf("cannot use %s as TLC: %w; %s", jar, err, supportedVersions)
	}
	defer archive.Close()
	_, toolErr := fs.Stat(archive, "tlc2/tool/impl/FastTool.class")
	class, err := fs.ReadFile(archive, "tlc2/tool/impl/ModelConfig.class")
	switch {
	case toolErr != nil || err != nil:
		return 0, fmt.Errorf("%s is not a version of TLC that can be used; %s", jar, supportedVersions)
	case bytes.Contains(class, []byte("POSTCONDITION")):
		return config.TLC18, nil
	}
	return config.TLC17, nil
}

// DefaultJar returns the TLC that is used without --tlc, and fetches it if need be.
func DefaultJar(ctx context.Context) (string, error) {
	report := progress.New(os.Stderr)
	defer report.Stop()
	tools, err := findToolchain(ctx, "", report)
	if err != nil {
		return "", err
	}
	return tools.classPath[len(tools.classPath)-1], nil
}
