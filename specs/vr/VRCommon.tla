------------------------------ MODULE VRCommon ------------------------------
(***************************************************************************)
(* What VR.tla and Network.tla share: the stored state of a replica, the   *)
(* rules for ranking logs and learning a commit number, and the safety     *)
(* properties.                                                             *)
(***************************************************************************)
EXTENDS Integers, Sequences, FiniteSets

CONSTANTS
    ReplicasNumber,     \* 2f + 1
    MaxLogQueryCount,   \* bound on the query blocks in one log
    MaxViewNumber,      \* bound on view changes
    None                \* a model value

ASSUME ReplicasNumber \in Nat /\ ReplicasNumber >= 3 /\ ReplicasNumber % 2 = 1
ASSUME MaxLogQueryCount \in Nat /\ MaxViewNumber \in Nat

VARIABLES
    queriesCount,       \* queries received so far; it names the next one
    replicaState        \* what each replica has stored

-----------------------------------------------------------------------------
(* Types *)

Replica == 0 .. ReplicasNumber - 1
View == 0 .. MaxViewNumber
Position == 1 .. MaxLogQueryCount + MaxViewNumber

\* Only the smallest majorities: a replica acts as soon as it has heard one.
QuorumSize == ReplicasNumber \div 2 + 1
Quorum == {q \in SUBSET Replica : Cardinality(q) = QuorumSize}

Status == {"Normal", "ViewChange"}

QueryBlock == [type : {"QueryBlock"}, query : Nat]
ViewBlock == [type : {"ViewBlock"}, viewNumber : View]
Block == QueryBlock \cup ViewBlock

ReplicaState ==
    [status : Status,
     log : Seq(Block),
     viewNumber : View,
     commitNumber : Nat,
     downloadingFrom : Replica \cup {None},
     receivedStartViewChangeQuorum : BOOLEAN]

ReplicasAreWellFormed ==
    /\ queriesCount \in Nat
    /\ replicaState \in [Replica -> ReplicaState]
    /\ \A r \in Replica : replicaState[r].commitNumber <= Len(replicaState[r].log)

-----------------------------------------------------------------------------
(* Logs *)

Min(a, b) == IF a < b THEN a ELSE b
Max(a, b) == IF a > b THEN a ELSE b

IsPrefix(a, b) == Len(a) <= Len(b) /\ a = SubSeq(b, 1, Len(a))

QueryCount(log) == Cardinality({i \in DOMAIN log : log[i].type = "QueryBlock"})

\* The position of the last view block, or 0: view 0 has no block.
LastViewPosition(log) ==
    CHOOSE i \in 0 .. Len(log) :
        /\ i > 0 => log[i].type = "ViewBlock"
        /\ \A j \in i + 1 .. Len(log) : log[j].type = "QueryBlock"

LastView(log) ==
    LET i == LastViewPosition(log) IN IF i = 0 THEN 0 ELSE log[i].viewNumber

\* A viewstamp names an entry.  A log ranks as its last one does.
Viewstamp == [view : View, position : Nat]
LastStamp(log) == [view |-> LastView(log), position |-> Len(log)]

IsAfter(a, b) == a.view > b.view \/ (a.view = b.view /\ a.position > b.position)

Outranks(a, b) == IsAfter(LastStamp(a), LastStamp(b))

WithViewBlock(log, view) == Append(log, [type |-> "ViewBlock", viewNumber |-> view])

\* A new leader's commit number can be behind its backup's, and a lagging
\* backup's log can be shorter than the leader's commit number.
LearnedCommit(own, leaders, log) == Max(own, Min(leaders, Len(log)))

-----------------------------------------------------------------------------
(* Stored state *)

Log(r) == replicaState[r].log
ViewOf(r) == replicaState[r].viewNumber
CommitOf(r) == replicaState[r].commitNumber
DonorOf(r) == replicaState[r].downloadingFrom
CommittedLog(r) == SubSeq(Log(r), 1, CommitOf(r))

Leader(view) == view % ReplicasNumber
LeaderOf(r) == Leader(ViewOf(r))
IsLeader(r) == LeaderOf(r) = r

-----------------------------------------------------------------------------
(* Safety *)

\* By CommittedLogMonotonic, what is committed now is all that ever was.
PrefixLogConsistency ==
    /\ \A a, b \in Replica :
        CommitOf(a) <= CommitOf(b) => IsPrefix(CommittedLog(a), CommittedLog(b))
    /\ \A r \in Replica : \E quorum \in Quorum : \A q \in quorum :
        IsPrefix(CommittedLog(r), Log(q))

CommittedLogMonotonic ==
    [][\A r \in Replica : IsPrefix(CommittedLog(r), CommittedLog(r)')]_replicaState

=============================================================================
