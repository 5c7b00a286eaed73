package coverfile

import (
	"cmp"
	"errors"

	"github.com/tlacover/tlacover/go/internal/format/varint"
	"github.com/tlacover/tlacover/go/internal/model/graph"
)

// Graph reads the states and edges.
func (f *File) Graph() (*graph.Graph, error) {
	g := &graph.Graph{}
	// The values and the edges are apart in the file and in g, so two cores can read them.
	valuesRead := make(chan error)
	go func() { valuesRead <- f.readValues(g) }()
	err := f.readEdges(g)
	if err = cmp.Or(err, <-valuesRead, f.readRoles(g)); err != nil {
		return nil, f.damaged(err)
	}
	return g, nil
}

func (f *File) readEdges(g *graph.Graph) error {
	for state := range f.Initial {
		g.Initial = append(g.Initial, uint32(state))
	}
	g.FirstEdge = make([]uint32, f.States+1)
	g.EdgeLabel, g.Target = make([]uint32, f.Edges), make([]uint32, f.Edges)
	r := edgeReader{file: f}
	for _, b := range f.blocks {
		part := blockEdges{b, g.FirstEdge[b.firstState : b.endState()+1], g.EdgeLabel[b.firstEdge:][:b.Edges], g.Target[b.firstEdge:][:b.Edges]}
		if err := r.fill(&part); err != nil {
			return err
		}
	}
	return nil
}

// blockEdges are the edges of one block. Their content is numbered as in the whole graph.
type blockEdges struct {
	block
	firstEdges, labels, targets []uint32
}

// rangeOf returns where a state's edges are in labels and targets.
func (e *blockEdges) rangeOf(state int) (first, end int) {
	row := e.firstEdges[state-e.firstState:]
	return int(row[0]) - e.firstEdge, int(row[1]) - e.firstEdge
}

type edgeReader struct {
	file       *File
	z          inflater
	lastTarget []uint32
}

// read puts a block's edges into e, and reuses its memory.
func (r *edgeReader) read(b block, e *blockEdges) error {
	*e = blockEdges{b, resized(e.firstEdges, b.States+1), resized(e.labels, b.Edges), resized(e.targets, b.Edges)}
	return r.fill(e)
}

func (r *edgeReader) fill(e *blockEdges) error {
	data, err := r.z.section(r.file, e.labelSection)
	if err == nil {
		err = r.parseLabels(varint.NewReader(data), e)
	}
	if err == nil {
		data, err = r.z.section(r.file, e.targetSection)
	}
	if err == nil {
		err = r.parseTargets(varint.NewReader(data), e)
	}
	return err
}

func (r *edgeReader) parseLabels(in *varint.Reader, e *blockEdges) error {
	edge, labels, labelCount := 0, e.labels, r.file.Labels
	e.firstEdges[0] = uint32(e.firstEdge)
	for state := range e.States {
		end := edge + in.Below(len(labels)-edge+1, "degree")
		for label := 0; edge < end; edge++ {
			label += in.Below(labelCount-label, "label")
			labels[edge] = uint32(label)
		}
		e.firstEdges[state+1] = uint32(e.firstEdge + edge)
	}
	if edge != len(labels) {
		in.Fail(errors.New("edges are missing"))
	}
	return in.Close()
}

func (r *edgeReader) parseTargets(in *varint.Reader, e *blockEdges) error {
	r.lastTarget = resized(r.lastTarget, r.file.Labels)
	fill(r.lastTarget, uint32(e.firstState))
	lastTarget, labels, targets := r.lastTarget, e.labels, e.targets
	reached, endReached := e.firstReached, e.firstReached+e.Reached
	for state := e.firstState; state < e.endState(); state++ {
		if state >= reached {
			in.Fail(errors.New("a state cannot be reached"))
			break
		}
		for edge, end := e.rangeOf(state); edge < end; edge++ {
			last := &lastTarget[labels[edge]]
			if code := in.Uint(); code == 0 {
				*last = uint32(in.Check(uint64(reached), endReached, "target"))
				reached++
			} else {
				*last = uint32(in.Check(uint64(int64(*last)+varint.Unzigzag(code-1)), reached, "target"))
			}
			targets[edge] = *last
		}
	}
	if reached != endReached {
		in.Fail(errors.New("a block reaches the wrong number of states"))
	}
	return in.Close()
}

func fill(numbers []uint32, value uint32) {
	for i := range numbers {
		numbers[i] = value
	}
}
