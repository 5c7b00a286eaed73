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
	read := func(section int, parse func([]byte, *graph.Graph, *Header) error) error {
		data, err := new(inflater).section(f, section)
		if err != nil {
			return err
		}
		return parse(data, g, &f.Header)
	}
	// The values and the edges are apart in the file and in g, so two cores can read them.
	valuesRead := make(chan error)
	go func() { valuesRead <- read(valueSection, readValues) }()
	err := read(labelSection, readLabels)
	if err == nil {
		err = read(targetSection, readTargets)
	}
	if err = cmp.Or(err, <-valuesRead); err != nil {
		return nil, f.damaged(err)
	}
	return g, nil
}

func readLabels(data []byte, g *graph.Graph, header *Header) error {
	in := varint.NewReader(data)
	if in.Count(uint64(header.States) + uint64(header.Edges)); in.Err() != nil {
		return in.Err()
	}
	g.FirstEdge = make([]uint32, header.States+1)
	g.EdgeLabel = make([]uint32, header.Edges)
	edge := 0
	for state := range header.States {
		end := edge + in.Below(header.Edges-edge+1, "degree")
		for label := 0; edge < end; edge++ {
			label += in.Below(header.Labels-label, "label")
			g.EdgeLabel[edge] = uint32(label)
		}
		g.FirstEdge[state+1] = uint32(edge)
	}
	if edge != header.Edges {
		in.Fail(errors.New("edges are missing"))
	}
	return in.Close()
}

func readTargets(data []byte, g *graph.Graph, header *Header) error {
	in := varint.NewReader(data)
	for state := range header.Initial {
		g.Initial = append(g.Initial, uint32(state))
	}
	g.Target = make([]uint32, header.Edges)
	lastTarget := make([]uint32, header.Labels)
	reached := header.Initial
	for state := range header.States {
		if state >= reached {
			return errors.New("a state cannot be reached")
		}
		for edge := g.FirstEdge[state]; edge < g.FirstEdge[state+1]; edge++ {
			last := &lastTarget[g.EdgeLabel[edge]]
			if code := in.Uint(); code == 0 {
				*last = uint32(in.Check(uint64(reached), header.States, "target"))
				reached++
			} else {
				*last = uint32(in.Check(uint64(int64(*last)+varint.Unzigzag(code-1)), reached, "target"))
			}
			g.Target[edge] = *last
		}
	}
	return in.Close()
}
