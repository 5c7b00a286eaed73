package config

import "slices"

// A form is what follows a keyword.
type form int

const (
	oneName form = iota
	manyNames
	assignments
	boolean
)

type keyword struct {
	form form
	// only is the grammar that has the keyword, if the other lacks it.
	only []Grammar
	// isIgnored is set if TLC does not get the clause, and notice then says why, unless nothing is lost.
	isIgnored bool
	notice    string
}

var (
	older = []Grammar{TLC17}
	newer = []Grammar{TLC18}
)

const uncheckedType = "is ignored: TLC reads this clause, but never checks it. Use INVARIANT or CONSTRAINT."

var keywords = map[string]keyword{
	"CONSTANT": {form: assignments}, "CONSTANTS": {form: assignments},
	"INIT": {}, "NEXT": {}, "SPECIFICATION": {}, "VIEW": {},
	"INVARIANT": {form: manyNames}, "INVARIANTS": {form: manyNames},
	"PROPERTY": {form: manyNames}, "PROPERTIES": {form: manyNames},
	"CONSTRAINT": {form: manyNames}, "CONSTRAINTS": {form: manyNames},
	"ACTION_CONSTRAINT": {form: manyNames}, "ACTION_CONSTRAINTS": {form: manyNames},
	"CHECK_DEADLOCK": {form: boolean},

	"SYMMETRY":        {isIgnored: true, notice: "is ignored: a reduced graph has edges that no program can take."},
	"TYPE":            {only: older, isIgnored: true, notice: uncheckedType},
	"TYPE_CONSTRAINT": {only: older, isIgnored: true, notice: uncheckedType},
	// It changes only how TLC prints a trace.
	"ALIAS": {only: newer, isIgnored: true},

	"POSTCONDITION": {form: manyNames, only: newer}, "POSTCONDITIONS": {form: manyNames, only: newer},
	"_POSSIBLE": {form: manyNames, only: newer}, "_PERIODIC": {only: newer}, "_RL_REWARD": {only: newer},
}

func (k keyword) isIn(g Grammar) bool { return k.only == nil || slices.Contains(k.only, g) }
