package bind

import (
	"bufio"
	"io"
	"slices"
	"sync"
	"time"

	"github.com/tlacover/tlacover/go/internal/format/events"
	"github.com/tlacover/tlacover/go/tla"
)

// A Recorder is behind that of the bindings.
type Recorder struct {
	origin time.Time
	mutex  sync.Mutex
	out    *bufio.Writer
}

// NewRecorder tells the time in nanoseconds of the wall clock as it stands now, so that processes on one machine agree.
func NewRecorder(out io.Writer) *Recorder {
	return &Recorder{origin: time.Now(), out: bufio.NewWriterSize(out, 1<<16)}
}

func (r *Recorder) now() int64 { return r.origin.UnixNano() + int64(time.Since(r.origin)) }

// Flush returns the first error that any event has met.
func (r *Recorder) Flush() error {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.out.Flush()
}

// An Event is one that has started.
type Event struct {
	recorder *Recorder
	start    int64
	said     events.Event
}

// Start notes the time.
func (r *Recorder) Start() Event { return Event{recorder: r, start: r.now()} }

// Call returns the event with an action.
func (e Event) Call(action string, arguments ...tla.Value) Event {
	e.said.Action, e.said.Arguments = action, arguments
	return e
}

// Set returns the event with the next value of a variable, or of the part that a path leads to.
func (e Event) Set(variable string, value tla.Value, path ...tla.Value) Event {
	change := events.Assign(variable, value, path...)
	e.said.Changes = slices.Clone(e.said.Changes)
	if at := slices.IndexFunc(e.said.Changes, func(c events.Change) bool { return c.Variable == variable }); at >= 0 {
		e.said.Changes[at].Operations = slices.Concat(e.said.Changes[at].Operations, change.Operations)
	} else {
		e.said.Changes = append(e.said.Changes, change)
	}
	return e
}

// Write writes the event's line, with the time as its end if it has one.
func (e Event) Write(hasEnd bool) {
	r := e.recorder
	end := r.now()
	line := events.AppendTimes(events.AppendBody(make([]byte, 0, 256), &e.said), e.start, end, hasEnd)
	r.mutex.Lock()
	defer r.mutex.Unlock()
	// Whole lines go out together, so that a crash cuts none and processes can append to one file.
	if len(line) > r.out.Available() {
		r.out.Flush() // The writer keeps its error.
	}
	r.out.Write(line)
}
