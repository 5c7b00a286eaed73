------------------------------ MODULE TwoPhase ------------------------------
(***************************************************************************)
(* Two-phase commit of one transaction, with crashes.                      *)
(*                                                                         *)
(* The network is the set of all messages ever sent.  None is removed, so  *)
(* each may arrive late, twice or never.  Acknowledgements and resending   *)
(* are left out: they bring progress, and this spec is about safety.       *)
(***************************************************************************)
EXTENDS Integers

CONSTANT Shards         \* how many shards the transaction writes to

VARIABLES
    phase,              \* the coordinator's
    ready,              \* the shards whose yes the coordinator has counted
    status,             \* each shard's
    sent

-----------------------------------------------------------------------------
(* Types *)

Shard == 0 .. Shards - 1
Phase == {"Idle", "Voting", "Committed", "Aborted"}
Status == {"Working", "Prepared", "Committed", "Aborted"}
Kind == {"Prepare", "Yes", "No", "Commit", "Abort"}

\* The other end is always the coordinator.
Message == [kind : Kind, shard : Shard]

TypeOK ==
    /\ phase \in Phase
    /\ ready \subseteq Shard
    /\ status \in [Shard -> Status]
    /\ sent \subseteq Message

Init ==
    /\ phase = "Idle"
    /\ ready = {}
    /\ status = [s \in Shard |-> "Working"]
    /\ sent = {}

-----------------------------------------------------------------------------
(* The coordinator *)

Msg(kind, s) == [kind |-> kind, shard |-> s]
Broadcast(kind) == sent' = sent \cup {Msg(kind, s) : s \in Shard}

Decide(outcome, kind) == phase' = outcome /\ ready' = {} /\ Broadcast(kind)
AbortIfVoting ==
    IF phase = "Voting" THEN Decide("Aborted", "Abort") ELSE UNCHANGED <<phase, ready, sent>>

Begin ==
    /\ phase = "Idle"
    /\ phase' = "Voting"
    /\ Broadcast("Prepare")
    /\ UNCHANGED <<ready, status>>

ReceiveVote(m) ==
    /\ m.kind \in {"Yes", "No"}
    /\ IF m.kind = "No" \/ phase # "Voting" THEN AbortIfVoting
       ELSE IF ready \cup {m.shard} = Shard THEN Decide("Committed", "Commit")
       ELSE ready' = ready \cup {m.shard} /\ UNCHANGED <<phase, sent>>
    /\ UNCHANGED status

\* A timer that fires after the decision changes nothing.
Timeout == phase # "Idle" /\ AbortIfVoting /\ UNCHANGED status

\* The votes are lost, and a decision is kept.
RestartCoordinator == AbortIfVoting /\ UNCHANGED status

-----------------------------------------------------------------------------
(* The shards *)

Become(s, new) == status' = [status EXCEPT ![s] = new]

ReceivePrepare(m) ==
    /\ m.kind = "Prepare"
    /\ Become(m.shard, IF status[m.shard] = "Working" THEN "Prepared" ELSE status[m.shard])
    /\ sent' = sent \cup {Msg(IF status[m.shard] = "Aborted" THEN "No" ELSE "Yes", m.shard)}
    /\ UNCHANGED <<phase, ready>>

ReceiveDecision(m) ==
    /\ m.kind \in {"Commit", "Abort"}
    /\ Become(m.shard, IF m.kind = "Commit" THEN "Committed" ELSE "Aborted")
    /\ UNCHANGED <<phase, ready, sent>>

\* Work that was not prepared is lost.
RestartShard(s) ==
    /\ Become(s, IF status[s] = "Working" THEN "Aborted" ELSE status[s])
    /\ UNCHANGED <<phase, ready, sent>>

Next ==
    \/ Begin \/ Timeout \/ RestartCoordinator
    \/ \E m \in sent : ReceiveVote(m) \/ ReceivePrepare(m) \/ ReceiveDecision(m)
    \/ \E s \in Shard : RestartShard(s)

-----------------------------------------------------------------------------
(* Properties *)

Atomic == \A s, t \in Shard : ~(status[s] = "Committed" /\ status[t] = "Aborted")
CommitIsUnanimous == phase = "Committed" => \A s \in Shard : status[s] \in {"Prepared", "Committed"}
=============================================================================
