package tlc

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"google.golang.org/protobuf/encoding/protodelim"

	"github.com/tlacover/tlacover/go/internal/spec/source"
	"github.com/tlacover/tlacover/go/internal/spec/streampb"
)

const pluginMain = "tlacover.plugin.Main"

// A jvm is the running plugin, in a folder of its own with copies of the sources.
type jvm struct {
	command *exec.Cmd
	dir     string
	frames  io.Reader
	// The plugin halts when this closes, so it cannot outlive even a killed tlacover.
	lifeline io.WriteCloser
	stderr   boundedBuffer
}

// prepareJVM makes the folder and the command for a main class and its arguments.
func prepareJVM(ctx context.Context, tools *toolchain, sources *source.Sources, options Options, main ...string) (*jvm, error) {
	dir, err := os.MkdirTemp("", "tlacover-")
	if err != nil {
		return nil, fmt.Errorf("%w; point TMPDIR at a folder that can be written", err)
	}
	j := &jvm{dir: dir}
	classPath, err := j.fill(sources, tools, options.Jars)
	if err != nil {
		j.stop()
		return nil, fmt.Errorf("cannot prepare TLC's folder: %w; free some room, or point TMPDIR elsewhere", err)
	}
	if main[0] == pluginMain {
		properties, err := addStandIns(j.dir, sources, options.Jars)
		if err != nil {
			j.stop()
			return nil, err
		}
		options.JavaOptions = append(properties, options.JavaOptions...)
	}
	heap := "-XX:MaxRAMPercentage=50"
	if options.Heap != "" {
		heap = "-Xmx" + options.Heap
	}
	flags := []string{
		heap, "-Xss64m", "-XX:+UseParallelGC", "-XX:+ExitOnOutOfMemoryError",
		// Standard output is for frames alone, and the JVM shares no file with other runs.
		"-XX:+DisplayVMOutputToStderr", "-Xlog:disable", "-XX:-UsePerfData", "-Djava.io.tmpdir=tmp",
		"-Dfile.encoding=UTF-8", "-Duser.language=en", "-Duser.country=US",
	}
	if options.IsParseOnly {
		// So short a run gains nothing from the optimising compiler.
		flags = append(flags, "-XX:TieredStopAtLevel=1")
	}
	j.command = exec.CommandContext(ctx, tools.java, slices.Concat(flags, options.JavaOptions, []string{"-cp", classPath}, main)...)
	j.command.Dir, j.command.Env, j.command.Stderr = j.dir, javaEnvironment(), &j.stderr
	j.command.WaitDelay = time.Second
	return j, nil
}

func (j *jvm) fill(sources *source.Sources, tools *toolchain, jars []string) (classPath string, err error) {
	for name, content := range sources.Files {
		if err := os.WriteFile(filepath.Join(j.dir, name), content, 0o600); err != nil {
			return "", err
		}
	}
	for name, path := range sources.Data {
		link := filepath.Join(j.dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(link), 0o700), os.Symlink(path, link)); err != nil {
			return "", err
		}
	}
	if err := os.MkdirAll(filepath.Join(j.dir, "tmp"), 0o700); err != nil {
		return "", err
	}
	entries := slices.Clone(tools.classPath)
	for i, jar := range jars {
		entry, err := usableEntry(jar, tools.grammar, filepath.Join(j.dir, fmt.Sprint("modules-", i)))
		if err != nil {
			return "", err
		}
		entries = append(entries, entry)
	}
	return linkAll(j.dir, entries)
}

// start starts the plugin and sends it its request.
func (j *jvm) start(sources *source.Sources, options Options) error {
	stdin, err := j.command.StdinPipe()
	if err != nil {
		return err
	}
	j.lifeline = stdin
	j.frames, err = j.command.StdoutPipe()
	if err != nil {
		return err
	}
	if err := j.command.Start(); err != nil {
		return err
	}
	// If this fails, the JVM has ended, and its output says why.
	protodelim.MarshalTo(stdin, request(sources, options))
	return nil
}

func request(sources *source.Sources, options Options) *streampb.Request {
	r := &streampb.Request{
		Module: sources.Module, Config: sources.Module, Workers: int32(options.Workers),
		TypeInvariant: options.TypeInvariant, Actions: options.Actions, QueueInMemory: sources.HasWideStrings(),
		ParseOnly: options.IsParseOnly, Observed: options.Observed, Internal: options.Internal, Environment: options.Environment, Reached: options.Reached,
		Named:      slices.Concat(sources.Config.Named, options.Observed, options.Internal, options.Environment, options.Reached),
		WatchFiles: sources.ReadsData || sources.HasClasses || len(options.Jars) > 0,
	}
	for _, o := range sources.Config.Overrides {
		r.Overrides = append(r.Overrides, &streampb.ConfigOverride{
			Name: o.Name, Module: o.Module, Replacement: o.Replacement, Value: o.Value, Place: sources.Config.Place(o.Line),
		})
	}
	return r
}

// stop ends the JVM, waits for it and removes its folder. It may be called again.
func (j *jvm) stop() {
	if j.command != nil && j.command.Process != nil && j.command.ProcessState == nil {
		j.lifeline.Close()
		j.command.Process.Kill()
		j.command.Wait()
	}
	os.RemoveAll(j.dir)
}

// linkAll links the entries into dir and returns a class path of the links, so
// that no character of the real paths can upset Java.
func linkAll(dir string, entries []string) (string, error) {
	var links []string
	for i, entry := range entries {
		target, err := filepath.Abs(entry)
		if err != nil {
			return "", err
		}
		link := fmt.Sprintf("classpath-%d%s", i, filepath.Ext(entry))
		if err := os.Symlink(target, filepath.Join(dir, link)); err != nil {
			return "", err
		}
		links = append(links, link)
	}
	return strings.Join(links, string(os.PathListSeparator)), nil
}

// javaEnvironment has a UTF-8 locale, without which Java cannot open paths beyond ASCII.
func javaEnvironment() []string { return append(os.Environ(), "LC_ALL=C.UTF-8") }

// A boundedBuffer keeps the start of what is written to it.
type boundedBuffer struct{ content bytes.Buffer }

func (b *boundedBuffer) Write(data []byte) (int, error) {
	b.content.Write(data[:min(len(data), max(0, 1<<16-b.content.Len()))])
	return len(data), nil
}

func firstLines(text string, count int) string {
	lines := strings.Split(strings.TrimSpace(text), "\n")
	return strings.Join(lines[:min(count, len(lines))], "\n")
}
