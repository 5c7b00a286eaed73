package cover

import (
	"slices"
	"testing"
)

func TestVerify(t *testing.T) {
	// Edges 0 and 1 lead from state 0 to state 1, and edge 2 loops there.
	g := fromRows([]uint32{0, 2}, []uint32{1, 1}, []uint32{1}, nil)
	first, second, idle := Path{0, []uint32{0, 2}}, Path{0, []uint32{1}}, Path{Start: 2}
	if err := Verify(g, slices.Values([]Path{first, second, idle})); err != nil {
		t.Error(err)
	}
	for text, paths := range map[string][]Path{
		"no path uses edge 0":                           nil,
		"no path uses edge 1, from state 0 to state 1":  {first, idle},
		"no path uses edge 2":                           {{0, []uint32{0}}, second, idle},
		"no path starts at initial state 2":             {first, second},
		"path 1 starts at state 1, which is not":        {first, {1, []uint32{2}}},
		"path 0 starts at state 900, which is not":      {{Start: 900}},
		"path 0, step 0: edge 2 does not leave state 0": {{0, []uint32{2}}},
		"path 0, step 1: edge 1 does not leave state 1": {{0, []uint32{0, 1}}},
		"edge 900 does not leave":                       {{0, []uint32{900}}},
	} {
		wantError(t, Verify(g, slices.Values(paths)), text)
	}
	wantError(t, Verify(Graph{}, slices.Values([]Path{idle})), "no states")
}
