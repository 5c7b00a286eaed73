// Package bubble runs calls inside a testing/synctest bubble, for a caller that stays outside it with the real clock.
package bubble

import (
	"errors"
	"fmt"
	"regexp"
	"runtime/debug"
	"strings"
	"sync/atomic"
	"time"

	"github.com/tlacover/tlacover/go/internal/replay/driver/stacks"
)

// ErrDeadlock means that the bubble's goroutines are all blocked for good. Nothing more can be done in it.
var ErrDeadlock = errors.New("every goroutine is blocked")

// A Bubble has one caller. Its channels belong to no bubble, so its clock stands still between calls.
type Bubble struct {
	calls    chan func()
	returned chan error
	// ended is closed once endErr is set.
	ended  chan struct{}
	endErr error
	name   atomic.Pointer[string]
	// Now is the bubble's time after the last call.
	Now time.Time
}

var nameInStack = regexp.MustCompile(`^goroutine [^\n]*(synctest bubble \d+)`)

func currentName() string {
	if match := nameInStack.FindSubmatch(debug.Stack()); match != nil {
		return string(match[1])
	}
	return ""
}

// IsInside reports whether the caller is in any bubble.
func IsInside() bool { return currentName() != "" }

// Start makes a bubble, which lasts until End. It needs IsSupported.
func Start() *Bubble {
	b := &Bubble{calls: make(chan func()), returned: make(chan error), ended: make(chan struct{})}
	go func() {
		defer close(b.ended)
		defer func() {
			if value := recover(); strings.HasPrefix(fmt.Sprint(value), "deadlock") {
				b.endErr = ErrDeadlock
			} else if value != nil {
				b.endErr = fmt.Errorf("testing/synctest: %v", value)
			}
		}()
		enter(b.serve)
	}()
	return b
}

// serve gives the calls a goroutine of their own, and a new one whenever a call ends it.
func (b *Bubble) serve() {
	name := currentName()
	b.name.Store(&name)
	for isOver := false; !isOver; {
		stopped := make(chan struct{})
		go func() {
			defer close(stopped)
			for call := range b.calls {
				b.run(call)
			}
			isOver = true
		}()
		<-stopped
	}
}

func (b *Bubble) run(call func()) {
	err := stacks.ErrGoexit
	defer func() {
		if value := recover(); value != nil {
			err = stacks.OfPanic(value)
		}
		b.Now = time.Now()
		b.returned <- err
	}()
	call()
	settle()
	err = nil
}

// Do makes a call, and waits until all the bubble's goroutines are blocked. A panic is an error.
func (b *Bubble) Do(call func()) error {
	select {
	case b.calls <- call:
	case <-b.ended:
		return b.endErr
	}
	select {
	case err := <-b.returned:
		return err
	case <-b.ended:
		return b.endErr
	}
}

// End returns ErrDeadlock if a goroutine is left.
func (b *Bubble) End() error {
	close(b.calls)
	<-b.ended
	return b.endErr
}

// Stacks shows where the driver's goroutines are. Any goroutine may call it.
func (b *Bubble) Stacks() string {
	name := b.name.Load()
	if name == nil {
		return ""
	}
	isOwn := regexp.MustCompile(`^[^\n]*` + *name + `\b`)
	return stacks.Of(isOwn.MatchString)
}
