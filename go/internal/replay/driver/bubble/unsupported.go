//go:build !go1.25

package bubble

// IsSupported is set if the Go version has testing/synctest.
const IsSupported = false

func enter(func()) { panic("it needs Go 1.25") }

func settle() {}
