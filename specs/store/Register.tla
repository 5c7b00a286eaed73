------------------------------ MODULE Register ------------------------------
(***************************************************************************)
(* One key of a store, in which each operation takes effect at one moment. *)
(* A history is linearizable if a behaviour of this explains each key's    *)
(* part of it.  No value is empty, so "" stands for an absent key.         *)
(*                                                                         *)
(* STRING cannot be enumerated, so this is for validating traces only.     *)
(***************************************************************************)
VARIABLES
    held,
    changed             \* the --result

TypeOK == held \in STRING /\ changed \in BOOLEAN

Init == held = "" /\ changed = FALSE

HoldsIfChanged(value) == held' = IF changed' THEN value ELSE held

Get(read) == read = held /\ changed' = FALSE /\ UNCHANGED held
Put(value) == changed' = TRUE /\ held' = value
Create(value) == changed' = (held = "") /\ HoldsIfChanged(value)
Delete == changed' = (held # "") /\ held' = ""
Swap(expected, value) == changed' = (held # "" /\ held = expected) /\ HoldsIfChanged(value)

Next == Delete \/ \E value \in STRING : Get(value) \/ Put(value) \/ Create(value) \/ \E expected \in STRING : Swap(expected, value)
=============================================================================
