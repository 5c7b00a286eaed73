-------------------------------- MODULE River --------------------------------
(***************************************************************************)
(* A farmer must ferry a wolf, a goat and a cabbage over a river, at most  *)
(* one at a time.  Left without him, the wolf eats the goat and the goat   *)
(* eats the cabbage.  A crossing that would allow that is refused.         *)
(***************************************************************************)
CONSTANT Nothing        \* a model value

VARIABLES boat, across  \* the farmer's bank, and what is on the far one

Item == {"wolf", "goat", "cabbage"}
Bank == {"near", "far"}
Cargo == Item \cup {Nothing}

TypeOK == boat \in Bank /\ across \subseteq Item

Init == boat = "near" /\ across = {}

Here == IF boat = "far" THEN across ELSE Item \ across
Safe(items) == "goat" \in items => items = {"goat"}
Allowed(cargo) == cargo \in Here \cup {Nothing} /\ Safe(Here \ {cargo})

Cross(cargo) ==
    /\ Allowed(cargo)
    /\ boat' = IF boat = "near" THEN "far" ELSE "near"
    /\ across' = IF boat = "near" THEN across \cup ({cargo} \ {Nothing}) ELSE across \ {cargo}

\* Without this action, nothing would test that the code says no.
Refuse(cargo) == ~Allowed(cargo) /\ UNCHANGED <<boat, across>>

Next == \E cargo \in Cargo : Cross(cargo) \/ Refuse(cargo)

NothingIsEaten == Safe(Item \ Here)

\* A counterexample to this is a solution.
Unsolved == across # Item
=============================================================================
