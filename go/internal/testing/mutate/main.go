// Command mutate plants mechanical faults in a Go package, one at a time, and counts those that tests notice.
// Nobody chooses the faults, so the count is independent of those who wrote the tests.
//
//	mutate [-run PATTERN] [-only FILE] FOLDER TEST_PACKAGE...
package main

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

var (
	pattern = flag.String("run", "^TestModel", "the tests to run")
	only    = flag.String("only", "", "try only the mutants that this `file`, an earlier output, lists as missed")
	limit   = flag.Duration("timeout", 3*time.Minute, "for one package's tests")
)

const (
	caught  = "caught"
	missed  = "missed"
	invalid = "invalid"
)

func main() {
	log.SetFlags(0)
	if flag.Parse(); flag.NArg() < 2 {
		log.Fatal("give the folder to mutate, and then the packages to test, the quickest first")
	}
	if err := run(flag.Arg(0), flag.Args()[1:]); err != nil {
		log.Fatal(err)
	}
}

func run(folder string, packages []string) error {
	mutants, err := chooseMutants(folder)
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "mutate")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	if verdict, err := judge(scratch, nil, packages); verdict != missed {
		return errors.Join(errors.New("the tests do not pass on the unchanged code"), err)
	}
	tally := map[string]int{}
	for _, m := range mutants {
		verdict, err := judge(scratch, &m, packages)
		if err != nil {
			return err
		}
		tally[verdict]++
		fmt.Printf("%s\t%s\n", verdict, m.name)
	}
	fmt.Printf("%d of %d mutants caught; %d more do not compile\n", tally[caught], tally[caught]+tally[missed], tally[invalid])
	return nil
}

func chooseMutants(folder string) (all []mutant, err error) {
	if folder, err = filepath.Abs(folder); err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		if name := entry.Name(); err == nil && strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go") {
			var found []mutant
			found, err = mutantsOf(filepath.Join(folder, name))
			all = append(all, found...)
		}
	}
	if err != nil || *only == "" {
		return all, err
	}
	earlier, err := os.ReadFile(*only)
	return slices.DeleteFunc(all, func(m mutant) bool { return !strings.Contains(string(earlier), missed+"\t"+m.name) }), err
}

// judge tests the code as it is if the mutant is nil.
func judge(scratch string, m *mutant, packages []string) (verdict string, err error) {
	overlay, replaced := filepath.Join(scratch, "overlay.json"), map[string]string{}
	if m != nil {
		replaced[m.file] = filepath.Join(scratch, "edited.go")
		err = os.WriteFile(replaced[m.file], m.source, 0o644)
	}
	text, jsonErr := json.Marshal(struct{ Replace map[string]string }{replaced})
	if err := errors.Join(err, jsonErr, os.WriteFile(overlay, text, 0o644)); err != nil {
		return "", err
	}
	for _, name := range packages {
		ctx, cancel := context.WithTimeout(context.Background(), 2**limit)
		// A mutant may allocate without end.
		output, err := exec.CommandContext(ctx, "sh", "-c", `ulimit -v 8000000; exec go "$@"`, "sh",
			"test", "-vet=off", "-count=1", "-failfast", "-timeout="+limit.String(), "-overlay="+overlay, "-run="+*pattern, name).CombinedOutput()
		cancel()
		switch {
		case strings.Contains(string(output), "[build failed]"):
			return invalid, nil
		case strings.Contains(string(output), "FAIL\t"):
			return caught, nil
		case err != nil:
			return "", fmt.Errorf("go test %s: %w\n%s", name, err, output)
		}
	}
	return missed, nil
}
