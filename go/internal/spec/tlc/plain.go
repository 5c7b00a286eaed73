package tlc

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/spec/source"
)

// CheckPlain runs TLC without the plugin, in a JVM with the same flags. It is the benchmark's yardstick.
func CheckPlain(ctx context.Context, sources *source.Sources, options Options, report *progress.Reporter) error {
	tools, err := findToolchain(ctx, options.Jar, report)
	if err != nil {
		return err
	}
	slices.Reverse(tools.classPath)
	process, err := prepareJVM(ctx, tools, sources, options,
		"tlacover.plugin.PlainTlc", "-workers", strconv.Itoa(options.Workers), "-checkpoint", "0", sources.Module)
	if err != nil {
		return err
	}
	defer process.stop()
	if output, err := process.command.Output(); err != nil {
		return fmt.Errorf("plain TLC: %w\n%s", err, output)
	}
	return nil
}
