// Package source reads a spec, the modules that it uses and its config as people
// have saved them, and makes clean copies for TLC.
package source

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/tlacover/tlacover/go/internal/format/inputs"
	"github.com/tlacover/tlacover/go/internal/spec/config"
)

const maxFileBytes = 16 << 20

var (
	extendsClause = regexp.MustCompile(`\bEXTENDS\s+\w+(\s*,\s*\w+)*|\bINSTANCE\s+\w+`)
	word          = regexp.MustCompile(`\w+`)
)

var dataModules = []string{"CSV", "IOUtils", "Json"}

// Names are the paths that the user gave for a model.
type Names struct {
	Spec, Config string
	// Folders hold more modules.
	Folders []string
	// Data are files that the spec reads by a relative path.
	Data []string
}

// Sources are the files of one model.
type Sources struct {
	// Module is the name of the root module.
	Module string
	// Paths gives each module's file, as the user named it.
	Paths  map[string]string
	Config *config.Config
	// Files holds the clean copies by name. The config is Module + ".cfg".
	Files map[string][]byte
	// Data gives each data file's path by the name under which the spec finds it.
	Data map[string]string
	// Hashes holds what was at each path that was looked at, so that a change can be noticed.
	Hashes map[string]string
	// ReadsData is set if the spec uses a module that is made to read other files.
	ReadsData bool
	// HasClasses is set if a module has Java overrides beside it.
	HasClasses bool
	// UnicodeAt is the FILE:LINE of the first symbol that only TLC 1.8 can read, or "".
	UnicodeAt string

	strings []string
}

// Read reads a spec. Modules are looked for beside it, then in the folders;
// those not found are left to TLC, which has the standard ones.
func Read(names Names, grammar config.Grammar) (*Sources, error) {
	s := &Sources{Paths: map[string]string{}, Files: map[string][]byte{}, Data: map[string]string{}, Hashes: map[string]string{}}
	root, err := s.read(names.Spec)
	if err != nil {
		return nil, err
	}
	if root.module == "" {
		return nil, fmt.Errorf("%s has no line like \"---- MODULE Name ----\"; give a TLA+ module", names.Spec)
	}
	s.Module = root.module
	if err := s.addModule(s.Module, names.Spec, root, append([]string{filepath.Dir(names.Spec)}, names.Folders...)); err != nil {
		return nil, err
	}
	if err := s.addConfig(names.Config, grammar); err != nil {
		return nil, err
	}
	for _, path := range names.Data {
		if err := s.addData(path, filepath.Dir(names.Spec)); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func (s *Sources) read(path string) (*scanned, error) {
	data, err := readFile(path)
	if err != nil {
		return nil, err
	}
	s.Hashes[path] = inputs.Hash(data)
	file, err := scan(path, decode(data))
	if err != nil {
		return nil, err
	}
	s.strings = append(s.strings, file.strings...)
	if file.unicodeLine > 0 && s.UnicodeAt == "" {
		s.UnicodeAt = fmt.Sprintf("%s:%d", path, file.unicodeLine)
	}
	return file, nil
}

func readFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	var data []byte
	if err == nil {
		defer file.Close()
		data, err = io.ReadAll(io.LimitReader(file, maxFileBytes+1))
	}
	var pathError *fs.PathError
	if errors.As(err, &pathError) {
		return nil, fmt.Errorf("cannot read %s: %w", path, pathError.Err)
	}
	if len(data) > maxFileBytes {
		return nil, fmt.Errorf("%s is larger than 16 MiB, the limit for a module or config", path)
	}
	return data, err
}

func (s *Sources) addModule(name, path string, file *scanned, folders []string) error {
	s.Paths[name], s.Files[name+".tla"] = path, file.text
	// TLC loads a module's Java overrides from a class of the same name.
	if classPath := s.find(name+".class", []string{filepath.Dir(path)}); classPath != "" {
		class, err := readFile(classPath)
		if err != nil {
			return err
		}
		s.Files[name+".class"], s.Hashes[classPath], s.HasClasses = class, inputs.Hash(class), true
	}
	for _, clause := range extendsClause.FindAll(file.code, -1) {
		for _, used := range word.FindAllString(string(clause), -1)[1:] {
			s.ReadsData = s.ReadsData || slices.Contains(dataModules, used)
			if s.Paths[used] != "" {
				continue
			}
			usedPath := s.find(used+".tla", folders)
			if usedPath == "" {
				continue
			}
			usedFile, err := s.read(usedPath)
			if err == nil {
				err = s.addModule(used, usedPath, usedFile, folders)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// find returns the first such file, or "". One that cannot be looked at counts as
// found, so that reading it fails and a module further on does not take its place.
func (s *Sources) find(name string, folders []string) string {
	for _, folder := range folders {
		path := filepath.Join(folder, name)
		if info, err := os.Stat(path); err == nil && !info.IsDir() || errors.Is(err, fs.ErrPermission) {
			return path
		}
		s.Hashes[path] = inputs.Missing
	}
	return ""
}

func (s *Sources) addConfig(path string, grammar config.Grammar) error {
	data, err := readFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%w; write that config, or name another with --config", err)
	}
	if err != nil {
		return err
	}
	s.Config, err = config.Parse(path, decode(data), grammar)
	if err != nil {
		return err
	}
	s.Hashes[path], s.Files[s.Module+".cfg"] = inputs.Hash(data), s.Config.Text()
	s.strings = append(s.strings, s.Config.Strings...)
	return nil
}

// addData names a file by its path from the spec's folder or, if it lies elsewhere, by its name alone.
func (s *Sources) addData(path, specFolder string) error {
	hash, err := inputs.HashFile(path)
	if err != nil {
		return err
	}
	if hash == inputs.Missing {
		return fmt.Errorf("there is no data file %s; correct --data", path)
	}
	folder, folderErr := filepath.Abs(specFolder)
	absolute, pathErr := filepath.Abs(path)
	if err := errors.Join(folderErr, pathErr); err != nil {
		return err
	}
	name, err := filepath.Rel(folder, absolute)
	if err != nil || !filepath.IsLocal(name) {
		name = filepath.Base(path)
	}
	if other, isTaken := s.Data[name]; isTaken && other != absolute || s.Files[name] != nil {
		return fmt.Errorf("the spec would find two files as %s; rename the data file %s", name, path)
	}
	s.Data[name], s.Hashes[path] = absolute, hash
	return nil
}

// HasWideStrings reports whether a string has a character beyond ASCII.
func (s *Sources) HasWideStrings() bool {
	return slices.ContainsFunc(s.strings, func(text string) bool {
		return strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
	})
}

// CheckStrings refuses strings that TLC's fingerprints, which take only the low
// byte of each character, would confuse: TLC would skip states without a word.
func (s *Sources) CheckStrings() error {
	byLowBytes := map[string]string{}
	for _, text := range s.strings {
		var low []byte
		for _, unit := range utf16.Encode([]rune(text)) {
			low = append(low, byte(unit))
		}
		if other, taken := byLowBytes[string(low)]; taken && other != text {
			return fmt.Errorf("TLC cannot tell the strings %q and %q apart, since it hashes only the low byte "+
				"of each character; change one of them, or give --engine native", other, text)
		}
		byLowBytes[string(low)] = text
	}
	return nil
}
