------------------------------ MODULE Flights ------------------------------
(***************************************************************************)
(* Only one run of a function is in flight for a key.  A duplicate caller  *)
(* waits for that run, and gets the same results.  After Forget, a caller  *)
(* starts a new run.  The caller whose function runs is the flight's       *)
(* leader, and the function returns its leader's number.                   *)
(***************************************************************************)
EXTENDS Integers

CONSTANTS Callers, Keys, Endings
Ending == {"value", "error", "panic", "Goexit"}
ASSUME Callers \subseteq Nat \ {0} /\ Endings \subseteq Ending

VARIABLES
    leaderOf,       \* whose flight a caller waits for, or 0
    open,           \* whose flight a new caller of a key would join, or 0
    onChannel,      \* the callers who wait on a channel of DoChan
    returned        \* the result: the calls that end with a step

Return == [caller : Callers, ending : Ending, value : Callers \cup {0}, shared : BOOLEAN]
TypeOK ==
    /\ leaderOf \in [Callers -> Callers \cup {0}]
    /\ open \in [Keys -> Callers \cup {0}]
    /\ onChannel \subseteq Callers
    /\ returned \in SUBSET Return

\* This is all that can be seen from outside.
Running == {c \in Callers : leaderOf[c] = c}

Init == leaderOf = [c \in Callers |-> 0] /\ open = [k \in Keys |-> 0] /\ onChannel = {} /\ returned = {}

Join(caller, key) ==
    LET leader == IF open[key] = 0 THEN caller ELSE open[key] IN
    /\ leaderOf[caller] = 0
    /\ leaderOf' = [leaderOf EXCEPT ![caller] = leader]
    /\ open' = [open EXCEPT ![key] = leader]
    /\ returned' = {}

Do(caller, key) == Join(caller, key) /\ UNCHANGED onChannel
DoChan(caller, key) == Join(caller, key) /\ onChannel' = onChannel \cup {caller}

\* A panic or a Goexit reaches every caller of Do.  A channel cannot carry one, so that case is left out.
Finish(leader, ending) ==
    LET crew == {c \in Callers : leaderOf[c] = leader}
        returns == ending \in {"value", "error"}
    IN  /\ leader \in Running
        /\ returns \/ crew \cap onChannel = {}
        /\ leaderOf' = [c \in Callers |-> IF c \in crew THEN 0 ELSE leaderOf[c]]
        /\ open' = [k \in Keys |-> IF open[k] = leader THEN 0 ELSE open[k]]
        /\ onChannel' = onChannel \ crew
        /\ returned' = [caller : crew, ending : {ending}, value : {IF returns THEN leader ELSE 0},
                        shared : {returns /\ crew # {leader}}]

Forget(key) == open' = [open EXCEPT ![key] = 0] /\ returned' = {} /\ UNCHANGED <<leaderOf, onChannel>>

Next ==
    \/ \E caller \in Callers, key \in Keys : Do(caller, key) \/ DoChan(caller, key)
    \/ \E leader \in Callers, ending \in Endings : Finish(leader, ending)
    \/ \E key \in Keys : Forget(key)
=============================================================================
