package queue

import (
	"fmt"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
)

// A gate is the queue's lock. A thread waits at it until the driver admits it, so the spec picks who runs.
type gate struct {
	lock sync.Mutex

	mutex   sync.Mutex // guards the fields below
	threads map[string]int
	turns   map[int]chan struct{}
	// away has the threads that have unlocked and not come back, which leaves only Cond.Wait.
	away []int
}

// goroutine names the caller, since Cond.Wait cannot tell Lock who it is.
func goroutine() string { return strings.Fields(string(debug.Stack()))[1] }

func (g *gate) start(thread int, body func()) {
	go func() {
		g.mutex.Lock()
		g.threads[goroutine()], g.turns[thread] = thread, make(chan struct{})
		g.mutex.Unlock()
		body()
	}()
}

func (g *gate) Lock() {
	g.mutex.Lock()
	thread := g.threads[goroutine()]
	turn := g.turns[thread]
	g.away = slices.DeleteFunc(g.away, func(t int) bool { return t == thread })
	g.mutex.Unlock()
	if turn != nil {
		<-turn
	}
	g.lock.Lock()
}

func (g *gate) Unlock() {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	g.away = append(g.away, g.threads[goroutine()])
	g.lock.Unlock()
}

func (g *gate) admit(thread int) error {
	select {
	case g.turns[thread] <- struct{}{}:
		return nil
	default:
		return fmt.Errorf("thread %d does not ask for the lock", thread)
	}
}

func (g *gate) open() {
	for _, turn := range g.turns {
		close(turn)
	}
}
