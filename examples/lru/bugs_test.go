package lru

import (
	"errors"
	"regexp"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/examples/lru/model"
	"github.com/tlacover/tlacover/go/runner"
)

// The library stays as it is, so each seeded bug replaces one call.
type (
	getKeepsOrder     struct{ driver }
	addHidesEviction  struct{ driver }
	neverGrows        struct{ driver }
	emptyHasAnOldest  struct{ driver }
	peekSeesAnOldMiss struct {
		driver
		missed int
	}
)

func (d *getKeepsOrder) Get(key int) (int, error) { return d.Peek(key) }

func (d *addHidesEviction) Add(key, value int) (bool, error) {
	d.cache.Add(key, value)
	return false, nil
}

func (d *neverGrows) Resize(size int) (int, error) {
	return d.cache.Resize(min(size, max(d.cache.Len(), 1))), nil
}

func (d *emptyHasAnOldest) RemoveOldest() (int, error) {
	key, _, _ := d.cache.RemoveOldest()
	return key, nil
}

func (d *peekSeesAnOldMiss) Reset(initial model.State) error {
	d.missed = 0
	return d.driver.Reset(initial)
}

func (d *peekSeesAnOldMiss) Peek(key int) (int, error) {
	if key != d.missed && d.cache.Contains(key) {
		return d.driver.Peek(key)
	}
	d.missed = key
	return 0, nil
}

func TestSeededBugsAreCaught(t *testing.T) {
	for want, newBroken := range map[string]func(model.Constants) model.Driver{
		"Get(?): the state differs":                     func(model.Constants) model.Driver { return &getKeepsOrder{} },
		"Add(?): the result differs":                    func(model.Constants) model.Driver { return &addHidesEviction{} },
		"Resize(?)":                                     func(model.Constants) model.Driver { return &neverGrows{} },
		"RemoveOldest: the spec forbids this step here": func(model.Constants) model.Driver { return &emptyHasAnOldest{} },
		"Peek(?): the result differs":                   func(model.Constants) model.Driver { return &peekSeesAnOldMiss{} },
	} {
		_, err := model.Replay(newBroken, options...)
		var failure *runner.Failure
		if !errors.As(err, &failure) || !strings.Contains(arguments.ReplaceAllString(err.Error(), "(?)"), want) {
			t.Errorf("want %q, got %v", want, err)
		}
		t.Log(err)
	}
}

var arguments = regexp.MustCompile(`\([\d, ]+\)`)
