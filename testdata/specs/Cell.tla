-------------------------------- MODULE Cell --------------------------------
(* A register beside a log that only grows, to validate long traces against. *)
EXTENDS Naturals, Sequences

VARIABLES value, log

Init == value = 0 /\ log = <<>>

Put(v) == value' = v /\ UNCHANGED log
Get(v) == value = v /\ UNCHANGED <<value, log>>
Swap(old, new) == value = old /\ value' = new /\ UNCHANGED log
Note(v) == log' = Append(log, v) /\ UNCHANGED value
First(v) == log # <<>> /\ log[1] = v /\ UNCHANGED <<value, log>>
Scramble == value' \in 0 .. 2000 /\ UNCHANGED log

Next == Scramble \/ \E v \in Nat : Put(v) \/ Get(v) \/ Note(v) \/ First(v) \/ \E new \in Nat : Swap(v, new)
=============================================================================
