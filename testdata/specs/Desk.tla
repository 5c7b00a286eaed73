-------------------------------- MODULE Desk --------------------------------
(* A lock that numbers its grants, beside a cache that may evict any key.    *)
(* `reply` is meant as the --result, and Size to be observed.                *)
EXTENDS FiniteSets, Integers, TLC

VARIABLES holder, grants, held, reply

Clients == 1..2
Keys == 1..3

TypeOK == holder \in {0} \cup Clients /\ grants \in Nat /\ held \in SUBSET Keys
Size == Cardinality(held)

Init == holder = 0 /\ grants = 0 /\ held = {} /\ reply = 0

Acquire(client) == holder = 0 /\ holder' = client /\ grants' = grants + 1 /\ reply' = grants' /\ UNCHANGED held
Release(client) == holder = client /\ holder' = 0 /\ reply' = 0 /\ UNCHANGED <<grants, held>>
Has(key) == reply' = (key \in held) /\ UNCHANGED <<holder, grants, held>>
Put(key) ==
    /\ IF key \in held \/ Size < 2 THEN held' = held \cup {key}
       ELSE held' \in {(held \ {victim}) \cup {key} : victim \in held}
    /\ reply' = 0 /\ UNCHANGED <<holder, grants>>

Next == (\E client \in Clients : Acquire(client) \/ Release(client)) \/ (\E key \in Keys : Has(key) \/ Put(key))

\* The third Acquire is enabled, and has no edge.
Bounded == grants <= 2
=============================================================================
