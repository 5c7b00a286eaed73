package faulttest

import (
	"fmt"
	"math"

	"github.com/anishathalye/porcupine"
)

// groupSize is how many keys the transactions of one group contend for.
const groupSize = 3

// deletion stands for a write that removes its key.
const deletion = "(deleted)"

// values has "" for a key that is absent, or not written.
type values [groupSize]string

type outcome string

const (
	committed outcome = "committed"
	failed    outcome = "failed"
	unknown   outcome = "unknown"
)

// A transaction is what one client saw. Its reads count even if it failed.
type transaction struct {
	client  int
	read    [groupSize]bool
	saw     values
	wrote   values
	outcome outcome

	began, started, committing, ended int64 // around Begin, and around Commit
}

// A txnOperation is one of a transaction's two operations.
type txnOperation struct {
	*transaction
	isCommit bool
}

type lockedValues struct {
	values
	owners [groupSize]*transaction
}

// snapshotIsolation reduces to registers with locks, after a thesis on testing
// Yandex's YT with Jepsen. A start reads, and locks the keys that its transaction
// will write. A commit writes and unlocks them.
var snapshotIsolation = (&porcupine.NondeterministicModel{
	Init: func() []any { return []any{lockedValues{}} },
	Step: func(state, in, _ any) (next []any) {
		for _, s := range state.(lockedValues).after(in.(txnOperation)) {
			next = append(next, s)
		}
		return next
	},
	DescribeOperation: func(in, _ any) string {
		if h := in.(txnOperation); h.isCommit {
			return fmt.Sprintf("commit %q → %s", h.wrote, h.outcome)
		}
		return fmt.Sprintf("start, read %v → %q", in.(txnOperation).read, in.(txnOperation).saw)
	},
}).ToModel()

func (s lockedValues) after(h txnOperation) (next []lockedValues) {
	if h.isCommit {
		for key, owner := range s.owners {
			if owner != h.transaction {
				continue
			}
			s.values[key], s.owners[key] = h.wrote[key], nil
			if h.wrote[key] == deletion {
				s.values[key] = ""
			}
		}
		return []lockedValues{s}
	}
	locked, isFree := s, true
	for key := range groupSize {
		if h.read[key] && h.saw[key] != s.values[key] {
			return nil
		}
		if h.wrote[key] != "" {
			locked.owners[key], isFree = h.transaction, isFree && s.owners[key] == nil
		}
	}
	// An unknown commit is tried both ways.
	if h.outcome != committed {
		next = append(next, s)
	}
	if h.outcome != failed && isFree {
		next = append(next, locked)
	}
	return next
}

func halves(group []*transaction) (operations []porcupine.Operation) {
	end := int64(math.MinInt64)
	for _, t := range group {
		end = max(end, t.started, t.ended)
	}
	for _, t := range group {
		operations = append(operations, porcupine.Operation{ClientId: t.client, Input: txnOperation{t, false}, Call: t.began, Return: t.started})
		commit := porcupine.Operation{ClientId: t.client, Input: txnOperation{t, true}, Call: t.committing, Return: t.ended}
		if t.outcome == unknown {
			commit.Return = end + 1
		}
		if t.outcome != failed && t.wrote != (values{}) {
			operations = append(operations, commit)
		}
	}
	return operations
}
