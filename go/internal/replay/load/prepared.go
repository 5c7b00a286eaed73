package load

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/format/inputs"
	"github.com/tlacover/tlacover/go/internal/format/prepared"
	"github.com/tlacover/tlacover/go/internal/replay/host"
)

// OpenPrepared takes the path that the test's code gives, or "". The caveat is set if nothing tells whether the file is stale.
func OpenPrepared(module, named string) (spec *steps.Spec, caveat string, err error) {
	chosen := cmp.Or(named, os.Getenv(host.PreparedVariable))
	path, err := find(chosen, module+prepared.Extension)
	if err != nil {
		return nil, "", err
	}
	file, err := prepared.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("there is no prepared spec at %s; run `go generate`, or `tlacover prepare %s.tla --config CONFIG -o %s`, "+
			"or give tla_model_test a large_config", path, module, path)
	}
	if err != nil {
		return nil, "", err
	}
	switch err = checkRecord("prepared spec", "prepare", path, file.Checksum); {
	case !errors.Is(err, inputs.ErrNoRecord):
	case host.IsBazel() && chosen != "":
		err = nil // Bazel tracks the inputs itself.
	case named != "":
		caveat, err = "the prepared spec has no record of its inputs, so it may be stale", host.ForbidCaching()
	default:
		err = fmt.Errorf("there is no %s, so the prepared spec may be stale; run `go generate` or `tlacover prepare`, "+
			"or name it in the test with runner.PreparedFile to take it as it is", inputs.PathOf(path))
	}
	if err == nil {
		spec, err = steps.Open(file)
	}
	return spec, caveat, err
}
