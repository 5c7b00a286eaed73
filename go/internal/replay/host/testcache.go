package host

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

// testLog is where the go command has the test binary list the files that it looks at. It is
// "" if the result will not be cached. The flag is not yet parsed in a TestMain.
var testLog = func() string {
	const flag = "-test.testlogfile="
	if at := slices.IndexFunc(os.Args, func(arg string) bool { return strings.HasPrefix(arg, flag) }); at >= 0 {
		return strings.TrimPrefix(os.Args[at], flag)
	}
	return ""
}()

// Watch makes sure that go test repeats no pass once one of these files has changed. Its cache watches
// only those in the test's module, under the name by which it knows that, and only once the tests have begun.
func Watch(paths ...string) error {
	if testLog == "" {
		return nil
	}
	root, realRoot := moduleRoot()
	if _, err := os.Stat(testLog); err != nil || realRoot == "" {
		return ForbidCaching()
	}
	for _, path := range paths {
		absolute, err := filepath.Abs(path)
		inside, isInside := within(realRoot, absolute)
		if !isInside {
			inside, isInside = within(root, absolute)
		}
		// After a link, .. does not lead where it seems to.
		if err != nil || !isInside || !isSame(path, filepath.Join(root, inside)) {
			return ForbidCaching()
		}
	}
	return nil
}

// isSame reports whether two paths have one file, or both none. The cache notes each that it looks at.
func isSame(first, second string) bool {
	a, aErr := os.Stat(first)
	b, bErr := os.Stat(second)
	return aErr != nil && bErr != nil || aErr == nil && bErr == nil && os.SameFile(a, b)
}

// ForbidCaching leaves the go command an empty list, for which it keeps no result.
var ForbidCaching = sync.OnceValue(func() error {
	if testLog == "" {
		return nil
	}
	err := os.Remove(testLog)
	if errors.Is(err, fs.ErrNotExist) {
		// The tests have not begun, and would make the file anew.
		err = os.Symlink(os.DevNull, testLog)
	}
	if err != nil {
		return fmt.Errorf("go test would cache this result, but cannot watch all that it rests on (%w); run it with -count=1", err)
	}
	return nil
})

// moduleRoot returns the folder with the test's go.mod, and the same without links, or "".
func moduleRoot() (root, real string) {
	for root = testFolder; root != filepath.Dir(root); root = filepath.Dir(root) {
		if _, err := os.Stat(filepath.Join(root, "go.mod")); err == nil {
			real, _ = filepath.EvalSymlinks(root)
			return root, real
		}
	}
	return "", ""
}

func within(root, path string) (string, bool) {
	relative, err := filepath.Rel(root, path)
	return relative, err == nil && filepath.IsLocal(relative)
}
