// Package plugin holds the Java sources of the TLC plugin, so that a tlacover
// binary built without Bazel can compile them on first use.
package plugin

import "embed"

// Files holds the pins of what Maven fetches, the stream's schema and the sources.
//
//go:embed jars.json protoc.json stream.proto src/main
var Files embed.FS
