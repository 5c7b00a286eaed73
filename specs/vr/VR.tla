--------------------------------- MODULE VR ---------------------------------
(***************************************************************************)
(* Viewstamped Replication (Liskov and Cowling, 2012) as GMS runs it.  The *)
(* constants, variables and action names follow E. Chernatskiy's thesis    *)
(* (ITMO, 2023).  It differs from the paper in three ways:                 *)
(*                                                                         *)
(*  - State is durable, so there is no recovery protocol.                  *)
(*  - No message carries a whole log.  A replica downloads what it lacks,  *)
(*    one entry at a time, and cuts its own tail only where it conflicts.  *)
(*  - A new leader appends a view block.  Logs are ranked by their last    *)
(*    view block, then by length.                                          *)
(*                                                                         *)
(* There is no network variable.  A replica's state shows what it has      *)
(* sent, each receipt is an action, and a lost message or a restart is a   *)
(* receipt that never happens.  This leaves out the messages that arrive   *)
(* after their sender has moved to another view.  Prevote is left out too: *)
(* it only makes some timeouts do nothing.  Network.tla has both.          *)
(***************************************************************************)
EXTENDS VRCommon

vars == <<queriesCount, replicaState>>

TypeOK == ReplicasAreWellFormed

(***************************************************************************)
(* `log' after one chunk of `source', which must hold an entry that `log'  *)
(* lacks.  The tail is cut only at that entry, where the conflict is       *)
(* proven, so a view change between two chunks loses nothing committed.    *)
(***************************************************************************)
WithNextChunk(log, source) ==
    LET missing == CHOOSE i \in DOMAIN source :
                       /\ IsPrefix(SubSeq(source, 1, i - 1), log)
                       /\ i > Len(log) \/ log[i] # source[i]
    IN  SubSeq(source, 1, missing)

-----------------------------------------------------------------------------
(* What a replica's state shows *)

IsChangingTo(r, view) == ViewOf(r) = view /\ replicaState[r].status = "ViewChange"

\* r holds the block of `view', so its log is a prefix of that view's leader's.
IsWorkingIn(r, view) ==
    ViewOf(r) = view /\ replicaState[r].status = "Normal" /\ DonorOf(r) = None

SentDoViewChange(r, view) ==
    IsChangingTo(r, view) /\ replicaState[r].receivedStartViewChangeQuorum

(***************************************************************************)
(* A backup acknowledges nothing before it holds the view's block.  An     *)
(* older entry that a quorum holds can still lose to a log with a later    *)
(* view block, so it commits only together with the current one.           *)
(***************************************************************************)
SentPrepareOK(r, view, position) ==
    /\ IsWorkingIn(r, view)
    /\ position \in LastViewPosition(Log(r)) .. Len(Log(r))

\* A new leader's donor is still in ViewChange, and serves it all the same.
Serves(donor, r) == ViewOf(donor) = ViewOf(r)

\* The holder of the quorum's best log: r if it can be, else the lowest one.
BestHolder(r, quorum) ==
    LET best == {h \in quorum : \A q \in quorum : ~Outranks(Log(q), Log(h))}
    IN  IF r \in best THEN r ELSE CHOOSE h \in best : \A q \in best : h <= q

-----------------------------------------------------------------------------
Init ==
    /\ queriesCount = 0
    /\ replicaState =
        [r \in Replica |->
            [status |-> "Normal",
             log |-> <<>>,
             viewNumber |-> 0,
             commitNumber |-> 0,
             downloadingFrom |-> None,
             receivedStartViewChangeQuorum |-> FALSE]]

-----------------------------------------------------------------------------
(* Normal operation *)

(***************************************************************************)
(* A bound on the model, not a rule of the protocol: no client writes to a *)
(* leader that a quorum has left.  The leader cannot tell, so such a query *)
(* looks to every replica like one that came just before they left.        *)
(***************************************************************************)
HasClients(r) == Cardinality({q \in Replica : ViewOf(q) > ViewOf(r)}) < QuorumSize

\* The leader appends a query and sends Prepare.
ReceiveClientQuery(r) ==
    /\ IsLeader(r)
    /\ IsWorkingIn(r, ViewOf(r))
    /\ QueryCount(Log(r)) < MaxLogQueryCount
    /\ HasClients(r)
    /\ queriesCount' = queriesCount + 1
    /\ replicaState' = [replicaState EXCEPT
        ![r].log = Append(@, [type |-> "QueryBlock", query |-> queriesCount])]

(***************************************************************************)
(* A backup appends the leader's next entry, learns its commit number and  *)
(* sends PrepareOK.  The leader repeats Prepare on a timer, each time with *)
(* its current commit number.  For a backup that lacks no entry, the same  *)
(* timer sends the commit number alone.                                    *)
(***************************************************************************)
ReceivePrepare(r) ==
    /\ ~IsLeader(r)
    /\ IsWorkingIn(r, ViewOf(r))
    /\ IsWorkingIn(LeaderOf(r), ViewOf(r))
    /\ LET source == Log(LeaderOf(r))
           next == Len(Log(r)) + 1
           log == IF next <= Len(source) THEN Append(Log(r), source[next]) ELSE Log(r)
       IN  replicaState' = [replicaState EXCEPT
            ![r].log = log,
            ![r].commitNumber = LearnedCommit(@, CommitOf(LeaderOf(r)), log)]
    /\ UNCHANGED queriesCount

\* The leader commits what a quorum has acknowledged, itself included.
ReceivePrepareOKQuorum(r, quorum, position) ==
    /\ IsLeader(r)
    /\ r \in quorum
    /\ position > CommitOf(r)
    /\ \A q \in quorum : SentPrepareOK(q, ViewOf(r), position)
    /\ replicaState' = [replicaState EXCEPT ![r].commitNumber = position]
    /\ UNCHANGED queriesCount

-----------------------------------------------------------------------------
(* View change *)

\* A replica gives up its view, with any download, and sends StartViewChange.
TimeoutStartViewChange(r) ==
    /\ ViewOf(r) < MaxViewNumber
    /\ replicaState' = [replicaState EXCEPT
        ![r].status = "ViewChange",
        ![r].viewNumber = @ + 1,
        ![r].downloadingFrom = None,
        ![r].receivedStartViewChangeQuorum = FALSE]
    /\ UNCHANGED queriesCount

\* It sends the new leader DoViewChange, which holds the rank of its log.
ReceiveStartViewChangeQuorum(r, quorum) ==
    /\ r \in quorum
    /\ ~replicaState[r].receivedStartViewChangeQuorum
    /\ \A q \in quorum : IsChangingTo(q, ViewOf(r))
    /\ replicaState' = [replicaState EXCEPT ![r].receivedStartViewChangeQuorum = TRUE]
    /\ UNCHANGED queriesCount

(***************************************************************************)
(* The new leader sends StartDownload to the holder of the best log.  If   *)
(* it is the holder, it appends its view block and sends StartView.        *)
(***************************************************************************)
ReceiveDoViewChangeQuorum(r, quorum) ==
    /\ IsLeader(r)
    /\ r \in quorum
    /\ \A q \in quorum : SentDoViewChange(q, ViewOf(r))
    /\ LET holder == BestHolder(r, quorum)
       IN  replicaState' = [replicaState EXCEPT
            ![r].status = "Normal",
            ![r].log = IF holder = r THEN WithViewBlock(@, ViewOf(r)) ELSE @,
            ![r].downloadingFrom = IF holder = r THEN None ELSE holder,
            ![r].receivedStartViewChangeQuorum = FALSE]
    /\ UNCHANGED queriesCount

\* A backup joins a view that has started, and sends its leader StartDownload.
ReceiveStartView(r, view) ==
    /\ ViewOf(r) < view \/ IsChangingTo(r, view)
    /\ IsWorkingIn(Leader(view), view)
    /\ replicaState' = [replicaState EXCEPT
        ![r].status = "Normal",
        ![r].viewNumber = view,
        ![r].downloadingFrom = Leader(view),
        ![r].receivedStartViewChangeQuorum = FALSE]
    /\ UNCHANGED queriesCount

-----------------------------------------------------------------------------
(* Download *)

IsServedBy(r, donor) == DonorOf(r) = donor /\ Serves(donor, r)

(***************************************************************************)
(* The donor sends one DownloadChunk for each entry that `requester'       *)
(* lacks.  Serving is a read, so no variable changes, and the two actions  *)
(* below are enabled whenever this one could have come before them.        *)
(***************************************************************************)
ReceiveStartDownload(r, requester) ==
    /\ IsServedBy(requester, r)
    /\ UNCHANGED vars

\* With the last chunk the leader appends its view block and sends StartView.
ReceiveDownloadChunkLeader(r) ==
    /\ IsLeader(r)
    /\ DonorOf(r) # None
    /\ Serves(DonorOf(r), r)
    /\ LET source == Log(DonorOf(r))
           log == WithNextChunk(Log(r), source)
       IN  replicaState' = [replicaState EXCEPT
            ![r].log = IF log = source THEN WithViewBlock(log, ViewOf(r)) ELSE log,
            ![r].downloadingFrom = IF log = source THEN None ELSE @]
    /\ UNCHANGED queriesCount

(***************************************************************************)
(* A backup's download ends with the view's block, which it acknowledges   *)
(* with PrepareOK.  Later entries come by Prepare.                         *)
(***************************************************************************)
ReceiveDownloadChunkSecondary(r) ==
    /\ ~IsLeader(r)
    /\ DonorOf(r) # None
    /\ Serves(DonorOf(r), r)
    /\ LET log == WithNextChunk(Log(r), Log(DonorOf(r)))
       IN  replicaState' = [replicaState EXCEPT
            ![r].log = log,
            ![r].downloadingFrom = IF LastView(log) = ViewOf(r) THEN None ELSE @]
    /\ UNCHANGED queriesCount

-----------------------------------------------------------------------------
Next ==
    \E r \in Replica :
        \/ ReceiveClientQuery(r)
        \/ ReceivePrepare(r)
        \/ \E quorum \in Quorum, position \in Position :
            ReceivePrepareOKQuorum(r, quorum, position)
        \/ TimeoutStartViewChange(r)
        \/ \E quorum \in Quorum : ReceiveStartViewChangeQuorum(r, quorum)
        \/ \E quorum \in Quorum : ReceiveDoViewChangeQuorum(r, quorum)
        \/ \E view \in View : ReceiveStartView(r, view)
        \/ \E requester \in Replica : ReceiveStartDownload(r, requester)
        \/ ReceiveDownloadChunkLeader(r)
        \/ ReceiveDownloadChunkSecondary(r)

Spec == Init /\ [][Next]_vars /\ WF_vars(Next)

\* A constraint that keeps five replicas within reach: one never takes a step.
\* The other four still form quorums that share only two replicas.
LastReplicaIsDown == ViewOf(ReplicasNumber - 1) = 0 /\ Log(ReplicasNumber - 1) = <<>>

-----------------------------------------------------------------------------
(* Liveness. VRCommon has the safety properties. *)

LogCommitProgress ==
    []<>(\A r \in Replica :
            /\ replicaState[r].status = "Normal"
            /\ QueryCount(Log(r)) = MaxLogQueryCount
            /\ CommitOf(r) = Len(Log(r)))

=============================================================================
