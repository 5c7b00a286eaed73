// Package source reads a spec, the modules that it uses and its config as people
// have saved them, and makes clean copies for TLC.
package source

import (
	"bytes"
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

	"github.com/tlacover/tlacover/go/internal/inputs"
)

const maxFileBytes = 16 << 20

var (
	extendsClause  = regexp.MustCompile(`\bEXTENDS\s+\w+(\s*,\s*\w+)*|\bINSTANCE\s+\w+`)
	word           = regexp.MustCompile(`\w+`)
	ignoredClauses = regexp.MustCompile(`\b(SYMMETRY|ALIAS)\s+[\w!]+`)
	newerClause    = regexp.MustCompile(`\b(POSTCONDITIONS?|_POSSIBLE|_PERIODIC)\b`)
)

var dataModules = []string{"CSV", "IOUtils", "Json"}

// Sources are the files of one model.
type Sources struct {
	// Module is the name of the root module.
	Module string
	// Paths gives each module's file, as the user named it.
	Paths      map[string]string
	ConfigPath string
	// Files holds the clean copies by name. The config is Module + ".cfg".
	Files map[string][]byte
	// Hashes holds what was at each path that was looked at, so that a change can be noticed.
	Hashes map[string]string
	// ReadsData is set if the spec uses a module that can read other files.
	ReadsData bool
	// Notices tell what of the config is ignored.
	Notices []string
	// NewerSyntax is the first place that only TLC 1.8 can read, as "file:line: what", or "".
	NewerSyntax string

	strings []string
}

// Read reads a spec. Modules are looked for beside it, then in the libraries;
// those not found are left to TLC, which has the standard ones.
func Read(spec, config string, libraries []string) (*Sources, error) {
	s := &Sources{Paths: map[string]string{}, Files: map[string][]byte{}, Hashes: map[string]string{}, ConfigPath: config}
	root, err := s.read(spec, true)
	if err != nil {
		return nil, err
	}
	if root.module == "" {
		return nil, fmt.Errorf("%s has no line like \"---- MODULE Name ----\"; give a TLA+ module", spec)
	}
	s.Module = root.module
	if err := s.addModule(s.Module, spec, root, append([]string{filepath.Dir(spec)}, libraries...)); err != nil {
		return nil, err
	}
	if err := s.addConfig(); err != nil {
		return nil, err
	}
	return s, s.checkStrings()
}

func (s *Sources) read(path string, isModule bool) (*scanned, error) {
	data, err := readFile(path)
	if err != nil {
		return nil, err
	}
	s.Hashes[path] = inputs.Hash(data)
	file, err := scan(path, decode(data), isModule)
	if err != nil {
		return nil, err
	}
	s.strings = append(s.strings, file.strings...)
	if file.unicodeLine > 0 && s.NewerSyntax == "" {
		s.NewerSyntax = fmt.Sprintf("%s:%d: a Unicode symbol", path, file.unicodeLine)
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
		s.Files[name+".class"], s.Hashes[classPath] = class, inputs.Hash(class)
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
			usedFile, err := s.read(usedPath, true)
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

func (s *Sources) find(name string, folders []string) string {
	for _, folder := range folders {
		if info, err := os.Stat(filepath.Join(folder, name)); err == nil && !info.IsDir() {
			return filepath.Join(folder, name)
		}
		s.Hashes[filepath.Join(folder, name)] = inputs.Missing
	}
	return ""
}

func (s *Sources) addConfig() error {
	config, err := s.read(s.ConfigPath, false)
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%w; write that config, or name another with --config", err)
	}
	if err != nil {
		return err
	}
	if len(bytes.TrimSpace(config.code)) == 0 {
		return fmt.Errorf("the config %s is empty; give it SPECIFICATION, or INIT and NEXT", s.ConfigPath)
	}
	for _, span := range ignoredClauses.FindAllIndex(config.code, -1) {
		if config.code[span[0]] == 'S' {
			s.Notices = append(s.Notices, "SYMMETRY is ignored: a reduced graph has edges that no program can take.")
		}
		for i := span[0]; i < span[1]; i++ {
			if config.text[i] != '\n' {
				config.text[i] = ' '
			}
		}
	}
	if span := newerClause.FindIndex(config.code); span != nil && s.NewerSyntax == "" {
		line := 1 + bytes.Count(config.code[:span[0]], []byte("\n"))
		s.NewerSyntax = fmt.Sprintf("%s:%d: %s", s.ConfigPath, line, config.code[span[0]:span[1]])
	}
	s.Files[s.Module+".cfg"] = config.text
	return nil
}

// HasWideStrings reports whether a string has a character beyond ASCII.
func (s *Sources) HasWideStrings() bool {
	return slices.ContainsFunc(s.strings, func(text string) bool {
		return strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
	})
}

// checkStrings refuses strings that TLC's fingerprints, which take only the low
// byte of each character, would confuse: TLC would skip states without a word.
func (s *Sources) checkStrings() error {
	byLowBytes := map[string]string{}
	for _, text := range s.strings {
		var low []byte
		for _, unit := range utf16.Encode([]rune(text)) {
			low = append(low, byte(unit))
		}
		if other, taken := byLowBytes[string(low)]; taken && other != text {
			return fmt.Errorf("TLC cannot tell the strings %q and %q apart, since it hashes only the low byte "+
				"of each character; change one of them", other, text)
		}
		byLowBytes[string(low)] = text
	}
	return nil
}
