package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"time"
)

var highWaterMark = regexp.MustCompile(`VmHWM:\s*(\d+) kB`)

// runWatchingMemory returns a command's output and its own peak resident memory.
// The figure that wait gives would also count its parent and its children.
func runWatchingMemory(command *exec.Cmd) (output []byte, peakBytes float64, err error) {
	var buffer bytes.Buffer
	command.Stdout, command.Stderr = &buffer, &buffer
	if err := command.Start(); err != nil {
		return nil, 0, err
	}
	status := fmt.Sprintf("/proc/%d/status", command.Process.Pid)
	done := make(chan error, 1)
	go func() { done <- command.Wait() }()
	for ticks := time.Tick(10 * time.Millisecond); ; {
		select {
		case err := <-done:
			if err != nil {
				return nil, 0, fmt.Errorf("%s: %w\n%s", command, err, &buffer)
			}
			return buffer.Bytes(), peakBytes, nil
		case <-ticks:
			text, _ := os.ReadFile(status)
			if match := highWaterMark.FindSubmatch(text); match != nil {
				kilobytes, _ := strconv.ParseFloat(string(match[1]), 64)
				peakBytes = kilobytes * 1024
			}
		}
	}
}
