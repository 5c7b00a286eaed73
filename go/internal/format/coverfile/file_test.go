package coverfile

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/format/export"
	"github.com/tlacover/tlacover/go/internal/model/graph"
)

func fixture(t testing.TB, name string) []byte {
	data, err := os.ReadFile("../../../../testdata/v1/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

var fixtures = []string{"Jugs.cover", "Names.cover", "Pigeons.cover", "Symmetric.cover", "Types.cover", "Viewed.cover"}

const smallBlock = 200

var blockSizes = []int{1, smallBlock, plainBlockBytes}

func open(t testing.TB, data []byte) *File {
	f, err := New("a.cover", bytes.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// A solvedModel is a fixture's graph, ready to be written in the newest format.
type solvedModel struct {
	Model
	graph *graph.Graph
	cover *cover.Cover
}

func solve(t testing.TB, name string, options ...cover.Option) solvedModel {
	f := open(t, fixture(t, name))
	g, err := f.Graph()
	if err != nil {
		t.Fatal(err)
	}
	solved, err := cover.Solve(t.Context(), g.Graph, options...)
	if err != nil {
		t.Fatal(err)
	}
	return solvedModel{f.Model, g, solved}
}

func (m solvedModel) write(ctx context.Context, out io.Writer, blockBytes int) error {
	_, err := writeGraph(&writer{ctx: ctx, out: out}, m.Model, m.graph, blockBytes).Finish(m.cover)
	return err
}

func (m solvedModel) bytes(t testing.TB, blockBytes int) []byte {
	var written bytes.Buffer
	if err := m.write(t.Context(), &written, blockBytes); err != nil {
		t.Fatal(err)
	}
	return written.Bytes()
}

// readWhole reads all of a cover, and writes it to out as JSON.
func readWhole(data []byte, out io.Writer) error {
	f, err := New("a.cover", bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return err
	}
	g, err := f.Graph()
	if err != nil {
		return err
	}
	paths := f.NewPathReader(g)
	w := export.Writer{Out: bufio.NewWriter(out), Graph: g, Schema: f.Schema}
	w.JSON(paths.All())
	w.Out.Flush()
	return paths.Err()
}

func TestVersion1OpensWhole(t *testing.T) {
	var got bytes.Buffer
	if err := readWhole(fixture(t, "Types.cover"), &got); err != nil || !bytes.Equal(got.Bytes(), fixture(t, "Types.json")) {
		t.Errorf("got %v and:\n%s", err, &got)
	}
}

func TestVersion2OpensWhole(t *testing.T) {
	data := fixture(t, "../v2/Pigeons.cover")
	var got, want bytes.Buffer
	err := errors.Join(readWhole(data, &got), readWhole(fixture(t, "Pigeons.cover"), &want))
	if err != nil || !bytes.Equal(got.Bytes(), want.Bytes()) {
		t.Errorf("got %v and:\n%s", err, &got)
	}
	f := open(t, data)
	if tree, err := f.ReadTree(); !bytes.Contains(tree, []byte("Crowded")) || err != nil || len(f.Blocks) < 2 {
		t.Errorf("got %.80q, %v and %d blocks", tree, err, len(f.Blocks))
	}
	checkExcerpt(t, f, []int{3, 4}, f.maxTrieSteps())
}

func TestWhatIsWrittenIsRead(t *testing.T) {
	for _, name := range fixtures {
		m := solve(t, name)
		var want bytes.Buffer
		w := export.Writer{Out: bufio.NewWriter(&want), Graph: m.graph, Schema: m.Schema}
		w.JSON(m.cover.Paths())
		w.Out.Flush()
		for _, blockBytes := range blockSizes {
			var got bytes.Buffer
			if err := readWhole(m.bytes(t, blockBytes), &got); err != nil || got.String() != want.String() {
				t.Errorf("%s in blocks of %d: got %v and:\n%s", name, blockBytes, err, &got)
			}
		}
	}
}

func TestACoverIsTheSameOnAnyNumberOfCores(t *testing.T) {
	m := solve(t, "Pigeons.cover")
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	want := m.bytes(t, smallBlock)
	runtime.GOMAXPROCS(8)
	if !bytes.Equal(m.bytes(t, smallBlock), want) {
		t.Error("the covers differ")
	}
}

var errDiskFull = errors.New("the disk is full")

// A smallDisk refuses the one write that crosses its size.
type smallDisk struct{ room int }

func (d *smallDisk) Write(data []byte) (int, error) {
	d.room -= len(data)
	if d.room < 0 {
		d.room = math.MaxInt
		return 0, errDiskFull
	}
	return len(data), nil
}

func TestAFailedWriteIsReported(t *testing.T) {
	m := solve(t, "Pigeons.cover")
	for room := len(m.bytes(t, smallBlock)) - 1; room >= 0; room -= 199 {
		if err := m.write(t.Context(), &smallDisk{room}, smallBlock); !errors.Is(err, errDiskFull) {
			t.Errorf("with room for %d bytes, got %v", room, err)
		}
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if err := m.write(cancelled, io.Discard, smallBlock); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestAnyDamageIsRefusedOnOpening(t *testing.T) {
	for _, whole := range [][]byte{fixture(t, "Names.cover"), solve(t, "Names.cover").bytes(t, 1)} {
		for at := range whole {
			flipped := slices.Clone(whole)
			flipped[at] ^= 1 << (at % 8)
			for _, data := range [][]byte{flipped, whole[:at], append(slices.Clone(whole), whole[:at+1]...)} {
				if _, err := New("a.cover", bytes.NewReader(data), int64(len(data))); err == nil {
					t.Fatalf("damage at byte %d passed", at)
				}
			}
		}
	}
}

func TestANewerVersionIsRefused(t *testing.T) {
	data := fixture(t, "Names.cover")
	data[len(magic)] = version + 1
	if err := readWhole(data, io.Discard); err == nil || !strings.Contains(err.Error(), "upgrade tlacover") {
		t.Errorf("got %v", err)
	}
}
