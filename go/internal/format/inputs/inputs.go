// Package inputs records which files a cover was made from, in a file beside it.
// The cover itself holds no path, so that it is the same wherever it is made.
package inputs

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"syscall"
)

const (
	version      = 1
	maxFileBytes = 16 << 20
)

// Missing is the hash of a file that is not there. A module that appears at such a place would be used.
const Missing = "missing"

// ErrNoRecord means that a cover has no record beside it.
var ErrNoRecord = errors.New("no record of its inputs")

// A Record ties a cover to what it was made from.
type Record struct {
	Version int `json:"version"`
	// Cover is the cover's checksum.
	Cover uint32 `json:"cover"`
	// Recipe stands for the flags, TLC and tlacover itself. Replay does not check it.
	Recipe string `json:"recipe"`
	// Files has a hash for each path, which counts from the cover's folder.
	Files map[string]string `json:"files"`
	// Generate is set if go generate makes the cover.
	Generate *Directives `json:"generate,omitempty"`
}

// PathOf returns where a cover's record is kept.
func PathOf(cover string) string { return cover + ".inputs" }

// Hash returns the hash of a file's content.
func Hash(content []byte) string {
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:])
}

// HashFile returns the hash of a file, or Missing.
func HashFile(path string) (string, error) {
	if info, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) || err == nil && !info.Mode().IsRegular() {
		return Missing, nil
	}
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	sum := sha256.New()
	_, err = io.Copy(sum, file)
	return hex.EncodeToString(sum.Sum(nil)), err
}

// New returns a record that has no file yet.
func New() *Record { return &Record{Version: version, Files: map[string]string{}} }

// Add notes the hashes of files for the cover at a path.
func (r *Record) Add(cover string, hashes map[string]string) error {
	for path, hash := range hashes {
		name, err := nameOf(cover, path)
		if err != nil {
			return err
		}
		r.Files[name] = hash
	}
	return nil
}

// nameOf returns a path as it counts from a cover's folder.
func nameOf(cover, path string) (string, error) {
	folder, err := realFolder(cover)
	if err != nil {
		return "", err
	}
	// Links on the way stay in the path, so that turning one to another spec is noticed.
	absolute, err := absolutePath(path)
	if err != nil {
		return "", err
	}
	if relative, err := filepath.Rel(folder, absolute); err == nil {
		absolute = relative
	}
	return filepath.ToSlash(absolute), nil
}

// pathOf undoes nameOf, given the cover's real folder.
func pathOf(folder, name string) string {
	if path := filepath.FromSlash(name); filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(folder, name)
}

func absolutePath(path string) (string, error) {
	if filepath.IsAbs(path) {
		return path, nil
	}
	working, err := realFolder(".")
	return filepath.Join(working, path), err
}

// realFolder returns a file's folder without links, so that ".." from there means what it seems to.
func realFolder(path string) (string, error) {
	working, err := os.Getwd()
	if err != nil {
		return "", err
	}
	folder := filepath.Dir(path)
	if !filepath.IsAbs(folder) {
		folder = working + string(filepath.Separator) + folder
	}
	return filepath.EvalSymlinks(folder)
}

// Encode returns the content of the record's file.
func (r *Record) Encode() []byte {
	text, _ := json.MarshalIndent(r, "", "  ") // A Record always marshals.
	return append(text, '\n')
}

// Read returns the record of the cover with the given path and checksum.
func Read(cover string, checksum uint32) (*Record, error) {
	path := PathOf(cover)
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, ErrNoRecord
	}
	if err != nil {
		return nil, err
	}
	defer file.Close()
	r := &Record{}
	err = json.NewDecoder(io.LimitReader(file, maxFileBytes)).Decode(r)
	switch {
	case r.Version > version:
		return nil, fmt.Errorf("%s has format version %d, and this tlacover reads up to %d", path, r.Version, version)
	case err != nil || len(r.Files) == 0:
		return nil, fmt.Errorf("%s is damaged", path)
	case r.Cover != checksum:
		return nil, fmt.Errorf("%s belongs to another cover", path)
	}
	return r, nil
}

// CheckFiles returns the paths of the record's files, or an error for one that has changed.
func (r *Record) CheckFiles(cover string) ([]string, error) {
	folder, err := realFolder(cover)
	if err != nil {
		return nil, err
	}
	var paths []string
	for _, name := range slices.Sorted(maps.Keys(r.Files)) {
		path := pathOf(folder, name)
		switch hash, err := HashFile(path); {
		case err != nil:
			return nil, err
		case hash == r.Files[name]:
			paths = append(paths, path)
		case hash == Missing:
			return nil, fmt.Errorf("%s is gone", path)
		case r.Files[name] == Missing:
			return nil, fmt.Errorf("%s is new", path)
		default:
			return nil, fmt.Errorf("%s has changed", path)
		}
	}
	return paths, nil
}
