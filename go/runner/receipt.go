package runner

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"sync"
)

const (
	// tla_model_test fails a test that has not made this file.
	receiptVariable = "TLACOVER_RECEIPT"
	// Bazel fails a test that leaves this file behind.
	prematureExitVariable = "TEST_PREMATURE_EXIT_FILE"
)

// running counts the replays in progress. While there is one, the process must not end.
var running struct {
	sync.Mutex
	count int
	// marker is the file that says so, unless something else has made it and will remove it.
	marker string
}

// vouched runs a replay so that Bazel learns whether it came to its end.
func vouched(replay func() (Result, error), isOfCover bool) (Result, error) {
	if err := beginReplay(); err != nil {
		return Result{}, fmt.Errorf("cannot write $%s: %w", prematureExitVariable, err)
	}
	result, err := replay()
	if endErr := endReplay(); endErr != nil {
		return Result{}, errors.Join(err, endErr)
	}
	// A test may expect a Failure, as of a seeded bug.
	if _, isFailure := err.(*Failure); isOfCover && (err == nil || isFailure) {
		if signErr := signReceipt(); signErr != nil {
			return Result{}, errors.Join(err, signErr)
		}
	}
	return result, err
}

func beginReplay() error {
	running.Lock()
	defer running.Unlock()
	if path := os.Getenv(prematureExitVariable); path != "" && running.count == 0 {
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
		if err == nil {
			running.marker, err = path, file.Close()
		}
		if err != nil && !errors.Is(err, fs.ErrExist) {
			return err
		}
	}
	running.count++
	return nil
}

func endReplay() error {
	running.Lock()
	defer running.Unlock()
	if running.count--; running.count > 0 || running.marker == "" {
		return nil
	}
	marker := running.marker
	running.marker = ""
	return os.Remove(marker)
}

func signReceipt() error {
	if path := os.Getenv(receiptVariable); path != "" {
		return os.WriteFile(path, nil, 0o644)
	}
	return nil
}
