------------------------------- MODULE Commit -------------------------------
(* The votes of a two-phase commit.  Nothing here tells managers apart.      *)
CONSTANT Managers
VARIABLES status, sent, counted, outcome

Init == status = [m \in Managers |-> "working"] /\ sent = {} /\ counted = {} /\ outcome = "open"

Prepare(m) ==
    /\ status[m] = "working" /\ status' = [status EXCEPT ![m] = "prepared"]
    /\ sent' = sent \cup {[kind |-> "yes", from |-> m]} /\ UNCHANGED <<counted, outcome>>
Count(m) ==
    /\ outcome = "open" /\ [kind |-> "yes", from |-> m] \in sent
    /\ counted' = counted \cup {m} /\ UNCHANGED <<status, sent, outcome>>
Commit == outcome = "open" /\ counted = Managers /\ outcome' = "committed" /\ UNCHANGED <<status, sent, counted>>
Abort == outcome = "open" /\ outcome' = "aborted" /\ UNCHANGED <<status, sent, counted>>
Learn(m) == outcome # "open" /\ status' = [status EXCEPT ![m] = outcome] /\ UNCHANGED <<sent, counted, outcome>>

Next == Commit \/ Abort \/ \E m \in Managers : Prepare(m) \/ Count(m) \/ Learn(m)
=============================================================================
