package faulttest

import "syscall"

// dieWithTest ends a server, even a paused one, when the test is killed.
func dieWithTest() *syscall.SysProcAttr { return &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL} }
