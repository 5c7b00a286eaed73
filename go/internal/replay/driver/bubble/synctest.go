//go:build go1.25

package bubble

import (
	"testing"
	"testing/synctest"
)

// IsSupported is set if the Go version has testing/synctest.
const IsSupported = true

// enter uses a T of its own, since Replay has none. The race detector still fails the real test.
func enter(body func()) { synctest.Test(new(testing.T), func(*testing.T) { body() }) }

func settle() { synctest.Wait() }
