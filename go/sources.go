// Package sources puts this folder into the tlacover command, so that an installed one
// can copy what tests link into a module. It has nothing for other programs.
package sources

import (
	"embed"

	"github.com/tlacover/tlacover/go/internal/cli/scaffold"
)

//go:embed *
var files embed.FS

func init() { scaffold.Sources = files }
