// Package differential writes random, well-typed specs, on which TLC and the evaluator must agree.
package differential

import (
	"fmt"
	"math/rand/v2"
	"slices"
)

// Config is that of every spec, whose module is Random.
const Config = "CONSTANT Node = {p, q} INIT Init NEXT Next CHECK_DEADLOCK FALSE"

var variables = []name{{"a", intSort}, {"s", of(set, intSort)}, {"t", of(function, boolSort)}}

// nesting is that of the records in d.
const nesting = 5

var header = "---- MODULE Random ----\n" + prelude + `VARIABLES a, s, t, d, out
Init == a \in 0 .. 2 /\ s \in {{}, {0, 1}} /\ t = [n \in Node |-> n = First] /\ out = <<>> /\ d = Nested(1, ` + fmt.Sprint(nesting) + ")\n"

func newGenerator(seed uint64) *generator {
	return &generator{Rand: rand.New(rand.NewPCG(seed, 0)), names: variables}
}

// Expressions returns a spec in which each action stores one expression's value.
func Expressions(seed uint64, count int) string {
	g := newGenerator(seed)
	text, next := header, "Next =="
	for i := range count {
		text += fmt.Sprintf("E%d == out = <<>> /\\ UNCHANGED <<a, s, t, d>> /\\ out' = <<%d, %s>>\n", i, i, g.expression(g.sort(2), 1+g.IntN(4)))
		next += fmt.Sprintf("\n  \\/ E%d", i)
	}
	return text + next + "\n====\n"
}

// Undefined returns a spec whose only step has no value, for the reason that the seed picks.
func Undefined(seed uint64) string {
	g := newGenerator(seed)
	expression := g.fill(undefined[seed%uint64(len(undefined))], boolSort, 1)
	return header + "Next == UNCHANGED <<a, s, t, d>> /\\ out' = <<" + expression + ">>\n====\n"
}

// Actions returns a spec of at most 48 states, whose actions nest and call one another.
func Actions(seed uint64, count int) string {
	g := &actionGenerator{generator: newGenerator(seed)}
	// One application of Free has several labels.
	text, next := header+"Free(k) == k \\in 0 .. 1 /\\ UNCHANGED <<s, t, d, out>>\nWhen(c, A) == c /\\ A\n", "Next ==\n  \\/ Free(a')"
	for g.defined = 0; g.defined < count; g.defined++ {
		g.names = append(slices.Clone(variables), name{"k", intSort})
		text += fmt.Sprintf("A%d(k) == %s\n", g.defined, g.action([]string{"a", "s", "t", "out"}, 3))
		text += fmt.Sprintf("Idle%d == ~ ENABLED A%[1]d(0) /\\ UNCHANGED <<a, s, t, d, out>>\n", g.defined)
		next += fmt.Sprintf("\n  \\/ Idle%d", g.defined)
		next += fmt.Sprintf("\n  \\/ "+g.one("A%d(a)", "A%d(1)", `\E j \in 0 .. 1 : A%d(j)`, `\E j \in s : A%d(j + a)`), g.defined)
	}
	return text + next + "\n====\n"
}

type actionGenerator struct {
	*generator
	// defined counts the actions that may be called.
	defined int
}

var assignments = map[string][]string{
	"a":   {"a' = ?I % 3", `a' \in {?I} \cap 0 .. 2`, "UNCHANGED a", "a' = a", `\E <<$I, $B>> \in (0 .. 2) \X { ?B } : #2 /\ a' = #1`},
	"s":   {`s' = {?I} \cap {0, 1}`, `s' \in SUBSET (s \cap {?I})`, "UNCHANGED <<s>>", `LET $I == ?I IN s' = {#1, a} \cap {0, 1}`},
	"t":   {"t' = |?B|", "t' = [t EXCEPT ![ ?N ] = ~ @]", "UNCHANGED t"},
	"out": {"UNCHANGED <<d, out>>", `d' = d /\ UNCHANGED out`},
}

// wrappers take an action, and allow some of its steps.
var wrappers = []string{
	"When(a < 2, %s)", `(%s /\ (a' = 1 => s' /= {}))`, `(%s /\ \A n \in Node : t'[n] \/ a' > 0)`, `(%s /\ \E n \in Node : t'[n])`,
	`(%s /\ \A <<n, e>> \in Node \X s' : t'[n] \/ e = a)`, `(%s /\ (\E n \in Node : t[n] /\ a > 0)' = (a = 1))`, `<<%s>>_<<a, t>>`,
	"(TRUE => %s)", `(%s /\ ~ UNCHANGED <<a, s>>)`,
}

// action returns a formula that gives the open variables their next values.
func (g *actionGenerator) action(open []string, depth int) string {
	outer := g.names
	defer func() { g.names = outer }()
	inner := func() string { return g.action(open, depth-1) }
	bind := func(s sort) string {
		g.fresh++
		g.names = append(slices.Clone(g.names), name{fmt.Sprint("v", g.fresh), s})
		return fmt.Sprint("v", g.fresh)
	}
	s := g.sort(1)
	switch choice := g.IntN(13); {
	case depth <= 0 || choice < 3:
		return g.assign(open, depth)
	case choice == 3:
		return fmt.Sprintf(`(%s \/ %s)`, inner(), inner())
	case choice == 4:
		return fmt.Sprintf("(IF %s THEN %s ELSE %s)", g.expression(boolSort, 2), inner(), inner())
	case choice == 5:
		value := g.expression(s, 2)
		return fmt.Sprintf("(LET %s == %s IN %s)", bind(s), value, inner())
	case choice == 6 && len(open) == len(assignments) && g.defined > 0:
		guard := g.one("", "", fmt.Sprintf(`ENABLED A%d(0) /\ `, g.IntN(g.defined)))
		return fmt.Sprintf("(%sA%d(%s))", guard, g.IntN(g.defined), g.expression(intSort, 1))
	case choice == 7:
		return fmt.Sprintf(`(%s /\ %s)`, g.expression(boolSort, 2), inner())
	case choice == 8:
		return fmt.Sprintf("(CASE %s -> %s [] OTHER -> %s)", g.expression(boolSort, 1), inner(), inner())
	case choice == 9:
		g.fresh++
		local, argument := fmt.Sprint("L", g.fresh), g.expression(s, 1)
		return fmt.Sprintf("(LET %s(%s) == %s IN %[1]s(%[4]s))", local, bind(s), inner(), argument)
	case choice == 10:
		return fmt.Sprintf(g.one(wrappers...), inner())
	}
	domain := g.expression(of(set, s), 1)
	return fmt.Sprintf(`(\E %s \in %s : %s)`, bind(s), domain, inner())
}

// assign gives one open variable its value, which the rest of the action may read.
func (g *actionGenerator) assign(open []string, depth int) string {
	if len(open) == 0 {
		return g.one("TRUE", "TRUE", "(a' >= 0)", g.fill("?B \\/ ?B", boolSort, 1))
	}
	i := g.IntN(len(open))
	first := g.fill(g.one(assignments[open[i]]...), boolSort, 1)
	if at := slices.IndexFunc(variables, func(v name) bool { return v.text == open[i] }); at >= 0 {
		g.names = append(slices.Clone(g.names), name{open[i] + "'", variables[at].sort})
	}
	rest := g.action(slices.Delete(slices.Clone(open), i, i+1), depth-g.IntN(2))
	return "(" + first + ` /\ ` + rest + ")"
}
