// Package config parses TLC's config files. TLC itself stops reading one at the first
// character that it does not know, and says nothing, so it gets only what was understood here.
package config

import (
	"fmt"
	"slices"
	"strings"
)

// A Grammar is that of one line of TLC. The two differ in their keywords.
type Grammar int

// The lines of TLC.
const (
	TLC17 Grammar = iota
	TLC18
)

// A Config has been read to its end.
type Config struct {
	Path string
	// Overrides are the entries under CONSTANT, in order.
	Overrides []Override
	// These are the names after each keyword, in the singular or the plural.
	Invariants, Properties, Constraints, Postconditions []string
	// Named are those and all other definitions that a clause names.
	Named           []string
	IgnoresDeadlock bool
	// Strings are the contents of the string literals.
	Strings []string
	// Notices tell what has no effect.
	Notices []string

	// kept are the tokens that TLC gets.
	kept  []token
	atEnd token
}

// An Override gives a constant or a definition a value, or puts a definition in its place.
type Override struct {
	// Module is the one in brackets, if any.
	Name, Module string
	// Replacement is the definition after <-, and Value is the text after =. One of them is set.
	Replacement, Value string
	Line               int
}

// Text returns the config for TLC: without comments, and with each token on the line that it came from.
func (c *Config) Text() []byte {
	var text []byte
	line := 1
	for _, t := range c.kept {
		text = append(text, strings.Repeat("\n", t.line-line)...)
		text, line = append(append(text, t.text...), ' '), t.line
	}
	return append(text, '\n')
}

// Place returns FILE:LINE for a line of the config.
func (c *Config) Place(line int) string { return fmt.Sprintf("%s:%d", c.Path, line) }

// LineOf returns the first line that has a name, or 0.
func (c *Config) LineOf(name string) int {
	if at := slices.IndexFunc(c.kept, func(t token) bool { return t.text == name }); at >= 0 {
		return c.kept[at].line
	}
	return 0
}

// AtEnd returns the first clause that TLC checks apart from the states and steps, and its line, or 0.
func (c *Config) AtEnd() (clause string, line int) { return c.atEnd.text, c.atEnd.line }
