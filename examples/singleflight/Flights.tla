------------------------------ MODULE Flights ------------------------------
(***************************************************************************)
(* Callers who ask for the same key at the same time share one run of a    *)
(* function.  That run is a flight, and the caller who runs it its leader. *)
(* A function returns its caller's number.  Errors and panics are left out.*)
(***************************************************************************)
EXTENDS Integers

CONSTANTS Callers, Keys
ASSUME Callers \subseteq Nat \ {0}

VARIABLES
    leaderOf,           \* whose flight a caller waits for, or 0
    open,               \* whose flight a new caller of a key would join, or 0
    returned            \* the result: the calls that end with a step

Return == [caller : Callers, value : Callers, shared : BOOLEAN]
TypeOK ==
    /\ leaderOf \in [Callers -> Callers \cup {0}]
    /\ open \in [Keys -> Callers \cup {0}]
    /\ returned \in SUBSET Return

\* This is all that can be seen from outside.
Running == {c \in Callers : leaderOf[c] = c}

Init == leaderOf = [c \in Callers |-> 0] /\ open = [k \in Keys |-> 0] /\ returned = {}

Do(caller, key) ==
    LET leader == IF open[key] = 0 THEN caller ELSE open[key] IN
    /\ leaderOf[caller] = 0
    /\ leaderOf' = [leaderOf EXCEPT ![caller] = leader]
    /\ open' = [open EXCEPT ![key] = leader]
    /\ returned' = {}

Finish(leader) ==
    LET crew == {c \in Callers : leaderOf[c] = leader} IN
    /\ leader \in Running
    /\ leaderOf' = [c \in Callers |-> IF c \in crew THEN 0 ELSE leaderOf[c]]
    /\ open' = [k \in Keys |-> IF open[k] = leader THEN 0 ELSE open[k]]
    /\ returned' = [caller : crew, value : {leader}, shared : {crew # {leader}}]

\* The flight goes on, but nobody joins it any more.
Forget(key) == open' = [open EXCEPT ![key] = 0] /\ returned' = {} /\ UNCHANGED leaderOf

Next ==
    \/ \E caller \in Callers : Finish(caller) \/ \E key \in Keys : Do(caller, key)
    \/ \E key \in Keys : Forget(key)
=============================================================================
