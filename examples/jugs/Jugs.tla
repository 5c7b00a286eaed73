-------------------------------- MODULE Jugs --------------------------------
(* Measure out some water with unmarked jugs, a tap and a drain. *)
EXTENDS Integers

CONSTANTS Small, Large, Goal    \* litres
VARIABLE level

Jug == {"small", "large"}
Capacity(jug) == IF jug = "small" THEN Small ELSE Large

TypeOK == level \in [Jug -> Nat] /\ \A jug \in Jug : level[jug] <= Capacity(jug)

Init == level = [jug \in Jug |-> 0]

Fill(jug) == level' = [level EXCEPT ![jug] = Capacity(jug)]
Empty(jug) == level' = [level EXCEPT ![jug] = 0]

Pour(from, to) ==
    LET room == Capacity(to) - level[to]
        poured == IF level[from] < room THEN level[from] ELSE room
    IN  level' = [level EXCEPT ![from] = @ - poured, ![to] = @ + poured]

Next == \E jug \in Jug : Fill(jug) \/ Empty(jug) \/ \E other \in Jug \ {jug} : Pour(jug, other)

\* A counterexample to this is a solution.
Unsolved == \A jug \in Jug : level[jug] # Goal
=============================================================================
