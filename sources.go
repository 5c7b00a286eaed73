// Package tlacover holds the code that users link, so that an installed tlacover
// command can copy it into a module. Tests import go/runner and go/tla instead.
package tlacover

import "embed"

// RunnerSources holds go/runner, go/tla and all that they import. Its content is for the command alone.
//
//go:embed LICENSE go/runner/*.go go/runner/bind/*.go go/tla/*.go go/cover/*.go
//go:embed go/internal/atomicfile/*.go go/internal/coverfile/*.go go/internal/export/*.go go/internal/graph/*.go
//go:embed go/internal/inputs/*.go go/internal/itf/*.go go/internal/notation/*.go go/internal/page/*.go
//go:embed go/internal/page/page.* go/internal/plain/*.go go/internal/progress/*.go go/internal/schema/*.go
//go:embed go/internal/shell/*.go go/internal/shrink/*.go go/internal/values/*.go go/internal/varint/*.go
var RunnerSources embed.FS
