package coverfile

import (
	"github.com/tlacover/tlacover/go/internal/format/varint"
	"github.com/tlacover/tlacover/go/internal/model/graph"
)

// writeDropped gives a model without such steps no section.
func writeDropped(w *writer, dropped []graph.Attempt, size *int64) {
	var plain varints
	var before graph.Attempt
	for _, step := range dropped {
		if step.State != before.State {
			before.Call = 0
		}
		plain.uint(uint64(step.State - before.State))
		plain.uint(uint64(step.Call - before.Call))
		before = step
	}
	if len(plain) > 0 {
		w.section(plain, size)
	}
}

// ReadDropped adds the steps that leave the constraints to the file's whole graph. A cover without Checks does not have them.
func (f *File) ReadDropped(g *graph.Graph) error {
	if f.DroppedBytes == 0 {
		return nil
	}
	data, err := new(inflater).section(f, f.dropped)
	if err != nil {
		return f.damaged(err)
	}
	in := varint.NewReader(data)
	for step := (graph.Attempt{}); in.Len() > 0 && in.Err() == nil; {
		if further := in.Below(f.States-int(step.State), "state"); further > 0 {
			step = graph.Attempt{State: step.State + uint32(further)}
		}
		step.Call += uint32(in.Below(f.Labels-int(step.Call), "label"))
		g.Dropped = append(g.Dropped, step)
	}
	if err := in.Close(); err != nil {
		return f.damaged(err)
	}
	return nil
}
