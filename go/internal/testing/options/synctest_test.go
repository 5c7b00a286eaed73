//go:build go1.25

package options

import (
	"errors"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
	"github.com/tlacover/tlacover/go/internal/testing/options/desk"
	"github.com/tlacover/tlacover/go/runner"
)

var inBubble = runner.Synctest()

// atRelease acts after each Release.
func atRelease(act func(*driver)) driver {
	return driver{after: func(d *driver, action string, _ int, _ *int) {
		if action == "Release" {
			act(d)
		}
	}}
}

func TestTheRunnerWaitsForGoroutines(t *testing.T) {
	releasesLater := atRelease(func(d *driver) {
		d.state.Holder = 9
		go func() {
			relay := make(chan int)
			go func() { relay <- 0 }()
			d.state.Holder = <-relay
		}()
	})
	clitest.Contains(t, mustPass(t, cloner{releasesLater}.make, inBubble, runner.Workers(4)), "clones spared", "no goroutine was left behind")
	inShards(t, 3, func() { mustPass(t, releasesLater.make, inBubble) })
}

func TestFakeTimeIsNoHang(t *testing.T) {
	sleeper := atRelease(func(*driver) { time.Sleep(24 * time.Hour) })
	mustPass(t, sleeper.make, inBubble, runner.Workers(4))

	// A clone that was set aside must not see the time that another has spent.
	var starts sync.Map
	sleeper.onReset = func(d *driver) {
		d.quit = make(chan struct{})
		starts.Store(d.quit, time.Now())
	}
	sleeper.before = func(d *driver, _ string, _ int) error {
		start, _ := starts.Load(d.quit)
		if releases := d.state.Grants - min(d.state.Holder, 1); time.Since(start.(time.Time)) != time.Duration(releases)*24*time.Hour {
			return errors.New("the clock is wrong")
		}
		return nil
	}
	mustPass(t, cloner{sleeper}.make, inBubble)
}

func TestAGoroutineThatIsLeftBehindFails(t *testing.T) {
	leaks := atRelease(func(*driver) { go func() { <-make(chan int) }() })
	mustCatch(t, bug{leaks, "after step 2, TearDown: a goroutine is left behind", "synctest_test.go"}, driver{}, inBubble)
	mustCatch(t, bug{leaks, "after step 2, TearDown: a goroutine is left behind", "synctest_test.go"}, driver{}, inBubble, follows)

	ticks := func(d *driver) {
		d.quit = make(chan struct{})
		go func() {
			for ticker := time.NewTicker(time.Second); ; {
				select {
				case <-ticker.C:
				case <-d.quit:
					return
				}
			}
		}()
	}
	mustPass(t, driver{onReset: ticks, onEnd: func(d *driver) { close(d.quit) }}.make, inBubble)
	_, report := run(t, driver{onReset: ticks}.make, inBubble)
	clitest.Contains(t, report, "after step 0, TearDown: a goroutine is left behind")
}

func TestADeadlockIsAHangWithItsStacks(t *testing.T) {
	onChannel := atRelease(func(*driver) { <-make(chan int) })
	mustCatch(t, bug{onChannel, "step 2, Release(?): the step hangs: every goroutine is blocked", "synctest_test.go"}, driver{}, inBubble, runner.StepTimeout(0))

	onMutex := atRelease(func(*driver) {
		var mutex sync.Mutex
		mutex.Lock()
		go mutex.Lock()
	})
	_, report := run(t, onMutex.make, inBubble, runner.StepTimeout(300*time.Millisecond))
	clitest.Contains(t, report, "Release(", "the step hangs", "[sync.Mutex.Lock", "synctest_test.go")
}

func TestAPanicInABubbleIsReported(t *testing.T) {
	mustCatch(t, bug{atRelease(func(*driver) { panic("no ticket") }), "step 2, Release(?): panic: no ticket", "synctest_test.go"}, driver{}, inBubble)
}

func TestTheTestsOwnBubbleStillWorks(t *testing.T) {
	cover := runner.CoverFile(coverOfDesk(t))
	synctest.Test(t, func(t *testing.T) {
		mustRefuse(t, "makes its own bubbles", inBubble)
		result, err := desk.Replay(atRelease(func(*driver) { synctest.Wait() }).make, cover, runner.Workers(4))
		if err != nil {
			t.Fatal(err)
		}
		clitest.Contains(t, result.String(), "inside synctest.Test there is one worker")
	})
}
