package river

import (
	"fmt"
	"testing"

	"github.com/tlacover/tlacover/examples/river/model"
	"github.com/tlacover/tlacover/go/runner"
	"github.com/tlacover/tlacover/go/tla"
)

//go:generate go run ../../go/cmd/tlacover counterexample River.tla --config Solve.cfg -o solution.itf.json

// A narrator prints each crossing, with the real ferry's banks after it.
type narrator struct{ *driver }

func (n narrator) Cross(cargo tla.Optional[model.Item]) error {
	err := n.driver.Cross(cargo)
	how := "alone"
	if cargo.Valid {
		how = "with the " + string(cargo.Value)
	}
	fmt.Printf("cross %-17s %v ~ %v\n", how, n.ferry.banks[0], n.ferry.banks[1])
	return err
}

func TestSolution(t *testing.T) {
	var d *driver
	model.Run(t, func(c model.Constants) narrator {
		d = newDriver(c)
		return narrator{d}
	}, runner.Trace("solution.itf.json"), runner.Strict())
	if near, far := d.ferry.banks[0], d.ferry.banks[1]; len(near) != 0 || len(far) != 3 {
		t.Errorf("want all three across, got %v here and %v there", near, far)
	}
}
