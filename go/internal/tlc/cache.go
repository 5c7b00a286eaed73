package tlc

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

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

// jar returns the path of a jar that jars.json pins.
func (c *cache) jar(name string) (string, error) {
	var pins map[string]struct{ Artifact, SHA256 string }
	text, _ := plugin.Files.ReadFile("jars.json")
	if err := json.Unmarshal(text, &pins); err != nil {
		return "", err
	}
	pin := pins[name]
	file := strings.Join(strings.Split(pin.Artifact, ":")[1:], "-") + ".jar"
	dir, err := c.entry(name+"-"+pin.SHA256[:16], func(dir string) error {
		mvn, err := exec.LookPath("mvn")
		if err != nil {
			return fmt.Errorf("the first run fetches %s with Maven; install it and put mvn on the PATH", pin.Artifact)
		}
		c.report.Print("fetching " + pin.Artifact)
		if err := c.run(dir, mvn, "-q", "-B", "dependency:copy", "-Dartifact="+pin.Artifact, "-DoutputDirectory=."); err != nil {
			return fmt.Errorf("cannot fetch %s; check Maven's settings and the network: %w", pin.Artifact, err)
		}
		content, err := os.ReadFile(filepath.Join(dir, file))
		if sum := sha256.Sum256(content); err == nil && hex.EncodeToString(sum[:]) != pin.SHA256 {
			return fmt.Errorf("%s has SHA-256 %x, not %s; remove it from Maven's local repository and check the mirror",
				pin.Artifact, sum, pin.SHA256)
		}
		return err
	})
	return filepath.Join(dir, file), err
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
	c.report.Print("compiling the TLC plugin")
	if err := os.CopyFS(dir, plugin.Files); err != nil {
		return err
	}
	classPath, err := linkAll(dir, []string{tlc, protobuf})
	if err != nil {
		return err
	}
	options := []string{"--release", "11", "-encoding", "UTF-8", "-d", "classes", "-cp", classPath}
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
