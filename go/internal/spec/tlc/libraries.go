package tlc

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/spec/community"
	"github.com/tlacover/tlacover/go/internal/spec/config"
	"github.com/tlacover/tlacover/go/internal/spec/source"
)

var (
	modulesOfNewerTLC = []string{"TLCExt", "Json"}
	proofModules      = []string{"TLAPS", "NaturalsInduction", "WellFoundedInduction"}
	// The Community Modules that are written in TLA+, and those that need their Java overrides.
	communityModules = []string{
		"BagsExt", "Bitwise", "Combinatorics", "DifferentialEquations", "DyadicRationals", "FiniteSetsExt", "Folds",
		"Functions", "Graphs", "HTML", "Quorum", "Relation", "SVG", "SequencesExt", "ShiViz", "UndirectedGraphs", "VectorClocks",
	}
	communityModulesInJava = []string{"CSV", "GraphViz", "IOUtils", "Statistics"}
)

// adviceOnModule says where to get a module that TLC did not find.
func adviceOnModule(name string) string {
	const withLib = "--lib (in Bazel, deps of tla_library)"
	switch {
	case slices.Contains(modulesOfNewerTLC, name):
		return "it comes with TLC 1.8: " + UseNewer
	case slices.Contains(proofModules, name) || strings.HasSuffix(name, "Theorems"):
		return "it comes with the proof system, TLAPS: give that library's folder with " + withLib
	case slices.Contains(communityModules, name):
		return "it is one of the Community Modules: give their jar with " + withLib +
			", or the folder of their .tla files. Either works on the default TLC"
	case slices.Contains(communityModulesInJava, name):
		return "it is one of the Community Modules, and its operators are Java overrides: give their jar with " +
			withLib + ", and " + UseNewer
	}
	return "put " + name + ".tla beside the spec, or give its folder with " + withLib
}

// addStandIns writes the stand-ins for the Community Modules' overrides into TLC's folder, where it looks before any jar.
// It returns the properties that the plugin's OverrideIndex reads.
func addStandIns(folder string, sources *source.Sources, jars []string) ([]string, error) {
	var archives []fs.FS
	for _, jar := range jars {
		archive, err := zip.OpenReader(jar)
		if err != nil {
			return nil, fmt.Errorf("reading %s: %w", jar, err)
		}
		defer archive.Close()
		archives = append(archives, archive)
	}
	patch, err := community.NewPatch(sources.Files, archives)
	if err != nil {
		return nil, err
	}
	for name, text := range patch.Files {
		if err := os.WriteFile(filepath.Join(folder, name), text, 0o600); err != nil {
			return nil, fmt.Errorf("cannot prepare TLC's folder: %w; free some room, or point TMPDIR elsewhere", err)
		}
	}
	return []string{
		"-Dtlacover.unmatched=" + strings.Join(patch.Unmatched, ","), "-Dtlacover.ownModules=" + strings.Join(patch.OwnModules, ","),
	}, nil
}

// usableEntry returns what stands for a library's jar on the class path. The older TLC cannot load
// the Java overrides of the Community Modules, so it gets a new folder with their TLA+ alone.
func usableEntry(jar string, grammar config.Grammar, folder string) (string, error) {
	archive, err := zip.OpenReader(jar)
	if err != nil {
		return "", fmt.Errorf("the library %s is no jar that can be read: %w; correct --lib", jar, err)
	}
	defer archive.Close()
	class, err := fs.ReadFile(archive, "tlc2/overrides/FiniteSetsExt.class")
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return "", fmt.Errorf("reading %s: %w", jar, err)
	}
	if grammar == config.TLC18 || !bytes.Contains(class, []byte("tlc2/value/impl/KSubsetValue")) {
		return jar, nil
	}
	modules, err := fs.Glob(archive, "*.tla")
	if err := errors.Join(err, os.Mkdir(folder, 0o700)); err != nil {
		return "", err
	}
	for _, name := range modules {
		text, err := fs.ReadFile(archive, name)
		if err == nil {
			err = os.WriteFile(filepath.Join(folder, name), text, 0o600)
		}
		if err != nil {
			return "", err
		}
	}
	return folder, nil
}
