// Package coverfile writes and reads .cover files. docs/formats.md gives the layout.
package coverfile

import (
	"hash/crc32"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/trace"
)

const (
	magic = "TLACOVER"
	// version is the newest format, which is the one that is written.
	version = 2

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
	// Checks is nil in a cover of the first release.
	Checks *Checks `json:"checks,omitempty"`
	// Tree is an optional, opaque part that WriteGraph stores. Opening leaves it nil; File.ReadTree returns it.
	Tree []byte `json:"-"`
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
