// Table runs the tests of GMS on each seeded bug, and prints a Markdown
// table of which test catches it and how fast. Run it in the repository's root:
//
//	go generate ./gms/...
//	go run ./gms/seeded/table [flags] [BUG...]
//
// docs/gms/results/seeded-bugs.md sums up the table.
// The command fails if a test fails with no bug, or if no test catches some bug.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"time"
)

func main() {
	limit := flag.Duration("limit", 3*time.Minute, "stop a test after this long, which is not a catch")
	only := flag.String("tests", "", "the tests to run, with commas between (default all)")
	seeds := flag.Int("seeds", 0, "run the random tests under so many seeds instead, and print the medians")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	if err := run(ctx, flag.Args(), *only, *seeds, *limit); err != nil {
		fmt.Fprintln(os.Stderr, "table:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, names []string, only string, seeds int, limit time.Duration) error {
	if limit <= 0 {
		return errors.New("-limit must be positive")
	}
	bugs, err := findBugs(names)
	if err != nil {
		return err
	}
	if seeds > 0 {
		return printMedians(ctx, os.Stdout, bugs, strings.FieldsFunc(only, func(r rune) bool { return r == ',' }), seeds, limit)
	}
	chosen, err := findTests(only)
	if err != nil {
		return err
	}
	logs, err := os.MkdirTemp("", "gms-bugs-")
	if err != nil {
		return err
	}
	fmt.Fprintln(os.Stderr, "The output of each run is in", logs)
	return printTable(os.Stdout, bugs, chosen, func(b seededBug, t test) (measurement, error) { return t.measure(ctx, b, logs, limit) })
}

// printTable prints each row when it is known, beginning with the control's.
func printTable(w io.Writer, bugs []seededBug, tests []test, measure func(seededBug, test) (measurement, error)) error {
	fmt.Fprint(w, "| Bug | In |")
	for _, t := range tests {
		fmt.Fprintf(w, " `%s` |", t.name)
	}
	fmt.Fprintf(w, "\n|%s\n", strings.Repeat("---|", len(tests)+2))
	var uncaught []string
	for _, b := range slices.Concat([]seededBug{control}, bugs) {
		row, isCaught := fmt.Sprintf("| `%s` | %s |", b.name, b.shortPackage()), false
		for _, t := range tests {
			o, err := measure(b, t)
			if err != nil {
				return fmt.Errorf("%s, %s: %w", b.name, t.name, err)
			}
			cell := o.String()
			if b.isControl() {
				if o.verdict != missed {
					return fmt.Errorf("%s does not pass with no bug; see its output, and whether its cover is made", t.name)
				}
				cell = "passes in " + seconds(o.time)
			}
			row += " " + cell + " |"
			isCaught = isCaught || o.verdict == caught
		}
		fmt.Fprintln(w, row)
		if !isCaught && !b.isControl() {
			uncaught = append(uncaught, b.name)
		}
	}
	if len(uncaught) > 0 {
		return fmt.Errorf("no test caught %s", strings.Join(uncaught, ", "))
	}
	return nil
}
