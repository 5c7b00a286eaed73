package community

import (
	"cmp"
	_ "embed"
	"errors"
	"io/fs"
	"maps"
	"slices"
	"strings"
)

// published has the fingerprints of the overridden definitions and of those that they use, in each version of the
// Community Modules. TestFingerprints names those that a newer version adds.
//
//go:embed fingerprints.txt
var published string

// A library is the modules with the names of Community Modules that TLC would find.
type library struct {
	modules map[string]*module
	known   map[string]bool
}

func findModules(files map[string][]byte, jars []fs.FS) (*library, error) {
	l := &library{modules: map[string]*module{}, known: map[string]bool{}}
	for _, fingerprint := range strings.Fields(published) {
		l.known[fingerprint] = true
	}
	for _, name := range append(slices.Sorted(maps.Keys(overridden)), "Folds") {
		if text := files[name+".tla"]; text != nil {
			m, err := parseModule(name+".tla", text)
			if err != nil {
				return nil, err
			}
			l.modules[name] = m
		}
		for _, jar := range jars {
			if err := l.addFrom(jar, name); err != nil {
				return nil, err
			}
		}
	}
	return l, nil
}

func (l *library) addFrom(jar fs.FS, name string) error {
	m, err := readModule(jar, name+".tla")
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	l.modules[name] = cmp.Or(l.modules[name], m)
	// The jar of the Community Modules vouches for its own version, however new.
	if _, err := fs.Stat(jar, "tlc2/overrides/CommunityModules.class"); err == nil {
		for _, d := range m.definitions {
			l.known[d.fingerprint()] = true
		}
	}
	return nil
}

// isGenuine reports whether a definition is the community's, with all that it uses.
func (l *library) isGenuine(d *definition) bool {
	return !slices.ContainsFunc(l.closure(d), func(part *definition) bool { return !l.known[part.fingerprint()] })
}

// closure returns a definition, and those that it leads to.
func (l *library) closure(root *definition) []*definition {
	all := []*definition{root}
	for i := 0; i < len(all); i++ {
		d := all[i]
		for _, name := range word.FindAllString(string(d.module.code[d.body:d.end]), -1) {
			if used := l.lookUp(name, d); used != nil && !slices.Contains(all, used) {
				all = append(all, used)
			}
		}
	}
	return all
}

// lookUp returns the definition that a name stands for within another, or nil.
func (l *library) lookUp(name string, within *definition) *definition {
	if d := within.module.definition(name); d != nil && d.start < within.start {
		return d
	}
	visible := []*module{within.module}
	for i := 0; i < len(visible); i++ {
		for _, used := range visible[i].used {
			if m := l.modules[used]; m != nil && !slices.Contains(visible, m) {
				if d := m.definition(name); d != nil {
					return d
				}
				visible = append(visible, m)
			}
		}
	}
	return nil
}
