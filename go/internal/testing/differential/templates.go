package differential

// The templates below are read by fill. They keep clear of the faults of TLC that docs/engines.md lists.

const prelude = `EXTENDS Integers, Sequences, FiniteSets, TLC, Bags
CONSTANT Node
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
}

var ofKind = map[kind][]string{
	boolean: {
		`?B /\ ?B`, `?B \/ ?B`, "?B => ?B", "?B <=> ?B", "~ ?B", "?U = ?U", "?U /= ?U", "?I < ?I", "?I >= ?I",
		`?U \in {?U}`, `?U \notin {?U}`, `{?U} \subseteq {?U}`, `?I \in Nat`, `?I \in Nat \ {?I}`, `?I \in ?I .. 100000`,
		`\A $U \in {?U} ! : ?B`, `\E $U \in {?U} ! : ?B`, `\E $U, $U \in {?U} ! : ?B`, `\A <<$U, $I>> \in {?U} \X {?I} ! : ?B`,
		`<?U> \in Seq({?U})`, `|?U| \in [Node -> {?U}]`, `|?I| \in [Node -> Nat]`, `{?U} \in SUBSET {?U}`, `{?I} \in SUBSET Nat`,
		`[?U] \in [f : {?U}, n : Int]`, `<< ?U, ?I >> \in {?U} \X Nat`, `?I \in {$I \in Int ! : ?B}`,
		`?U \in UNION { {?U}, {?U} }`, `?I \in DOMAIN <?U>`, `BagIn(?U, SetToBag({?U}) (-) SetToBag({?U}))`,
	},
	integer: {
		"?I + ?I", "?I - ?I", "- ?I", "(?I * ?I) % 7", `?I \div 2`, "?I % 3", "(1 + (?I % 3)) ^ 2", "Cardinality({?U})", "Len(<?U>)",
		"[?U].n", "Sum({?I})", `LET $I == ?I % 4 IN LET $I[$I \in Nat] == IF #3 = 0 THEN 1 ELSE #2[#3 - 1] + #3 IN #2[#1]`,
		`BagCardinality(SetToBag({?U}) (+) SetToBag({?U}))`,
	},
	word: {`"b"`, `IF ?B THEN "a" ELSE ?T`},
	node: {`CHOOSE $N \in Node : #1 /= ~N`},
	set: {
		`LET $T == { ?E, ?E, ?E } IN CHOOSE $T \in SUBSET #1 : #2 = #1 \/ Cardinality(#2) = 2 \/ #2 = { ?E }`,
		"{ ?E, ?E }", `?T \cup ?T`, `?T \cap ?T`, `?T \ ?T`, `{$E \in ?T ! : ?B}`, "UNION {?T}",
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
