// Package tlacover holds the code that users link, so that an installed tlacover
// command can copy it into a module. Tests import go/runner and go/tla instead.
package tlacover

import "embed"

// RunnerSources holds go/runner, go/tla and all that they import. Its content is for the command alone.
//
//go:embed LICENSE go/runner/*.go go/runner/bind/*.go go/tla/*.go go/cover/*.go
//go:embed go/internal/format/atomicfile/*.go go/internal/format/coverfile/*.go go/internal/format/export/*.go go/internal/model/graph/*.go
//go:embed go/internal/format/inputs/*.go go/internal/format/itf/*.go go/internal/model/notation/*.go go/internal/replay/page/*.go
//go:embed go/internal/replay/page/page.* go/internal/format/plain/*.go go/internal/progress/*.go go/internal/model/schema/*.go
//go:embed go/internal/replay/shell/*.go go/internal/replay/shrink/*.go go/internal/model/values/*.go go/internal/format/varint/*.go
var RunnerSources embed.FS
