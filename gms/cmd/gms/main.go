// Gms runs a replicated key-value store, and talks to one.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/tlacover/tlacover/gms/internal/cli"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first signal asks for a clean end; a second one ends the program at once.
	context.AfterFunc(ctx, stop)
	os.Exit(cli.Main(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
