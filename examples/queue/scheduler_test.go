package queue

import (
	"bytes"
	"fmt"
	"runtime"
	"slices"
	"sync"
)

// What the runtime's stack dump says of a goroutine that is parked at its gate, or in Cond.Wait.
const (
	atGate = "select"
	inWait = "sync.Cond.Wait"
)

// A scheduler is a sync.Locker that decides which of its threads gets the mutex next. Each stops at a gate whenever
// it asks for the mutex, also on its way out of Cond.Wait. Other goroutines pass freely.
type scheduler struct {
	mutex    sync.Mutex
	gates    sync.Map // from a goroutine's name to its gate
	threads  map[int]thread
	running  sync.WaitGroup
	finished chan struct{}
	// asleep lists the threads that the runtime shows in Cond.Wait, in the order in which they were first seen there.
	asleep []int
}

type thread struct {
	goroutine string
	gate      chan struct{}
}

func newScheduler() *scheduler {
	return &scheduler{threads: map[int]thread{}, finished: make(chan struct{})}
}

func (s *scheduler) Lock() {
	if gate, ok := s.gates.Load(currentGoroutine()); ok {
		select {
		case <-gate.(chan struct{}):
		case <-s.finished:
		}
	}
	s.mutex.Lock()
}

func (s *scheduler) Unlock() { s.mutex.Unlock() }

// start runs body on a new goroutine.
func (s *scheduler) start(id int, body func()) {
	started := make(chan thread, 1)
	s.running.Add(1)
	go func() {
		defer s.running.Done()
		t := thread{currentGoroutine(), make(chan struct{})}
		s.gates.Store(t.goroutine, t.gate)
		started <- t
		body()
	}()
	s.threads[id] = <-started
}

// step lets a thread through its gate, and returns when all have stopped again.
func (s *scheduler) step(id int) error {
	if slices.Contains(s.asleep, id) {
		return fmt.Errorf("thread %d is asleep", id)
	}
	s.threads[id].gate <- struct{}{}
	s.settle()
	return nil
}

// settle needs no delay. A send or a Signal makes its goroutine runnable before it returns, and the dump is taken
// with the world stopped, so if it shows every thread parked then none will move.
func (s *scheduler) settle() {
	for {
		runtime.Gosched()
		if sleepers, ok := s.parked(); ok {
			s.asleep = slices.DeleteFunc(s.asleep, func(id int) bool { return !slices.Contains(sleepers, id) })
			for _, id := range sleepers {
				if !slices.Contains(s.asleep, id) {
					s.asleep = append(s.asleep, id)
				}
			}
			return
		}
	}
}

func (s *scheduler) parked() (sleepers []int, all bool) {
	dump := dumpGoroutines()
	for id, t := range s.threads {
		// A header reads "goroutine 7 [select]:".
		_, header, _ := bytes.Cut(dump, []byte("\n"+t.goroutine+" "))
		_, status, _ := bytes.Cut(header, []byte("["))
		switch {
		case bytes.HasPrefix(status, []byte(inWait)):
			sleepers = append(sleepers, id)
		case !bytes.HasPrefix(status, []byte(atGate)):
			return nil, false
		}
	}
	return sleepers, true
}

// finish opens all gates for good, and waits for the threads to return.
func (s *scheduler) finish() {
	close(s.finished)
	s.running.Wait()
}

// currentGoroutine returns a name such as "goroutine 7".
func currentGoroutine() string {
	var header [32]byte
	return string(bytes.Join(bytes.Fields(header[:runtime.Stack(header[:], false)])[:2], []byte(" ")))
}

func dumpGoroutines() []byte {
	for size := 16 << 10; ; size *= 2 {
		dump := make([]byte, size)
		if n := runtime.Stack(dump, true); n < size {
			return dump[:n]
		}
	}
}
