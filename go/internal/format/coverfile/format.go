// Package coverfile writes and reads .cover files, which hold a model's state graph and the paths through it.
//
// # Layout
//
// A file has these parts, in this order. Fixed numbers are little-endian. Each part between the prefix and the trailer
// is a DEFLATE stream, which holds varints unless it is JSON. A state's parent is the state that first reaches it.
//
//   - The prefix is TLACOVER, and then the version in 4 bytes.
//   - Each [Block] is a run of states, of about 512 KiB before compression. It has the next three parts.
//   - A block's labels give, for each state, its number of edges and then their labels' numbers, each as the difference
//     from the one before.
//   - A block's targets give, for each edge, 0 for the next state not yet reached. Any other is 1 + the zigzag difference
//     from its label's last target in the block, or from the block's first state.
//   - A block's values give, for each state, its parent, as the difference from the one before in the block or from 0,
//     and then its variables, as they differ from the parent's; see codeSame. Initial states have no parent. The first
//     block starts with the constants, and each label's action and parameters.
//   - The tree is the spec and its config as package eval/tree reads them: JSON of at most 256 MiB, with a version of its
//     own. Replay reads it only if the header has [Unbounded].
//   - The dropped steps are those that leave a constraint, if there are any. Each has its state and label, as differences
//     from the one before.
//   - The roles are a graph.Role for each edge, in one byte. Only version 3 has them.
//   - Each [Chunk] is a run of paths. A path has the length of the prefix that it shares with the one before; its initial
//     state, if that length is 0; the number of further steps; and each step's position among its source's edges.
//   - The [Header] is JSON, with the types, the counts and the sizes of the parts.
//   - The trailer is the header's offset in 8 bytes, and then the CRC-32C of all before it.
//
// Version 1 has no tree, no dropped steps and just one block, whose sizes stand in the header itself.
//
// An observed definition is stored as a variable, and a result as its label's last parameter. The types mark both.
//
// Initial states come first, in the order of their values, and the rest follow breadth first, by label. So the file is
// the same for any number of workers, and another engine or TLC changes only the header and the tree.
//
// A shard takes a run of neighbouring chunks. It follows their paths through the blocks, one block at a time, and keeps
// only the states, values and edges that they need.
package coverfile

import (
	"hash/crc32"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/trace"
)

const (
	magic = "TLACOVER"
	// version is the newest format. A cover without roles is written in the one before, which lacks only those.
	version, versionWithoutRoles = 3, 2

	prefixSize  = len(magic) + 4 // the magic and the version
	trailerSize = 8 + 4          // the header's offset and the checksum
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// A Model is what a cover says about its spec, apart from the graph.
type Model struct {
	Module string         `json:"module"`
	Schema *schema.Schema `json:"schema"`
	// Hidden are the variables that the config's VIEW leaves out.
	Hidden []string `json:"hidden,omitempty"`
	// Checks is nil in the oldest covers.
	Checks *Checks `json:"checks,omitempty"`
	// Unbounded is set if the model has both internal steps and constraints.
	Unbounded *Unbounded `json:"unbounded,omitempty"`
	// Tree is an optional, opaque part that WriteGraph stores. Opening leaves it nil; File.ReadTree returns it.
	Tree []byte `json:"-"`
}

// Unbounded is what it takes to evaluate the tree beyond the constraints. Its fields are as in a prepared spec.
type Unbounded struct {
	Actions []int    `json:"actions"`
	Listed  []string `json:"listed,omitempty"`
}

// Meta returns that of the traces in the model's graph.
func (m *Model) Meta(g *graph.Graph) trace.Meta {
	return trace.Meta{Module: m.Module, Schema: m.Schema, Hidden: m.Hidden, Values: g.Values, Constants: g.Constants}
}

// A Header is the table of contents of a file.
type Header struct {
	Model
	SchemaHash string `json:"schemaHash"`

	States  int   `json:"states"`
	Initial int   `json:"initial"`
	Labels  int   `json:"labels"`
	Edges   int   `json:"edges"`
	Paths   int64 `json:"paths"`
	Steps   int64 `json:"steps"`

	// The sections lie in this order. Version 1 has no Blocks, but the sizes of its only one.
	Blocks []Block `json:"blocks,omitempty"`
	BlockBytes
	TreeBytes    int64   `json:"treeBytes,omitempty"`
	DroppedBytes int64   `json:"droppedBytes,omitempty"`
	RoleBytes    int64   `json:"roleBytes,omitempty"`
	Chunks       []Chunk `json:"chunks"`
	// ValueWords is the size of the table of values in memory.
	ValueWords int `json:"valueWords"`
}

// A Block is a run of states, with their edges and values, that can be parsed without the others.
type Block struct {
	States int `json:"states"`
	Edges  int `json:"edges"`
	// Reached counts the states that its edges are the first to reach.
	Reached int `json:"reached"`
	// Nodes counts the nodes that its values spell out.
	Nodes int `json:"nodes"`
	BlockBytes
}

// BlockBytes are the compressed sizes of a block's sections, which lie in this order.
type BlockBytes struct {
	LabelBytes  int64 `json:"labelBytes,omitempty"`
	TargetBytes int64 `json:"targetBytes,omitempty"`
	ValueBytes  int64 `json:"valueBytes,omitempty"`
}

// A Chunk is a run of paths that can be read without the others.
type Chunk struct {
	Bytes int64 `json:"bytes"`
	Paths int64 `json:"paths"`
	Steps int64 `json:"steps"`
}

// A value in the file starts with a varint, payload << codeBits | code.
const (
	// codeSame is the value at the same place in the parent state.
	codeSame = iota
	// codeSmallInt has a zigzag integer.
	codeSmallInt
	// codeEarlier has the number of a node that came before, counted in the order of their ends.
	codeEarlier
	// codeNode has size << kindBits | kind, and the content follows.
	codeNode

	codeBits = 2
	kindBits = 3
)
