package coverfile

import (
	"bufio"
	"bytes"
	"compress/flate"
	"encoding/binary"
	"encoding/json"
	"hash/crc32"
	"io"
	"math"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/format/export"
)

func fixture(t testing.TB, name string) []byte {
	data, err := os.ReadFile("../../../../testdata/v1/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return data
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

func TestWhatIsWrittenIsRead(t *testing.T) {
	data := fixture(t, "Types.cover")
	f, err := New("a.cover", bytes.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	g, _ := f.Graph()
	solved, _ := cover.Solve(t.Context(), g.Graph)
	var written, got bytes.Buffer
	if _, err := WriteGraph(t.Context(), &written, f.Model, g).Finish(solved); err != nil {
		t.Fatal(err)
	}
	var want bytes.Buffer
	w := export.Writer{Out: bufio.NewWriter(&want), Graph: g, Schema: f.Schema}
	w.JSON(solved.Paths())
	w.Out.Flush()
	if err := readWhole(written.Bytes(), &got); err != nil || got.String() != want.String() {
		t.Errorf("got %v and:\n%s", err, &got)
	}
}

func TestAnyDamageIsRefusedOnOpening(t *testing.T) {
	whole := fixture(t, "Names.cover")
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

func TestANewerVersionIsRefused(t *testing.T) {
	data := fixture(t, "Names.cover")
	data[len(magic)] = version + 1
	if err := readWhole(data, io.Discard); err == nil || !strings.Contains(err.Error(), "upgrade tlacover") {
		t.Errorf("got %v", err)
	}
}

// parts are a cover's content without compression or checksum, which would stop a fuzzer at once.
type parts struct {
	header   Header
	sections [][]byte
}

func takeApart(t testing.TB, name string) parts {
	data := fixture(t, name)
	f, err := New(name, bytes.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	p := parts{header: f.Header}
	for index := range len(f.offsets) - 1 {
		section, _ := new(inflater).section(f, index)
		p.sections = append(p.sections, section)
	}
	return p
}

var testCompressor, _ = flate.NewWriter(nil, flate.NoCompression)

func (p parts) assemble() []byte {
	file := bytes.NewBuffer(binary.LittleEndian.AppendUint32([]byte(magic), version))
	add := func(content []byte) int64 {
		start := file.Len()
		testCompressor.Reset(file)
		testCompressor.Write(content)
		testCompressor.Close()
		return int64(file.Len() - start)
	}
	h := p.header
	h.LabelBytes, h.TargetBytes, h.ValueBytes = add(p.sections[0]), add(p.sections[1]), add(p.sections[2])
	h.Chunks = slices.Clone(h.Chunks)
	for i := range h.Chunks {
		h.Chunks[i].Bytes = add(p.sections[firstChunkSection+i])
	}
	offset := file.Len()
	text, _ := json.Marshal(h)
	add(text)
	data := binary.LittleEndian.AppendUint64(file.Bytes(), uint64(offset))
	return binary.LittleEndian.AppendUint32(data, crc32.Checksum(data, castagnoli))
}

func TestForgedLengthsAllocateLittle(t *testing.T) {
	huge := binary.AppendUvarint(nil, (1<<28<<kindBits|6)<<codeBits|codeNode)
	for name, forge := range map[string]func(*parts){
		"states":   func(p *parts) { p.header.States = math.MaxInt32 },
		"initial":  func(p *parts) { p.header.States, p.header.Initial = math.MaxInt32, math.MaxInt32 },
		"edges":    func(p *parts) { p.header.Edges = math.MaxInt32 },
		"labels":   func(p *parts) { p.header.Edges, p.header.Labels = math.MaxInt32, math.MaxInt32 },
		"sequence": func(p *parts) { p.header.ValueWords, p.sections[valueSection] = math.MaxInt32, huge },
		"path":     func(p *parts) { p.sections[firstChunkSection] = append([]byte{0, 0}, huge...) },
	} {
		p := takeApart(t, "Names.cover")
		if err := readWhole(p.assemble(), io.Discard); err != nil {
			t.Fatal(err)
		}
		forge(&p)
		data := p.assemble()
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		err := readWhole(data, io.Discard)
		runtime.ReadMemStats(&after)
		if allocated := after.TotalAlloc - before.TotalAlloc; err == nil || allocated > 1<<20 {
			t.Errorf("%s: got %v after allocating %d bytes", name, err, allocated)
		}
	}
}

// FuzzRead checks that a cover with a good checksum and any content is read without a panic.
func FuzzRead(f *testing.F) {
	originals := []parts{takeApart(f, "Names.cover"), takeApart(f, "Types.cover")}
	for i, p := range originals {
		header, _ := json.Marshal(p.header)
		f.Add(uint8(i), uint8(firstChunkSection+1), header)
		for section := range firstChunkSection + 1 {
			f.Add(uint8(i), uint8(section), p.sections[section])
		}
	}
	f.Fuzz(func(t *testing.T, file, section uint8, content []byte) {
		original := originals[int(file)%len(originals)]
		p := parts{sections: slices.Clone(original.sections)}
		if section <= firstChunkSection {
			p.header, p.sections[section] = original.header, content
		} else if json.Unmarshal(content, &p.header) != nil || len(p.header.Chunks) > len(original.header.Chunks) {
			return
		} else if p.header.Schema != nil {
			p.header.SchemaHash = p.header.Schema.Hash()
		}
		if err := readWhole(p.assemble(), io.Discard); err != nil && !strings.Contains(err.Error(), "truncated or corrupted") {
			t.Errorf("an unclear error: %v", err)
		}
	})
}
