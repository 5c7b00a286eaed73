package tlc

import (
	"archive/zip"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/tlacover/tlacover/go/internal/progress"
)

// supportedVersions is also in the plugin's TlcLine, for jars that fail only once they run.
const supportedVersions = "tlacover works with TLC 1.7.3 or later: de.hhu.stups:tlatools:1.1.0 (the default), " +
	"or tla2tools.jar of the 1.7 or 1.8 line"

// A toolchain is Java with a class path: the plugin, then TLC.
type toolchain struct {
	java      string
	classPath []string
}

// findToolchain uses what Bazel provides through the environment, and otherwise
// the user's cache. An empty tlcJar means the default TLC.
func findToolchain(ctx context.Context, tlcJar string, report *progress.Reporter) (*toolchain, error) {
	java, err := findJDKTool("java", os.Getenv("TLACOVER_JAVA"))
	if err != nil {
		return nil, err
	}
	if tlcJar == "" {
		tlcJar = os.Getenv("TLACOVER_TLC")
	}
	if tlcJar != "" {
		if err := checkJar(tlcJar); err != nil {
			return nil, err
		}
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
	return &toolchain{java: java, classPath: append(plugin, tlcJar)}, nil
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

func checkJar(path string) error {
	jar, err := zip.OpenReader(path)
	if err != nil {
		return fmt.Errorf("cannot use %s as TLC: %w; %s", path, err, supportedVersions)
	}
	defer jar.Close()
	class, err := jar.Open("tlc2/tool/impl/FastTool.class")
	if err != nil {
		return fmt.Errorf("%s is not a version of TLC that can be used; %s", path, supportedVersions)
	}
	return class.Close()
}
