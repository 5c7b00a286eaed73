---- MODULE Types ----
(* One variable for each row of the table of types, and for the awkward cases between them. *)
EXTENDS Integers, Sequences, TLC
CONSTANTS Node, None, Size, Nil
VARIABLES flag, name, color, owner, slots, pair, byNode, bySet, evens, maybe, message,
          mixed, wide, tree, unused, wrong, nothing

Color == {"red", "green"}
Point == [x : 0 .. Size, y : Nat]
Ping == [kind : {"ping"}, from : Node]
Pong == [kind : {"pong"}, from : Node]
Message == Ping \cup Pong \cup [kind : {"data"}, points : Seq(Point)]

TypeOK ==
    LET Slot == Point \cup {Nil} IN
    /\ flag \in BOOLEAN
    /\ name \in STRING
    /\ color \in Color
    /\ owner \in Node \cup {None}
    /\ slots \in [0 .. Size -> Slot]
    /\ pair \in Color \X Int
    /\ byNode \in [Node -> SUBSET Color]
    /\ bySet \in [SUBSET Node -> Nat]
    /\ evens \subseteq {n \in 0 .. 9 : n % 2 = 0}
    /\ maybe \in Node \cup {-1}
    /\ message \in Message
    /\ mixed \in BOOLEAN \cup Nat \cup Color \cup Seq(Nat) \cup SUBSET Nat
    /\ wide \in Int
    \* False, and not checked: the type must hold the real values all the same.
    /\ wrong \in {"only"}
    /\ nothing \in Point \cup {<<>>}

RECURSIVE Nested(_)
Nested(depth) == IF depth = 0 THEN {} ELSE {Nested(depth - 1)}

Init ==
    /\ flag = FALSE /\ name = "" /\ color = "red" /\ owner = None
    /\ slots = [i \in 0 .. Size |-> Nil]
    /\ pair = <<"red", -1>>
    /\ byNode = [n \in Node |-> {}]
    /\ bySet = [s \in SUBSET Node |-> 0]
    /\ evens = {} /\ maybe = -1
    /\ message = [kind |-> "data", points |-> <<>>]
    /\ mixed \in {0} /\ wide = 2147483647 /\ tree = Nested(15) /\ unused = {}
    /\ wrong = "only" /\ nothing = <<>>

Mix == <<TRUE, 7, "green", <<1, 2>>, {3}>>
Change(n, m, i) ==
    /\ ~flag /\ flag' = TRUE /\ name' = "a \"b\"\n" /\ color' = "green" /\ owner' = n
    /\ slots' = [slots EXCEPT ![0] = [x |-> 1, y |-> i]]
    /\ pair' = <<"green", i>>
    /\ byNode' = [byNode EXCEPT ![n] = Color]
    /\ bySet' = [bySet EXCEPT ![{n}] = i]
    /\ evens' = {0, 2, 4} /\ maybe' = n /\ message' = m /\ mixed' = Mix[i]
    /\ wide' = -2147483647 /\ wrong' = "other" /\ nothing' = [x |-> 0, y |-> 0]
    /\ UNCHANGED <<tree, unused>>
Next == \E n \in Node, m \in Ping \cup Pong, i \in DOMAIN Mix : Change(n, m, i)
====
