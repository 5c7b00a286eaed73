package coverfile

import (
	"bytes"
	"errors"
	"io"
	"testing"
)

func TestATreeIsReadOnlyOnRequest(t *testing.T) {
	for _, want := range [][]byte{nil, []byte("a tree\x00\xff")} {
		m := solve(t, "Names.cover")
		m.Tree = want
		data := m.bytes(t, plainBlockBytes)
		if err := readWhole(data, io.Discard); err != nil {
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
	m := solve(t, "Names.cover")
	m.Tree = make([]byte, maxTreeBytes+1)
	if err := m.write(t.Context(), io.Discard, plainBlockBytes); !errors.Is(err, errLargeTree) {
		t.Errorf("got %v", err)
	}
}
