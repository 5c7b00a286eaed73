package counter

import (
	"os"
	"testing"

	"tlacover/model"
)

type counter struct{ total int }

func (c *counter) Reset(model.State) error { c.total = 0; return nil }
func (c *counter) State() model.State      { return model.State{Total: c.total} }
func (c *counter) Add(n int) error         { c.total += n; return nil }

func TestModel(t *testing.T) {
	if os.Getenv("GREETING") != "hello" {
		t.Error("the macro dropped env")
	}
	model.Run(t, func(model.Constants) *counter { return &counter{} })
}
