package coverfile

import (
	"bytes"
	"compress/flate"
	"encoding/binary"
	"encoding/json"
	"errors"
	"hash/crc32"
	"io"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/cover"
)

// parts are a cover's content without compression or checksum, which would stop a fuzzer at once.
type parts struct {
	header Header
	// sections has three for each block, and then the chunks.
	sections [][]byte
}

const firstValues = 2

func takeApart(t testing.TB, data []byte) parts {
	f := open(t, data)
	var places []section
	for _, b := range f.blocks {
		places = append(places, b.labelSection, b.targetSection, b.valueSection)
	}
	p := parts{header: f.Header}
	for _, place := range append(places, f.chunks...) {
		content, err := new(inflater).section(f, place)
		if err != nil {
			t.Fatal(err)
		}
		p.sections = append(p.sections, content)
	}
	return p
}

func (p parts) assemble(t testing.TB) []byte {
	file := bytes.NewBuffer(binary.LittleEndian.AppendUint32([]byte(magic), version))
	add := func(content []byte) int64 {
		start := file.Len()
		testCompressor.Reset(file)
		if _, err := testCompressor.Write(content); errors.Join(err, testCompressor.Close()) != nil {
			t.Fatal("a section cannot be stored")
		}
		return int64(file.Len() - start)
	}
	left := p.sections
	next := func() int64 {
		if len(left) == 0 {
			return 0
		}
		content := left[0]
		left = left[1:]
		return add(content)
	}
	h := p.header
	h.Blocks, h.Chunks = slices.Clone(h.Blocks), slices.Clone(h.Chunks)
	if !h.hasBlocks() {
		h.BlockBytes = BlockBytes{next(), next(), next()}
	}
	for i := range h.Blocks {
		h.Blocks[i].BlockBytes = BlockBytes{next(), next(), next()}
	}
	for i := range h.Chunks {
		h.Chunks[i].Bytes = next()
	}
	offset := file.Len()
	add(marshal(t, h))
	data := binary.LittleEndian.AppendUint64(file.Bytes(), uint64(offset))
	return binary.LittleEndian.AppendUint32(data, crc32.Checksum(data, castagnoli))
}

var testCompressor, _ = flate.NewWriter(nil, flate.NoCompression) // The level is valid.

func marshal(t testing.TB, h Header) []byte {
	text, err := json.Marshal(h)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

// readExcerpt reads the paths of some chunks as a shard does.
func readExcerpt(f *File, chunks []int) error {
	e, err := f.Excerpt(chunks)
	if err != nil {
		return err
	}
	reader := e.NewPathReader()
	describe(reader, chunks, e.isAmbiguous)
	return reader.Err()
}

func readAsShard(data []byte) error {
	f, err := New("a.cover", bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return err
	}
	return readExcerpt(f, allChunks(f))
}

func isClearRefusal(err error) bool {
	return err != nil && strings.Contains(err.Error(), "truncated or corrupted")
}

func TestForgedLengthsAllocateLittle(t *testing.T) {
	huge := binary.AppendUvarint(nil, (1<<28<<kindBits|6)<<codeBits|codeNode)
	inFirstBlock := func(p *parts, change func(*Block)) {
		if p.header.hasBlocks() {
			change(&p.header.Blocks[0])
		}
	}
	forgeries := map[string]func(*parts){
		"states":  func(p *parts) { p.header.States = math.MaxInt32 },
		"initial": func(p *parts) { p.header.States, p.header.Initial = math.MaxInt32, math.MaxInt32 },
		"edges": func(p *parts) {
			inFirstBlock(p, func(b *Block) { b.Edges += math.MaxInt32 })
			p.header.Edges += math.MaxInt32
		},
		"labels": func(p *parts) { p.header.Edges, p.header.Labels = math.MaxInt32, math.MaxInt32 },
		"nodes": func(p *parts) {
			inFirstBlock(p, func(b *Block) { b.Nodes = 1 << 30 })
			p.header.ValueWords = math.MaxInt32
		},
		"sequence": func(p *parts) { p.sections[firstValues] = huge },
		"path":     func(p *parts) { p.sections[len(p.sections)-1] = append([]byte{0, 0}, huge...) },
	}
	whole := func(data []byte) error { return readWhole(data, io.Discard) }
	newest := solve(t, "Names.cover").bytes(t, 1)
	for _, reader := range []struct {
		original []byte
		read     func([]byte) error
	}{{fixture(t, "Names.cover"), whole}, {newest, whole}, {newest, readAsShard}} {
		for name, forge := range forgeries {
			p := takeApart(t, reader.original)
			if err := reader.read(p.assemble(t)); err != nil {
				t.Fatal(err)
			}
			forge(&p)
			data := p.assemble(t)
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			err := reader.read(data)
			runtime.ReadMemStats(&after)
			if allocated := after.TotalAlloc - before.TotalAlloc; !isClearRefusal(err) || allocated > 1<<20 {
				t.Errorf("%s: got %v after allocating %d bytes", name, err, allocated)
			}
		}
	}
}

func TestCountsMovedBetweenBlocksAreRefused(t *testing.T) {
	for name, count := range map[string]func(*Block) *int{
		"states":  func(b *Block) *int { return &b.States },
		"edges":   func(b *Block) *int { return &b.Edges },
		"reached": func(b *Block) *int { return &b.Reached },
		"nodes":   func(b *Block) *int { return &b.Nodes },
	} {
		p := takeApart(t, solve(t, "Pigeons.cover").bytes(t, smallBlock))
		*count(&p.header.Blocks[1])++
		*count(&p.header.Blocks[2])--
		data := p.assemble(t)
		if whole, shard := readWhole(data, io.Discard), readAsShard(data); !isClearRefusal(whole) || !isClearRefusal(shard) {
			t.Errorf("%s: got %v and %v", name, whole, shard)
		}
	}
}

// FuzzRead checks that a cover with a good checksum and any content is read without a panic,
// and that if it can be read whole, its excerpts agree.
func FuzzRead(f *testing.F) {
	originals := []parts{
		takeApart(f, fixture(f, "Names.cover")), takeApart(f, fixture(f, "Types.cover")),
		takeApart(f, solve(f, "Names.cover").bytes(f, 1)), takeApart(f, solve(f, "Types.cover").bytes(f, smallBlock)),
		takeApart(f, solve(f, "Jugs.cover", cover.MaxPathLength(9)).bytes(f, smallBlock/2)),
	}
	for i, p := range originals {
		f.Add(uint8(i), uint8(len(p.sections)), marshal(f, p.header))
		for section, content := range p.sections {
			f.Add(uint8(i), uint8(section), content)
		}
	}
	f.Fuzz(func(t *testing.T, file, section uint8, content []byte) {
		original := originals[int(file)%len(originals)]
		p := parts{sections: slices.Clone(original.sections)}
		if int(section) < len(p.sections) {
			p.header, p.sections[section] = original.header, content
		} else if json.Unmarshal(content, &p.header) != nil {
			return
		} else if p.header.Schema != nil {
			p.header.SchemaHash = p.header.Schema.Hash()
		}
		checkAnyContent(t, p.assemble(t))
	})
}

func checkAnyContent(t *testing.T, data []byte) {
	wholeErr := readWhole(data, io.Discard)
	if wholeErr != nil && !isClearRefusal(wholeErr) {
		t.Errorf("an unclear error: %v", wholeErr)
	}
	f, err := New("a.cover", bytes.NewReader(data), int64(len(data)))
	if err != nil || !f.hasBlocks() {
		return
	}
	all := allChunks(f)
	for _, chunks := range [][]int{all[:len(all)/2], all[len(all)/2:]} {
		if wholeErr == nil {
			checkExcerpt(t, f, chunks, f.maxTrieSteps())
		} else if err := readExcerpt(f, chunks); err != nil && !isClearRefusal(err) {
			t.Errorf("an unclear error: %v", err)
		}
	}
}
