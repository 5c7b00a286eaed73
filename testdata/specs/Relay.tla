------------------------------- MODULE Relay -------------------------------
(* Jobs that move through stages by themselves, for logs that miss steps.   *)
(* Move is meant to be --internal, and Arrive the --environment's.          *)
EXTENDS Naturals

VARIABLES stage, done, reply

Jobs == 1..12
Last == 4

Init == stage = [j \in Jobs |-> 0] /\ done = 0 /\ reply = 0

Arrive(j) == j <= 2 /\ stage[j] = 0 /\ stage' = [stage EXCEPT ![j] = 1] /\ reply' = 0 /\ UNCHANGED done
Submit(j) == stage[j] = 0 /\ stage' = [stage EXCEPT ![j] = 1] /\ reply' = j /\ UNCHANGED done
Move(j) == stage[j] \in 1..Last - 1 /\ stage' = [stage EXCEPT ![j] = @ + 1] /\ reply' = 0 /\ UNCHANGED done
Collect(j) ==
    /\ stage[j] = Last
    /\ done < 3
    /\ stage' = [stage EXCEPT ![j] = Last + 1] /\ done' = done + 1 /\ reply' = done'

Next == \E j \in Jobs : Arrive(j) \/ Submit(j) \/ Move(j) \/ Collect(j)

\* Only a state between two events breaks this.
NeverHalfway == stage[12] # 2
Early == \E j \in Jobs : Move(j) /\ stage[j] < 3
Busy == stage[3] = 3
=============================================================================
