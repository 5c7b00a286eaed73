// Package progress tells the user what a long job is doing.
package progress

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"
)

const (
	terminalInterval = 200 * time.Millisecond
	logInterval      = 30 * time.Second
)

// A Reporter keeps one line up to date on a terminal. Elsewhere it prints a plain
// line after 30 seconds, and then less and less often.
type Reporter struct {
	out        io.Writer
	isTerminal bool
	start      time.Time

	mu     sync.Mutex
	timer  *time.Timer
	status string
	shown  bool
}

// New starts reporting to out. The caller must call Stop.
func New(out io.Writer) *Reporter {
	r := &Reporter{out: out, start: time.Now()}
	if file, ok := out.(*os.File); ok && os.Getenv("TERM") != "dumb" {
		info, err := file.Stat()
		r.isTerminal = err == nil && info.Mode()&os.ModeCharDevice != 0
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.timer = time.AfterFunc(r.interval(), r.tick)
	return r
}

func (r *Reporter) interval() time.Duration {
	if r.isTerminal {
		return terminalInterval
	}
	return max(logInterval, time.Since(r.start)/2)
}

func (r *Reporter) tick() {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.timer == nil {
		return
	}
	r.clear()
	fmt.Fprintf(r.out, "[%s] %s", time.Since(r.start).Truncate(time.Second), r.status)
	r.shown = r.isTerminal
	if !r.isTerminal {
		fmt.Fprintln(r.out)
	}
	r.timer.Reset(r.interval())
}

func (r *Reporter) clear() {
	if r.shown {
		fmt.Fprint(r.out, "\r\x1b[K")
		r.shown = false
	}
}

// Status says what is going on now.
func (r *Reporter) Status(text string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.status = text
}

// Print writes a line that stays.
func (r *Reporter) Print(text string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.clear()
	fmt.Fprintln(r.out, text)
}

// Notice writes a line about something that the user may not expect.
func (r *Reporter) Notice(text string) { r.Print("notice: " + text) }

// Stop ends the reports.
func (r *Reporter) Stop() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.clear()
	if r.timer != nil {
		r.timer.Stop()
		r.timer = nil
	}
}

// Audited is the part of a summary that says in how many states TLC has confirmed the evaluator.
func Audited(states int) string {
	if states == 0 {
		return "no state was audited by TLC"
	}
	return Count(states, "state") + " audited by TLC"
}
