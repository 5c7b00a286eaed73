// Package stranger tests an installed tlacover as a new user meets it: in other
// Go modules, with an empty cache, and after its clone is deleted.
// It needs the go command, so it does not run under Bazel.
package stranger
