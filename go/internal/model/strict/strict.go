// Package strict turns the limits of a pass into a failure, unless the user has asked for them.
package strict

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A Limit is something that a pass has not checked.
type Limit struct {
	// Text states it as the summary does, and Remedy says how to remove it.
	Text, Remedy string
	// Name is what the user allows in order to accept it, or "" if Remedy is the only way.
	Name string
}

// Each returns one limit for each name.
func Each(title string, names []string, remedy string) (limits []Limit) {
	for _, name := range names {
		limits = append(limits, Limit{title + ": " + name, remedy, name})
	}
	return limits
}

// These are the ways to allow a limit, as formats for its name.
const (
	ByOption = "runner.Allow(%q)"
	ByFlag   = "--allow %q"
)

// Check returns an error that lists the limits whose names are not allowed.
func Check(limits []Limit, allowed []string, howToAllow string) error {
	var lines []string
	for _, limit := range limits {
		switch {
		case limit.Name == "":
			lines = append(lines, limit.Text+"\n    "+limit.Remedy+".")
		case !slices.Contains(allowed, limit.Name):
			lines = append(lines, limit.Text+"\n    "+limit.Remedy+", or accept this with "+fmt.Sprintf(howToAllow, limit.Name)+".")
		}
	}
	if lines == nil {
		return nil
	}
	return errors.New("a strict pass may have no limit that was not asked for:\n  " + strings.Join(lines, "\n  "))
}
