// Package plugin holds the Java sources of the TLC plugin, so that a tlacover
// binary built without Bazel can compile them on first use.
package plugin

import "embed"

// Files holds jars.json and the sources under src.
//
//go:embed jars.json src/main src/generated
var Files embed.FS
