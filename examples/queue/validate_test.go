package queue

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/tlacover/tlacover/examples/queue/model"
	"github.com/tlacover/tlacover/go/runner"
)

//go:generate go run ../../go/cmd/tlacover prepare Queue.tla --config Free.cfg -o Queue.prepared

// These are the constants of Free.cfg.
var writers, readers, capacity = []int{1, 2, 3}, []int{4, 5, 6}, 4

const callsPerThread = 2000

// record lets the threads run as Go schedules them. Only calls that have ended are events, so none of those is a wait.
func record(t *testing.T, q *queue[int]) (path string) {
	file, err := os.Create(filepath.Join(t.TempDir(), "queue.ndjson"))
	if err != nil {
		t.Fatal(err)
	}
	recorder := model.NewRecorder(file)
	var threads sync.WaitGroup
	repeat := func(call func(model.Event) (model.Event, error)) {
		defer threads.Done()
		for range callsPerThread {
			event, err := call(recorder.Start())
			if event.WithAsleep(nil).End(); err != nil {
				t.Error(err)
			}
		}
	}
	threads.Add(len(writers) + len(readers))
	for _, writer := range writers {
		go repeat(func(event model.Event) (model.Event, error) { return event.Put(writer), q.put(writer) })
	}
	for _, reader := range readers {
		go repeat(func(event model.Event) (model.Event, error) {
			item, err := q.get()
			return event.Get(reader).WithLastRead(item), err
		})
	}
	threads.Wait()
	if err := errors.Join(recorder.Flush(), file.Close()); err != nil {
		t.Fatal(err)
	}
	return file.Name()
}

func TestAFreeRunIsABehaviour(t *testing.T) {
	model.Validate(t, record(t, newQueue[int](capacity, new(sync.Mutex))), runner.Strict())
}

func TestAClearedSlotIsRejectedWhereItIsRead(t *testing.T) {
	q, calls := newQueue[int](capacity, new(sync.Mutex)), 0
	// The bug clears the wrong slot, once.
	q.wake = func(changed *sync.Cond) {
		if changed.Broadcast(); q.count > 0 {
			if calls++; calls == callsPerThread {
				q.ring[q.head] = 0
			}
		}
	}
	path := record(t, q)
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	want := 1 + slices.IndexFunc(strings.Split(string(text), "\n"), func(line string) bool { return strings.Contains(line, `"args":[0]`) })

	_, err = model.TryValidate(path)
	var rejection *runner.Rejection
	if !errors.As(err, &rejection) || rejection.Line != want {
		t.Fatalf("want a rejection at line %d, got %v", want, err)
	}
	t.Log(rejection)
}
