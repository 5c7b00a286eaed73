package stream

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"

	"google.golang.org/protobuf/encoding/protodelim"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/internal/spec/streampb"
	"github.com/tlacover/tlacover/go/internal/spec/typing"
)

func varints(numbers ...uint64) []byte {
	var data []byte
	for _, n := range numbers {
		data = binary.AppendUvarint(data, n)
	}
	return data
}

func head(tag, payload uint64) uint64 { return payload<<3 | tag }
func integer(n uint64) uint64         { return head(tagInt, 2*n) }

// model returns the frames of a model with one variable and the actions Up(n) and Down.
func model(states int64, batches ...*streampb.Batch) []byte {
	var data bytes.Buffer
	protodelim.MarshalTo(&data, &streampb.Frame{Kind: &streampb.Frame_Schema{Schema: &streampb.Schema{
		Variables: []*streampb.Declaration{{Name: "x"}},
	}}})
	for _, batch := range batches {
		protodelim.MarshalTo(&data, &streampb.Frame{Kind: &streampb.Frame_Batch{Batch: batch}})
	}
	protodelim.MarshalTo(&data, &streampb.Frame{Kind: &streampb.Frame_Verdict{Verdict: &streampb.Verdict{
		States:  states,
		Actions: []*streampb.Action{{Name: "Up", Parameters: []*streampb.Parameter{{Name: "n"}}}, {}, {Name: "Down"}},
	}}})
	return data.Bytes()
}

// read takes a stream as far as its types.
func read(data []byte) (*graph.Graph, error) {
	frames := NewFrameReader(bytes.NewReader(data))
	frame, err := frames.Next()
	if err != nil {
		return nil, err
	}
	declared := frame.GetSchema()
	builder, err := NewBuilder(declared)
	for err == nil {
		if frame, err = frames.Next(); frame.GetVerdict() != nil {
			builder.Growth()
			if trace, _ := ReadCounterexample(declared, frame.GetVerdict()); trace != nil {
				_ = trace.String()
			}
			g, actions, err := builder.Finish(frame.GetVerdict())
			if err == nil {
				_, err = typing.Resolve(g, declared, actions, nil)
			}
			return g, err
		} else if err == nil {
			err = builder.Add(frame.GetBatch())
		}
	}
	return nil, err
}

var (
	up, down = varints(0, head(tagSequence, 1), integer(1)), varints(2, head(tagSequence, 0))

	// 5 goes up to 7 or 6, and 6 comes down.
	oneWorker = model(3, &streampb.Batch{
		Labels: slices.Concat(up, down),
		States: varints(0<<1|1, integer(5), 1<<1, integer(7), 2<<1, integer(6)),
		Edges:  varints(0, 1, 1, 1, 2, 0, 1, 0, 2, 2, 0, 0),
	})
	// The same, with other numbers, a repeated edge, and edges before their states.
	twoWorkers = model(3,
		&streampb.Batch{Worker: 1, Labels: down, Edges: varints(1, 1, 0, 1, 0, 0, 2, 0)},
		&streampb.Batch{
			Labels: up,
			States: varints(2<<1, integer(7), 0<<1|1, integer(5), 1<<1, integer(6)),
			Edges:  varints(0, 1, 1, 1, 2, 0),
		})
)

func TestNumberingIsCanonical(t *testing.T) {
	for _, data := range [][]byte{oneWorker, twoWorkers} {
		g, err := read(data)
		if err != nil {
			t.Fatal(err)
		}
		got := fmt.Sprint(g.Values.Values(g.Variables), g.FirstEdge, g.Target, g.EdgeLabel, g.Labels[0].Action)
		if want := "[5 6 7] [0 2 3 3] [1 2 0] [1 1 0] 0"; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestEqualValuesAreOne(t *testing.T) {
	one, two := integer(1), integer(2)
	refs, err := decodeAll(values.NewInterner(), &streampb.Values{Strings: []string{"a"}, Data: varints(
		head(tagSequence, 2), one, two,
		head(tagFunction, 2), two, two, one, one,
		head(tagIntervalFunction, 2), 2, one, two,
		head(tagSet, 2), one, two,
		head(tagSet, 3), two, one, two,
		head(tagSequence, 0),
		head(tagIntervalFunction, 0), 10,
		head(tagString, 0),
		head(tagModelValue, 0),
		head(tagSet, 0),
	)})
	var classes []int
	for _, r := range refs {
		classes = append(classes, slices.Index(refs, r))
	}
	if want := []int{0, 0, 0, 3, 3, 5, 5, 7, 8, 9}; err != nil || !slices.Equal(classes, want) {
		t.Errorf("got the classes %v and %v, want %v", classes, err, want)
	}
}

func TestIncompleteOrForgedStreamsAreRefused(t *testing.T) {
	first := varints(0<<1|1, integer(5))
	for want, data := range map[string][]byte{
		"found 2 states but sent 1": model(2, &streampb.Batch{States: first, Edges: varints(0, 0)}),
		"explored 0 of the 1":       model(1, &streampb.Batch{States: first}),
		"state 9 is out of range":   model(1, &streampb.Batch{Labels: up, States: first, Edges: varints(0, 1, 9, 0)}),
		"cannot be reached":         model(2, &streampb.Batch{States: append(varints(1<<1, integer(6)), first...), Edges: varints(0, 0, 1, 0)}),
		"out of range or came":      model(1, &streampb.Batch{States: varints(1<<30, integer(5))}),
		"count 1073741824":          model(1, &streampb.Batch{States: varints(1, head(tagSet, 1<<30))}),
		"nested more than":          model(1, &streampb.Batch{States: append(varints(1), bytes.Repeat(varints(head(tagSet, 1)), 2000)...)}),
		"unexpected EOF":            varints(1 << 30),
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := read(data)
		runtime.ReadMemStats(&after)
		if allocated := after.TotalAlloc - before.TotalAlloc; err == nil || !strings.Contains(err.Error(), want) || allocated > 1<<20 {
			t.Errorf("got %v after allocating %d bytes, want %q", err, allocated, want)
		}
	}
}

// FuzzStream checks that a stream is refused or gives a graph whose edges are in range.
func FuzzStream(f *testing.F) {
	f.Add(oneWorker)
	f.Add(twoWorkers)
	f.Add(model(1, &streampb.Batch{
		Strings: []string{"a"},
		States:  varints(1, head(tagFunction, 1), head(tagString, 0), head(tagSet, 2), head(tagModelValue, 0), head(tagIntervalFunction, 1), 0, 0),
		Edges:   varints(0, 0),
	}))
	f.Fuzz(func(t *testing.T, data []byte) {
		g, err := read(data)
		if err != nil {
			return
		}
		for edge, target := range g.Target {
			if int(target) >= g.NumStates() || int(g.EdgeLabel[edge]) >= len(g.Labels) {
				t.Fatalf("edge %d is out of range", edge)
			}
		}
	})
}
