// Package prepared writes and reads a spec with its config, parsed and typed, so that a test can evaluate it without Java.
package prepared

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"

	"github.com/tlacover/tlacover/go/internal/model/schema"
)

// Extension is that of the file's name.
const Extension = ".prepared"

const (
	version  = 2
	maxBytes = 512 << 20
)

// A Spec is the content of a file, which is this as JSON in gzip.
type Spec struct {
	Version int            `json:"tlacoverPrepared"`
	Module  string         `json:"module"`
	Schema  *schema.Schema `json:"schema"`
	// ResultType is that of the variable that holds results, which the Schema has only in its actions.
	ResultType *schema.Type `json:"resultType,omitempty"`
	// Actions gives the index in the tree for each of the Schema's. Listed are those that the user has named.
	Actions []int    `json:"actions"`
	Listed  []string `json:"listed,omitempty"`
	// Hidden are the variables that the config's VIEW leaves out.
	Hidden []string `json:"hidden,omitempty"`
	// Constants are in TLA+ notation, for those that the evaluator cannot list.
	Constants map[string]string `json:"constants,omitempty"`
	Sources   map[string]Source `json:"sources"`
	Tree      json.RawMessage   `json:"tree"`
	// Audited counts the states in which TLC has confirmed the evaluator's steps.
	Audited int `json:"audited,omitempty"`
	// RequiresAllBranches makes a failure of a branch that a test never takes.
	RequiresAllBranches bool `json:"requireAllBranches,omitempty"`

	// Checksum is that of the file that was read.
	Checksum uint32 `json:"-"`
}

// A Source is a module, for messages to quote.
type Source struct {
	Path string `json:"path"`
	Text string `json:"text"`
}

// Encode returns a file's content.
func (s Spec) Encode() ([]byte, error) {
	s.Version = version
	var content bytes.Buffer
	zipped := gzip.NewWriter(&content)
	err := errors.Join(json.NewEncoder(zipped).Encode(s), zipped.Close())
	return content.Bytes(), err
}

// Open refuses a file that is damaged, or too new.
func Open(path string) (*Spec, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	s, err := Read(file)
	if err != nil {
		return nil, fmt.Errorf("%s %w", path, err)
	}
	return s, nil
}

// Read is Open for a file's content. Its errors follow the file's name.
func Read(in io.Reader) (*Spec, error) {
	checksum := crc32.NewIEEE()
	unzipped, err := gzip.NewReader(io.TeeReader(in, checksum))
	if err != nil {
		return nil, errors.New("is no prepared spec; make one with `tlacover prepare`")
	}
	text, err := io.ReadAll(io.LimitReader(unzipped, maxBytes+1))
	if len(text) > maxBytes {
		return nil, errors.New("holds more than 512 MiB, the limit")
	}
	// A later version may have any other layout.
	var head struct {
		Version int `json:"tlacoverPrepared"`
	}
	if err == nil {
		err = json.Unmarshal(text, &head)
	}
	if err == nil && head.Version > version {
		return nil, fmt.Errorf("has format version %d, and this tlacover reads up to %d; upgrade tlacover, or prepare the spec again", head.Version, version)
	}
	s := &Spec{Checksum: checksum.Sum32()}
	if err == nil {
		err = json.Unmarshal(text, s)
	}
	if err == nil {
		err = s.validate()
	}
	if err != nil {
		return nil, fmt.Errorf("is truncated or corrupted (%w); make it again with `tlacover prepare`", err)
	}
	return s, nil
}

func (s *Spec) validate() error {
	if s.Version < 1 || s.Schema == nil || len(s.Actions) != len(s.Schema.Actions) {
		return errors.New("a part is missing")
	}
	if err := s.Schema.Validate(); err != nil || s.Schema.ResultName() == "" {
		return err
	}
	return (&schema.Schema{Variables: []schema.Field{{Name: s.Schema.ResultName(), Type: s.ResultType}}}).Validate()
}
