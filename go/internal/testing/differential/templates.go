package differential

// The templates below are read by fill. They keep clear of the faults of TLC that docs/engines.md lists.

// Inner is a module that every spec instantiates.
const Inner = `---- MODULE Inner ----
CONSTANT c, F(_)
Applied == F(c)
Shifted(v) == LET own == c IN IF v THEN own ELSE F(own)
====
`

const prelude = `EXTENDS Integers, Sequences, FiniteSets, TLC, Bags
CONSTANT Node
\* TLC orders strings by when it first meets them, so it must meet these before the search.
Built == <<"k" \o ToString(2), "k" \o ToString(0), "k" \o ToString(1)>>
RECURSIVE Nested(_, _)
Nested(k, depth) == [n |-> (k + depth) % 2, s |-> <<k, depth % 3>>, f |-> IF depth = 0 THEN 0 ELSE Nested(k, depth - 1)]
Patched(r, v) == [r EXCEPT !.n = @ + 1, !.f = v]
Twice(F(_), v) == F(F(v))
RECURSIVE Sum(_)
Sum(S) == IF S = {} THEN 0 ELSE LET e == CHOOSE e \in S : TRUE IN (2 * Sum(S \ {e}) + e) % 11
RECURSIVE Backwards(_)
Backwards(s) == IF s = <<>> THEN s ELSE Append(Backwards(Tail(s)), Head(s))
Few(S) == IF Cardinality(S) > 3 THEN {} ELSE S
First == CHOOSE n \in Node : TRUE
Last == CHOOSE n \in Node : n /= First
`

var literals = map[kind][]string{
	boolean:  {"TRUE", "FALSE"},
	integer:  {"0", "1", "2", "3", "-1", "-2"},
	word:     {`"b"`, `"a"`, `"ab"`, `""`},
	node:     {"First", "Last"},
	set:      {"{}", "{ ?E }", "{ ?E, ?E }", "{ ?E, ?E, ?E }"},
	sequence: {"<<>>", "<< ?E >>", "<< ?E, ?E >>"},
	record:   {"[f |-> ?E, n |-> ?I]", "[n |-> ?I, f |-> ?E]"},
	function: {`[$N \in Node ! |-> ?E]`, "Last :> ?E @@ First :> ?E"},
}

var ofAnySort = []string{
	"IF ?B THEN ?T ELSE ?T",
	"CASE ?B -> ?T [] ?B -> ?T [] OTHER -> ?T",
	"LET $U == ?U ! IN ?T",
	"LET $T == ?T ! IN IF ?B THEN #1 ELSE ?T",
	"Twice(LAMBDA $T : ! ?T, ~T)",
	`CHOOSE $T \in {?T} \cup { ?T } : TRUE`,
	"Head(Append(<?T>, ?T))",
	"[?T].f",
	"|?T|[ ?N ]",
	"<< ?U, ?T >>[2]",
	`[$I \in Int, $N \in Node ! |-> ?T][~I, ~N]`,
	// Names whose scope is not where they are used.
	"LET $U == ?U IN Twice(LAMBDA $T : Twice(LAMBDA $T : ! ?T, #2), ~T)",
	"LET L&($U) == ! ?T IN IF ~B THEN L&(~U) ELSE L&(~U)",
	"LET RECURSIVE L&(_, _) L&($I, $T) == ! IF #1 <= 0 THEN #2 ELSE L&(#1 - 1, ?T) IN L&(~I % 3, ~T)",
	"[ [?T] EXCEPT !.f = Patched([?T], @).f ].f",
	"[ [?T] EXCEPT !.f = LET $T == @ ! IN [ [?U] EXCEPT !.f = << @, #1, ?T >> ].f[2 + (?I % 2)] ].f",
	"[ << [?T] >> EXCEPT ![1] = LET $I == @.n $T == @.f ! IN [ @ EXCEPT !.f = IF ?B THEN #2 ELSE @, !.n = @ + #1 ] ][1].f",
	"LET M&(v&) == INSTANCE Inner WITH c <- v&, F <- LAMBDA $T : ! ?T IN M&(M&(~T)!Applied)!Shifted(~B)",
	// Tuples of names.
	`LET $U == ?U IN [<<$U, $I>> \in {#1} \X Nat ! |-> ?T][#1, 2]`,
	`(CHOOSE <<$T, $N>> \in { << ~T, ~N >>, << ~T, ~N >> } : TRUE)[1]`,
	`Head(<< [ [$N \in Node, $B \in BOOLEAN ! |-> ?T] EXCEPT ![ ~N, ~B ] = ~T ][ ~N, ~B ] >>)`,
}

var ofKind = map[kind][]string{
	boolean: {
		`?B /\ ?B`, `?B \/ ?B`, "?B => ?B", "?B <=> ?B", "~ ?B", "?U = ?U", "?U /= ?U", "?I < ?I", "?I >= ?I",
		`?U \in {?U}`, `?U \notin {?U}`, `{?U} \subseteq {?U}`, `?I \in Nat`, `?I \in Nat \ {?I}`, `?I \in ?I .. 100000`,
		`\A $U \in {?U} ! : ?B`, `\E $U \in {?U} ! : ?B`, `\E $I, $I \in {?I} ! : ?B`, `\A <<$U, $I>> \in {?U} \X {?I} ! : ?B`,
		`<?U> \in Seq({?U})`, `|?U| \in [Node -> {?U}]`, `|?I| \in [Node -> Nat]`, `{?U} \in SUBSET {?U}`, `{?I} \in SUBSET Nat`,
		`[?U] \in [f : {?U}, n : Int]`, `<< ?U, ?I >> \in {?U} \X Nat`, `?I \in {$I \in Int ! : ?B}`,
		`?U \in UNION { {?U}, {?U} }`, `?I \in DOMAIN <?U>`, `BagIn(?U, SetToBag({?U}) (-) SetToBag({?U}))`,
		`\E <<$U, $B>> \in { << ?U, ?B >>, << ?U, ?B >> }, $I \in {?I} ! : ?B`,
		// Sets that are too large to list.
		`IsFiniteSet(SUBSET (1 .. 1100 + ?I))`, `IsFiniteSet([1 .. 400 -> ?I .. 100])`, `IsFiniteSet(Seq({ ?I }))`,
		`IsFiniteSet((SUBSET (0 .. 1030)) \X {?U})`, `IsFiniteSet([f : Nat, n : { ?I }])`, `{?I} \in SUBSET (?I .. 5000)`,
		`?I \in (Nat \ (0 .. ?I)) \cup {?I}`, `(?I .. 2000) = (?I .. 2000)`, `{?I} \subseteq (?I .. 100000) \cap Nat`,
	},
	integer: {
		"?I + ?I", "?I - ?I", "- ?I", "(?I * ?I) % 7", `?I \div 2`, "?I % 3", "(1 + (?I % 3)) ^ 2", "Cardinality({?U})", "Len(<?U>)",
		"[?U].n", "Sum({?I})", `LET $I == ?I % 4 IN LET $I[$I \in Nat] == IF #3 = 0 THEN 1 ELSE #2[#3 - 1] + #3 IN #2[#1]`,
		`BagCardinality(SetToBag({?U}) (+) SetToBag({?U}))`,
		`Cardinality(?I .. 3000) % 5`, `Cardinality([1 .. 12 -> 0 .. (?I % 3)]) % 5`, `Cardinality((?I .. 1500) \ {?I}) % 5`,
		`Cardinality({<<$U, $I>> \in {?U} \X {?I} ! : ?B})`, `CHOOSE $I \in ?I .. 4000 : #1 % 3 = 0`,
	},
	word: {`"b"`, `"k" \o ToString(?I % 3)`, `CHOOSE $T \in {"k" \o ToString($I % 3) : #2 \in { ?I, ?I }} : TRUE`, `IF ?B THEN "a" ELSE ?T`},
	node: {`CHOOSE $N \in Node : #1 /= ~N`},
	set: {
		`LET $T == { ?E, ?E, ?E } IN CHOOSE $T \in SUBSET #1 : #2 = #1 \/ Cardinality(#2) = 2 \/ #2 = { ?E }`,
		"{ ?E, ?E }", `?T \cup ?T`, `?T \cap ?T`, `?T \ ?T`, `{$E \in ?T ! : ?B}`, "UNION {?T}",
		`{ IF << $U, $I >> = << #1, #2 >> THEN ! ?E ELSE ?E : <<#1, #2>> \in { << ~U, ~I >>, << ~U, ~I >> } }`,
		`{ IF $U = #1 THEN ! ?E ELSE ?E : #1 \in { ~U, ~U, ~U } }`,
	},
	sequence: {
		"<< ?E, ?E >>", "Append(?T, ?E)", `?T \o ?T`, "Tail(Append(?T, ?E))", "Backwards(?T)",
		"SubSeq(Append(?T, ?E), 1 + (?I % 2), 1)", "SelectSeq(?T, LAMBDA $E : ! ?B)", `[$I \in 1 .. (1 + (?I % 3)) ! |-> ?E]`,
		"[Append(?T, ?E) EXCEPT ![1] = ?E]",
	},
	record: {
		"[f |-> ?E, n |-> ?I]", "[ ?T EXCEPT !.f = ?E]", "[ ?T EXCEPT !.n = @ + ?I, !.f = ?E, !.n = 2 * @]", `("n" :> ?I) @@ ?T`,
		`CHOOSE $T \in [n : {0, 1}, f : { ?E, ?E }] : #1.n = 1 \/ #1.f = ~E`,
	},
	function: {
		`[$N \in Node ! |-> ?E]`, "[ ?T EXCEPT ![ ?N ] = ?E]", "[ ?T EXCEPT ![ ?N ] = ?E, ![ ?N ] = IF ?B THEN @ ELSE ?E]",
		"(?N :> ?E) @@ ?T", `LET $E == ?E IN CHOOSE $T \in [Node -> {#1, ?E }] : \E $N \in Node : #2[#3] = #1`,
	},
}

// ofSetOfKind has further templates for a set, by the kind of its elements.
var ofSetOfKind = map[kind][]string{
	boolean: {"BOOLEAN"},
	integer: {`LET $I == ?I IN #1 .. #1 + (?I % 3)`, "DOMAIN Append(<?U>, ?U)", `{?I} \cap Nat`},
	word:    {"DOMAIN [?U]"},
	node:    {"Node", "DOMAIN |?U|"},
	set:     {"SUBSET Few(?E)"},
}

// undefined are expressions that have no value. Each engine must fail on them.
var undefined = []string{
	`\E <<$I, $I>> \in { << ?I, ?I, ?I >> } ! : ?B`, `\A <<$I, $I, $I>> \in { << ?I, ?I >> } : #1 = #2`,
	`{ $I : <<#1>> \in { << ?I, ?I >> } }`,
	`CHOOSE <<$I, $N>> \in { << ?I, ?N, ?I >> } : TRUE`,
	`\E <<$I, $I>> \in { [?I] } : TRUE`,
	`<?U>[0]`, `[?U].g`, `[$I \in 0 .. 2 ! |-> ?U][3 + (~I % 2)]`, `Head(SubSeq(<?U>, 1, 0))`, `SubSeq(<< ?U >>, 1, 2)`,
	`CHOOSE $U \in {?U} : #1 /= #1`, `CASE ?I = 9999 -> 0`, `?I \div (0 * ?I)`, `?I % (0 * ?I)`, `2147483647 + (1 + (?I % 2))`,
	`IF ?I THEN 0 ELSE 1`, `?B = ?I`, `Cardinality(<?U>)`, `DOMAIN {?U}`, `Len(|?U|)`, `{ ?I } \cup ?I`, `Cardinality(SUBSET (1 .. 40 + ?I))`,
}
