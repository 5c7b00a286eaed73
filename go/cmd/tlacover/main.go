// Tlacover turns a TLA+ spec into paths that use every transition, and into Go
// bindings that replay them against real code.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/tlacover/tlacover/go/internal/cli"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	// The first signal asks for a clean end; a second one ends the program at once.
	context.AfterFunc(ctx, stop)
	os.Exit(cli.Main(ctx, os.Args[1:], os.Stdout, os.Stderr))
}
