package engine

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/go/cover"
)

// Widen returns a session with the whole graph, and a fault on a walk as that session would have found it.
func (s *Session) Widen(b Binding, found *Fault) (*Session, *Fault, error) {
	if s.excerpt == nil {
		return s, found, nil
	}
	headline := s.Headline(found)
	// A machine that was chosen for a shard may not have the memory, so the failure is told first.
	s.Progress.Notice("reading the whole graph to explain a failure: " + headline)
	whole, err := NewSession(b, s.Options, s.File, s.Progress)
	widened := *found
	if err == nil {
		widened.Walk, err = whole.walkOf(found)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%s\nThis failure cannot be explained: %w", headline, err)
	}
	return whole, &widened, nil
}

func (s *Session) walkOf(f *Fault) (cover.Path, error) {
	reader := s.newPathReader()
	for path := range s.stretches(reader, s.pieces[f.piece]) {
		if path.position == f.Position {
			return cover.Path{Start: path.Start, Edges: slices.Clone(path.Edges[:len(f.Walk.Edges)])}, nil
		}
	}
	return cover.Path{}, cmp.Or(reader.Err(), errors.New("its path is not in the cover"))
}

// Locate returns the index of the cover's path with a fault, and says where on it that is.
func (s *Session) Locate(f *Fault) (path int64, where string) {
	steps := len(f.Walk.Edges)
	if s.FollowsChoices {
		return 0, fmt.Sprintf("step %d of a path that the code chose", steps)
	}
	path = int64(f.Position)
	for _, chunk := range s.File.Chunks[:s.pieces[f.piece].chunk] {
		path += chunk.Paths
	}
	if f.isDetour {
		return path, fmt.Sprintf("step %d of a variant of path %d", steps, path)
	}
	return path, fmt.Sprintf("step %d of path %d", steps, path)
}

// EarlierWalks returns the last paths that the driver with a fault had passed, up to about so many steps.
func (s *Session) EarlierWalks(f *Fault, steps int) []cover.Path {
	walks, reader := f.previous, s.newPathReader()
	for _, index := range slices.Backward(f.history) {
		var own []cover.Path
		for path := range s.stretches(reader, s.pieces[index]) {
			if index == f.piece && path.position == f.Position {
				break
			}
			own = append(own, cover.Path{Start: path.Start, Edges: slices.Clone(path.Edges)})
		}
		if walks = append(own, walks...); CountSteps(walks) >= steps {
			break
		}
	}
	return walks
}

// Repeats reports whether a new driver has the same fault after the same pieces.
func (s *Session) Repeats(f *Fault) bool {
	pieces := f.history
	next := func() (index int, ok bool) {
		if ok = len(pieces) > 0; ok {
			index, pieces = pieces[0], pieces[1:]
		}
		return index, ok
	}
	var again *Fault
	supervise([]job{newWorker(s).job(next)}, s.StepTimeout, func(f *Fault) { again = f })
	return again.IsAt(f)
}
