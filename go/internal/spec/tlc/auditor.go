package tlc

import (
	"errors"
	"strings"
	"time"

	"google.golang.org/protobuf/encoding/protodelim"

	"github.com/tlacover/tlacover/go/internal/spec/stream"
	"github.com/tlacover/tlacover/go/internal/spec/streampb"
)

// An Auditor is a TLC that has parsed a spec, and computes the steps from single states.
type Auditor struct {
	process *jvm
	frames  *stream.FrameReader
	log     *messageLog
}

// Ask returns TLC's answer. After an error, TLC has ended.
func (a *Auditor) Ask(question *streampb.Question, deadline time.Time) (*streampb.Answer, error) {
	timer := time.AfterFunc(time.Until(deadline), func() { a.process.lifeline.Close() })
	defer timer.Stop()
	_, err := protodelim.MarshalTo(a.process.lifeline, question)
	for err == nil {
		var frame *streampb.Frame
		frame, err = a.frames.Next()
		if answer := frame.GetAnswer(); answer != nil {
			answer.Error, answer.Violated = a.oneLine(answer.GetError()), a.oneLine(answer.GetViolated())
			return answer, nil
		}
		if frame.GetRefusal() != "" {
			return nil, errors.New(a.oneLine(frame.GetRefusal()))
		}
	}
	if time.Now().After(deadline) {
		return nil, errors.New("TLC takes too long")
	}
	return nil, errors.New("TLC has ended, perhaps for lack of memory")
}

func (a *Auditor) oneLine(text string) string {
	return strings.Join(strings.Fields(a.log.cite(clean(text))), " ")
}
