package coverfile

import (
	"bytes"
	"errors"
	"io"
	"testing"

	"github.com/tlacover/tlacover/go/cover"
)

func open(t testing.TB, data []byte) *File {
	f, err := New("a.cover", bytes.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// rewrite writes a fixture's graph in the newest format.
func rewrite(t testing.TB, name string, tree []byte) ([]byte, error) {
	f := open(t, fixture(t, name))
	g, err := f.Graph()
	if err != nil {
		t.Fatal(err)
	}
	solved, err := cover.Solve(t.Context(), g.Graph)
	if err != nil {
		t.Fatal(err)
	}
	f.Tree = tree
	var written bytes.Buffer
	_, err = WriteGraph(t.Context(), &written, f.Model, g).Finish(solved)
	return written.Bytes(), err
}

func TestATreeIsReadOnlyOnRequest(t *testing.T) {
	for _, want := range [][]byte{nil, []byte("a tree\x00\xff")} {
		data, err := rewrite(t, "Names.cover", want)
		if err = errors.Join(err, readWhole(data, io.Discard)); err != nil {
			t.Fatal(err)
		}
		f := open(t, data)
		if got, err := f.ReadTree(); err != nil || f.Tree != nil || !bytes.Equal(got, want) || (got == nil) != (want == nil) {
			t.Errorf("got %q and %v, want %q", got, err, want)
		}
	}
}

func TestVersion1HasNoTree(t *testing.T) {
	if tree, err := open(t, fixture(t, "Names.cover")).ReadTree(); tree != nil || err != nil {
		t.Errorf("got %q and %v", tree, err)
	}
}

func TestATreeThatCouldNotBeReadIsNotWritten(t *testing.T) {
	if _, err := rewrite(t, "Names.cover", make([]byte, maxTreeBytes+1)); !errors.Is(err, errLargeTree) {
		t.Errorf("got %v", err)
	}
}
