package vr

// The tests that need a cluster are in package vr_test, since memcluster imports
// this one. What they share with the tests of the log is exported here.

import (
	"strconv"
	"strings"
)

const MaxChunkBytes = maxChunkBytes

// Parse reads a log such as "a b 2 c", in which a number is a view block.
func Parse(text string) []Entry {
	var entries []Entry
	for _, word := range strings.Fields(text) {
		if view, err := strconv.Atoi(word); err == nil {
			entries = append(entries, Entry{View: view})
		} else {
			entries = append(entries, Entry{Query: []byte(word)})
		}
	}
	return entries
}

func Format(entries []Entry) string {
	words := make([]string, len(entries))
	for i, entry := range entries {
		words[i] = string(entry.Query)
		if entry.IsViewBlock() {
			words[i] = strconv.Itoa(entry.View)
		}
	}
	return strings.Join(words, " ")
}

// Working is the state of a replica that is at work in its log's last view.
func Working(text string, commit int) State {
	l := logOf(text)
	return State{Header{View: l.last().View, Commit: commit}, Snapshot{}, l.entries}
}

func logOf(text string) log { return newLog(State{Log: Parse(text)}) }

// Compacted is Working, with a snapshot in place of the committed entries.
func Compacted(text string, commit int) State {
	s, l := Working(text, commit), logOf(text)
	s.Snapshot, s.Log = Snapshot{l.stamp(commit), []byte(Format(s.Log[:commit]))}, s.Log[commit:]
	return s
}
