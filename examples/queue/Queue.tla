------------------------------- MODULE Queue -------------------------------
(***************************************************************************)
(* A bounded queue with one mutex and one condition variable.  Threads put *)
(* or get for ever, and a step is one hold of the mutex.                   *)
(*                                                                         *)
(* Signal wakes the longest sleeper, as Go's runtime does.  Go has no      *)
(* spurious wake-ups.  Closing the queue is left out: it only ends a run.  *)
(***************************************************************************)
EXTENDS Integers, Sequences

CONSTANTS
    Writers, Readers,   \* disjoint sets of positive numbers
    Capacity,
    WakeAll             \* Broadcast, or else Signal

ASSUME Writers \cap Readers = {} /\ Writers \cup Readers \subseteq Nat \ {0} /\ WakeAll \in BOOLEAN

VARIABLES
    items,              \* a writer puts its own number
    lastRead,           \* what the latest Get returned, or 0
    asleep              \* the threads in Wait, the longest sleeper first

-----------------------------------------------------------------------------
(* Types *)

TypeOK ==
    /\ items \in Seq(Nat) /\ Len(items) <= Capacity
    /\ lastRead \in Nat
    /\ asleep \in Seq(Nat)

Init == items = <<>> /\ lastRead = 0 /\ asleep = <<>>

-----------------------------------------------------------------------------
(* Actions *)

IsAwake(t) == \A i \in DOMAIN asleep : asleep[i] # t

Wait(t) == asleep' = Append(asleep, t) /\ UNCHANGED <<items, lastRead>>
Wake == asleep' = IF WakeAll \/ asleep = <<>> THEN <<>> ELSE Tail(asleep)

Put(writer) ==
    /\ IsAwake(writer)
    /\ IF Len(items) = Capacity THEN Wait(writer)
       ELSE items' = Append(items, writer) /\ Wake /\ UNCHANGED lastRead

Get(reader) ==
    /\ IsAwake(reader)
    /\ IF items = <<>> THEN Wait(reader)
       ELSE items' = Tail(items) /\ lastRead' = Head(items) /\ Wake

\* No step is left once all threads sleep, so the property is TLC's own check for deadlock.
Next == (\E writer \in Writers : Put(writer)) \/ (\E reader \in Readers : Get(reader))
=============================================================================
