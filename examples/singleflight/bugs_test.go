//go:build go1.25

package singleflight

import (
	"errors"
	"strings"
	"sync"
	"testing"
	"time"

	"golang.org/x/sync/singleflight"

	"github.com/tlacover/tlacover/examples/singleflight/model"
	"github.com/tlacover/tlacover/go/runner"
)

// The library stays as it is, so each seeded bug wraps it.
type (
	neverForgets  struct{ singleflight.Group }
	neverShared   struct{ singleflight.Group }
	leavesWatcher struct{ singleflight.Group }
	holdsItsLock  struct {
		singleflight.Group
		mutex sync.Mutex
	}
)

func (*neverForgets) Forget(string) {}

func (g *neverShared) Do(key string, run func() (any, error)) (any, error, bool) {
	value, err, _ := g.Group.Do(key, run)
	return value, err, false
}

func (g *leavesWatcher) Forget(key string) {
	forgotten := make(chan string)
	go func() { forgotten <- key }()
	g.Group.Forget(key)
}

func (g *holdsItsLock) Do(key string, run func() (any, error)) (any, error, bool) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	return g.Group.Do(key, run)
}

func expect[G any, P interface {
	*G
	group
}](t *testing.T, limit time.Duration, parts ...string) {
	t.Helper()
	_, err := model.Replay(func(model.Constants) *driver { return driverOf(P(new(G))) }, append(options, runner.StepTimeout(limit))...)
	var failure *runner.Failure
	if !errors.As(err, &failure) {
		t.Fatalf("want a failure, got %v", err)
	}
	for _, part := range parts {
		if !strings.Contains(failure.Error(), part) {
			t.Errorf("the report lacks %q", part)
		}
	}
	t.Log(failure)
}

func TestSeededBugsAreCaught(t *testing.T) {
	expect[neverForgets](t, time.Minute, "step 3, Do(", "Running")
	expect[neverShared](t, time.Minute, "step 3, Finish(", "the result differs")
	expect[leavesWatcher](t, time.Minute, "after step 1, TearDown: a goroutine is left behind", "(*leavesWatcher).Forget")
	expect[holdsItsLock](t, 500*time.Millisecond, "the step hangs", "sync.Mutex.Lock", "(*holdsItsLock).Do")
}
