package main

// Bazel leaves this file out, or every edit to the runner would change the command and so rerun TLC.
import _ "github.com/tlacover/tlacover/go"
