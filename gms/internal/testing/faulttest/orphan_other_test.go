//go:build !linux

package faulttest

import "syscall"

// dieWithTest needs Linux. Elsewhere a test that is killed leaves its servers running.
func dieWithTest() *syscall.SysProcAttr { return nil }
