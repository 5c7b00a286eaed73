package host

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"
	"sync"
)

const (
	// tla_model_test fails a test that has not made this file.
	receiptVariable = "TLACOVER_RECEIPT"
	// Bazel fails a test that leaves this file behind.
	prematureExitVariable = "TEST_PREMATURE_EXIT_FILE"
)

// Strictness returns the attributes strict and allow of the tla_model_test that runs.
func Strictness() (isStrict bool, allowed []string) {
	return os.Getenv("TLACOVER_STRICT") != "", strings.Split(os.Getenv("TLACOVER_ALLOW"), "\n")
}

// running counts the replays in progress. While there is one, the process must not end.
var running struct {
	sync.Mutex
	count int
	// marker is the file that says so, unless something else has made it and will remove it.
	marker string
}

// BeginReplay has Bazel fail the test if it ends before EndReplay.
func BeginReplay() error {
	running.Lock()
	defer running.Unlock()
	if path := os.Getenv(prematureExitVariable); path != "" && running.count == 0 {
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
		if err == nil {
			running.marker, err = path, file.Close()
		}
		if err != nil && !errors.Is(err, fs.ErrExist) {
			return fmt.Errorf("cannot write $%s: %w", prematureExitVariable, err)
		}
	}
	running.count++
	return nil
}

// EndReplay undoes BeginReplay.
func EndReplay() error {
	running.Lock()
	defer running.Unlock()
	running.count--
	if running.count > 0 || running.marker == "" {
		return nil
	}
	marker := running.marker
	running.marker = ""
	return os.Remove(marker)
}

// SignReceipt tells tla_model_test that the cover was replayed.
func SignReceipt() error { return sign("") }

// SignPreparedReceipt tells it that the prepared spec was used.
func SignPreparedReceipt() error { return sign("-prepared") }

func sign(suffix string) error {
	if path := os.Getenv(receiptVariable); path != "" {
		return os.WriteFile(path+suffix, nil, 0o644)
	}
	return nil
}
