package runner

import (
	"fmt"

	"github.com/tlacover/tlacover/go/internal/replay/driver"
	"github.com/tlacover/tlacover/go/internal/replay/driver/stacks"
)

// ErrRefused is what a driver returns, or wraps, if the code turns a step down. See [Refuses].
var ErrRefused = driver.ErrRefused

// Unreadable is for a driver's State, which cannot return an error. The step fails with this cause, and no stack.
//
//	if err != nil {
//		panic(runner.Unreadable(err))
//	}
func Unreadable(cause error) error {
	return stacks.Abort{Cause: fmt.Errorf("the driver could not read its state: %w", cause)}
}
