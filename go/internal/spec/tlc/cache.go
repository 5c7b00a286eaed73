package tlc

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/tlacover/tlacover/go/internal/format/inputs"
	"github.com/tlacover/tlacover/go/internal/progress"
	plugin "github.com/tlacover/tlacover/tlc-plugin"
)

// A cache keeps the pinned jars and the compiled plugin for a tlacover that
// runs without Bazel. Entries are named by their content and appear whole.
type cache struct {
	ctx    context.Context
	report *progress.Reporter
}

// entry returns the path of a folder, which fill makes if it is not there.
func (c *cache) entry(name string, fill func(dir string) error) (string, error) {
	root := os.Getenv("TLACOVER_CACHE")
	if root == "" {
		user, err := os.UserCacheDir()
		if err != nil {
			return "", fmt.Errorf("%w; set TLACOVER_CACHE to a folder", err)
		}
		root = filepath.Join(user, "tlacover")
	}
	path, err := filepath.Abs(filepath.Join(root, name))
	if _, statErr := os.Stat(path); err != nil || statErr == nil {
		return path, err
	}
	var dir string
	if err = os.MkdirAll(root, 0o755); err == nil {
		dir, err = os.MkdirTemp(root, "partial-")
	}
	if err != nil {
		return "", fmt.Errorf("%w; set TLACOVER_CACHE to a folder that can be written", err)
	}
	defer os.RemoveAll(dir)
	if err := fill(dir); err != nil {
		return "", err
	}
	// The rename fails if another run was quicker, and then that one's entry serves.
	if err := os.Rename(dir, path); err != nil {
		if _, statErr := os.Stat(path); statErr != nil {
			return "", err
		}
	}
	return path, nil
}

// A pin is a file that Maven fetches.
type pin struct{ Artifact, SHA256 string }

func readPins(file string) (pins map[string]pin, err error) {
	text, err := plugin.Files.ReadFile(file)
	if err == nil {
		err = json.Unmarshal(text, &pins)
	}
	return pins, err
}

// fileName is what Maven calls group:name:version, or group:name:version:type:classifier.
func (p pin) fileName() string {
	parts := strings.Split(p.Artifact, ":")
	if len(parts) == 3 {
		return fmt.Sprintf("%s-%s.jar", parts[1], parts[2])
	}
	return fmt.Sprintf("%s-%s-%s.%s", parts[1], parts[2], parts[4], parts[3])
}

// jar returns the path of a jar that jars.json pins.
func (c *cache) jar(name string) (string, error) {
	pins, err := readPins("jars.json")
	if err != nil {
		return "", err
	}
	return c.fetch(name, pins[name])
}

// protoc returns the path of the one for this machine.
func (c *cache) protoc() (string, error) {
	pins, err := readPins("protoc.json")
	if err != nil {
		return "", err
	}
	platform := runtime.GOOS + "/" + runtime.GOARCH
	own := cmp.Or(pins[platform], pins[runtime.GOOS])
	if own == (pin{}) {
		return "", fmt.Errorf("the first run needs protoc, and Maven has none for %s; make the cover on Linux or macOS", platform)
	}
	return c.fetch("protoc", own)
}

func (c *cache) fetch(name string, p pin) (string, error) {
	dir, err := c.entry(name+"-"+p.SHA256[:16], func(dir string) error {
		mvn, err := exec.LookPath("mvn")
		if err != nil {
			return fmt.Errorf("the first run fetches %s with Maven; install it and put mvn on the PATH", p.Artifact)
		}
		c.report.Print("fetching " + p.Artifact)
		if err := c.run(dir, mvn, "-q", "-B", "dependency:copy", "-Dartifact="+p.Artifact, "-DoutputDirectory=."); err != nil {
			return fmt.Errorf("cannot fetch %s; check Maven's settings and the network: %w", p.Artifact, err)
		}
		path := filepath.Join(dir, p.fileName())
		sum, err := inputs.HashFile(path)
		if err == nil && sum != p.SHA256 {
			return fmt.Errorf("%s has SHA-256 %s, not %s; remove it from Maven's local repository and check the mirror",
				p.Artifact, sum, p.SHA256)
		}
		if err == nil && filepath.Ext(path) == ".exe" {
			err = os.Chmod(path, 0o755)
		}
		return err
	})
	return filepath.Join(dir, p.fileName()), err
}

// plugin returns the class path of the plugin, without TLC.
func (c *cache) plugin() ([]string, error) {
	protobuf, err := c.jar("protobuf")
	if err != nil {
		return nil, err
	}
	var sources []string
	sum := sha256.New()
	fs.WalkDir(plugin.Files, ".", func(path string, entry fs.DirEntry, _ error) error {
		content, _ := plugin.Files.ReadFile(path)
		fmt.Fprintf(sum, "%s %d\n%s", path, len(content), content)
		if strings.HasSuffix(path, ".java") {
			sources = append(sources, path)
		}
		return nil
	})
	dir, err := c.entry(fmt.Sprintf("plugin-%x", sum.Sum(nil)[:8]), func(dir string) error {
		return c.compile(dir, sources, protobuf)
	})
	return []string{filepath.Join(dir, "classes"), protobuf}, err
}

func (c *cache) compile(dir string, sources []string, protobuf string) error {
	javac, err := findJDKTool("javac", "")
	if err != nil {
		return err
	}
	tlc, err := c.jar("tlc")
	if err != nil {
		return err
	}
	protoc, err := c.protoc()
	if err != nil {
		return err
	}
	c.report.Print("compiling the TLC plugin")
	if err := os.CopyFS(dir, plugin.Files); err != nil {
		return err
	}
	if err := c.run(dir, protoc, "--java_out=lite:.", "stream.proto"); err != nil {
		return fmt.Errorf("cannot run protoc; if programs may not run from %s, set TLACOVER_CACHE to another folder: %w", filepath.Dir(protoc), err)
	}
	classPath, err := linkAll(dir, []string{tlc, protobuf})
	if err != nil {
		return err
	}
	options := []string{"--release", "11", "-encoding", "UTF-8", "-d", "classes", "-cp", classPath, "tlacover/proto/Stream.java"}
	if err := c.run(dir, javac, append(options, sources...)...); err != nil {
		return fmt.Errorf("cannot compile the TLC plugin, which needs a JDK, 11 or later: %w", err)
	}
	return nil
}

func (c *cache) run(dir, program string, args ...string) error {
	command := exec.CommandContext(c.ctx, program, args...)
	command.Dir, command.Env = dir, javaEnvironment()
	if output, err := command.CombinedOutput(); err != nil {
		return fmt.Errorf("%w\n%s", err, firstLines(string(output), 10))
	}
	return nil
}
