------------------------------ MODULE Handlers ------------------------------
(***************************************************************************)
(* What one replica does with one event.  Each handler maps a `step' to    *)
(* another, and reads nothing else, so a replica knows only what messages  *)
(* have told it.  Network.tla supplies the network and the disks.          *)
(*                                                                         *)
(* A log keeps the entries that a snapshot has replaced: they are the      *)
(* snapshot's data.  No handler sends one of them as an entry.             *)
(***************************************************************************)
EXTENDS VRCommon

-----------------------------------------------------------------------------
(* Types *)

Prepare == [type : {"Prepare"}, position : Nat, query : Nat, commit : Nat]
PrepareOK == [type : {"PrepareOK"}, position : Nat]
Commit == [type : {"Commit"}, commit : Nat]
Prevote == [type : {"Prevote"}]
StartViewChange == [type : {"StartViewChange"}]
DoViewChange == [type : {"DoViewChange"}, last : Viewstamp]
StartView == [type : {"StartView"}]
StartDownload == [type : {"StartDownload"}, viewEnds : SUBSET Viewstamp]
DownloadChunk ==
    [type : {"DownloadChunk"}, previous : Viewstamp, entry : Block,
     isLast : BOOLEAN, paused : BOOLEAN]
SnapshotOffer == [type : {"SnapshotOffer"}, last : Viewstamp]
SnapshotRequest == [type : {"SnapshotRequest"}, last : Viewstamp, offset : Int]
SnapshotChunk ==
    [type : {"SnapshotChunk"}, last : Viewstamp, offset : Nat, data : Seq(Block),
     done : BOOLEAN, endsLog : BOOLEAN]

Body ==
    Prepare \cup PrepareOK \cup Commit \cup Prevote \cup StartViewChange
        \cup DoViewChange \cup StartView \cup StartDownload \cup DownloadChunk
        \cup SnapshotOffer \cup SnapshotRequest \cup SnapshotChunk

Message == [from : Replica, to : Replica, view : View, body : Body]

\* All that a replica stores.  Its snapshot stands for `dropped' entries.
Image == [state : ReplicaState, dropped : Nat]

Vote == [from : Replica, last : Viewstamp]

\* What it knows of its current view, and loses in a crash.
Knowledge ==
    [suspects : BOOLEAN,              \* timed out since the last sign of life
     prevoters : SUBSET Replica,
     viewChangers : SUBSET Replica,
     votes : SUBSET Vote,
     heard : SUBSET Replica,          \* backups, since the timer restarted
     acknowledged : [Replica -> Nat],
     pausedAt : [Replica -> Nat],     \* where a resend ran out of window, or 0
     offered : Viewstamp,             \* the snapshot that is arriving
     received : Seq(Block)]

NoStamp == [view |-> 0, position |-> 0]

NoKnowledge ==
    [suspects |-> FALSE, prevoters |-> {}, viewChangers |-> {}, votes |-> {}, heard |-> {},
     acknowledged |-> [r \in Replica |-> 0], pausedAt |-> [r \in Replica |-> 0],
     offered |-> NoStamp, received |-> <<>>]

\* `window' is the most entries that a lagging peer is sent at once.
NewStep(id, image, knowledge, window) ==
    [id |-> id, state |-> image.state, dropped |-> image.dropped, knows |-> knowledge,
     window |-> window, sent |-> {}, restartsTimer |-> FALSE]

-----------------------------------------------------------------------------
(* Helpers *)

StampAt(log, position) == LastStamp(SubSeq(log, 1, position))

Holds(s, stamp) ==
    /\ stamp.position \in s.dropped .. Len(s.state.log)
    /\ StampAt(s.state.log, stamp.position) = stamp

Leads(s) == Leader(s.state.viewNumber) = s.id
IsChanging(s) == s.state.status = "ViewChange"
IsDownloading(s) == s.state.downloadingFrom # None
IsWorking(s) == ~IsChanging(s) /\ ~IsDownloading(s)
Peers(s) == Replica \ {s.id}

\* The replica's own vote is in no set.
IsQuorumWithSelf(peers) == Cardinality(peers) + 1 >= QuorumSize

To(s, to, body) == [from |-> s.id, to |-> to, view |-> s.state.viewNumber, body |-> body]
SendAll(s, messages) == [s EXCEPT !.sent = @ \cup messages]
Send(s, to, body) == SendAll(s, {To(s, to, body)})
Broadcast(s, body) == SendAll(s, {To(s, to, body) : to \in Peers(s)})

NoteSignOfLife(s) ==
    [s EXCEPT !.knows.suspects = FALSE, !.knows.prevoters = {}, !.restartsTimer = TRUE]

EnterView(s, view, status) ==
    [s EXCEPT
        !.state = [@ EXCEPT !.status = status, !.viewNumber = view, !.downloadingFrom = None,
                            !.receivedStartViewChangeQuorum = FALSE],
        !.knows = NoKnowledge,
        !.restartsTimer = TRUE]

SendOffer(s, to) ==
    Send(s, to, [type |-> "SnapshotOffer", last |-> StampAt(s.state.log, s.dropped)])

-----------------------------------------------------------------------------
(* Normal operation *)

PrepareAt(s, position) ==
    [type |-> "Prepare", position |-> position, query |-> s.state.log[position].query,
     commit |-> s.state.commitNumber]

TakesQueries(s) == Leads(s) /\ IsWorking(s) /\ ~s.knows.suspects

\* A backup that is catching up would drop the Prepare, and is not sent it.
OnQuery(s, query) ==
    LET t == [s EXCEPT !.state.log = Append(@, [type |-> "QueryBlock", query |-> query])]
    IN  SendAll(t, {To(t, to, PrepareAt(t, Len(t.state.log))) :
                        to \in {b \in Peers(t) : t.knows.pausedAt[b] = 0}})

Acknowledge(s) ==
    Send(s, Leader(s.state.viewNumber), [type |-> "PrepareOK", position |-> Len(s.state.log)])

OnCommit(s, commit) ==
    IF ~IsWorking(s) THEN s
    ELSE Acknowledge([s EXCEPT !.state.commitNumber = LearnedCommit(@, commit, s.state.log)])

OnPrepare(s, prepare) ==
    OnCommit(
        IF IsWorking(s) /\ prepare.position = Len(s.state.log) + 1
        THEN [s EXCEPT !.state.log = Append(@, [type |-> "QueryBlock", query |-> prepare.query])]
        ELSE s,
        prepare.commit)

\* What lies before the view block, a backup downloads.
Prepared(s, backup) ==
    LET block == LastViewPosition(s.state.log)
    IN  Max(s.knows.acknowledged[backup], IF block > s.dropped THEN block ELSE 0)

Resend(s, backup) ==
    LET from == Prepared(s, backup)
        to == Min(from + s.window, Len(s.state.log))
    IN  IF from < s.dropped
        THEN SendOffer([s EXCEPT !.knows.pausedAt[backup] = s.dropped], backup)
        ELSE SendAll([s EXCEPT !.knows.pausedAt[backup] = IF to < Len(s.state.log) THEN to ELSE 0],
                     {To(s, backup, PrepareAt(s, position)) : position \in from + 1 .. to})

\* A leader's sign of life is an answer from a quorum.
HearBackup(s, backup) ==
    IF IsQuorumWithSelf(s.knows.heard \cup {backup})
    THEN NoteSignOfLife([s EXCEPT !.knows.heard = {}])
    ELSE [s EXCEPT !.knows.heard = @ \cup {backup}]

AdvanceCommit(s) ==
    LET held == {p \in s.state.commitNumber + 1 .. Len(s.state.log) :
                    IsQuorumWithSelf({b \in Peers(s) : s.knows.acknowledged[b] >= p})}
    IN  [s EXCEPT !.state.commitNumber = @ + Cardinality(held)]

OnPrepareOK(s, from, position) ==
    LET t == AdvanceCommit([HearBackup(s, from) EXCEPT !.knows.acknowledged[from] = Max(@, position)])
    IN  IF t.knows.pausedAt[from] \in 1 .. t.knows.acknowledged[from] THEN Resend(t, from) ELSE t

RECURSIVE ResendToLagging(_, _)
ResendToLagging(s, id) ==
    IF id = ReplicasNumber THEN s
    ELSE ResendToLagging(
            IF id # s.id /\ Prepared(s, id) < Len(s.state.log) THEN Resend(s, id) ELSE s, id + 1)

Heartbeat(s) ==
    Broadcast(ResendToLagging(s, 0), [type |-> "Commit", commit |-> s.state.commitNumber])

-----------------------------------------------------------------------------
(* Download *)

\* The last entry of each view, back to the view of the last committed one.
ViewEnds(state) ==
    LET log == state.log
    IN  {StampAt(log, p) : p \in {q \in state.commitNumber .. Len(log) :
                                    IF q = Len(log) THEN TRUE ELSE log[q + 1].type = "ViewBlock"}}

RequestChunks(s) ==
    Send(s, s.state.downloadingFrom, [type |-> "StartDownload", viewEnds |-> ViewEnds(s.state)])

BeginDownload(s, donor) == RequestChunks([s EXCEPT !.state.downloadingFrom = donor])

BeginView(s) ==
    Broadcast([s EXCEPT !.state.log = WithViewBlock(@, s.state.viewNumber)], [type |-> "StartView"])

FinishDownload(s) ==
    LET t == [s EXCEPT !.state.downloadingFrom = None]
    IN  IF Leads(t) THEN BeginView(t) ELSE Acknowledge(t)

\* The leader serves its backups, and a replica in ViewChange its new leader.
IsDonor(s) == IF Leads(s) THEN IsWorking(s) ELSE IsChanging(s)

NoteRequest(s, from) == IF Leads(s) THEN HearBackup(s, from) ELSE NoteSignOfLife(s)

\* Within one view, both logs are prefixes of the same leader's.
CommonLength(log, viewEnds) ==
    Cardinality({p \in DOMAIN log : \E q \in p .. Len(log), end \in viewEnds :
                    q <= end.position /\ StampAt(log, q).view = end.view})

OnStartDownload(s, from, viewEnds) ==
    LET log == s.state.log
        common == CommonLength(log, viewEnds)
        end == IF Leads(s) THEN LastViewPosition(log) ELSE Len(log)
        stop == Min(common + s.window, end)
        chunk(p) == [type |-> "DownloadChunk", previous |-> StampAt(log, p - 1), entry |-> log[p],
                     isLast |-> p = end, paused |-> p = stop /\ p < end]
    IN  IF ~IsDonor(s) THEN s
        ELSE IF common < s.dropped THEN SendOffer(NoteRequest(s, from), from)
        ELSE SendAll(NoteRequest(s, from), {To(s, from, chunk(p)) : p \in common + 1 .. stop})

\* The tail is cut only here, where the conflict is proven.
OnDownloadChunk(s, from, chunk) ==
    LET log == Append(SubSeq(s.state.log, 1, chunk.previous.position), chunk.entry)
        t == NoteSignOfLife([s EXCEPT !.state.log = log])
    IN  IF s.state.downloadingFrom # from \/ ~Holds(s, chunk.previous) \/ Holds(s, LastStamp(log)) THEN s
        ELSE IF chunk.isLast THEN FinishDownload(t)
        ELSE IF chunk.paused THEN RequestChunks(t)
        ELSE t

-----------------------------------------------------------------------------
(* Snapshots *)

WantsSnapshot(s, from, last) ==
    /\ from \in {Leader(s.state.viewNumber), s.state.downloadingFrom}
    /\ last.position > s.state.commitNumber
    /\ ~Holds(s, last)

RequestSnapshot(s, from) ==
    Send(s, from, [type |-> "SnapshotRequest", last |-> s.knows.offered, offset |-> Len(s.knows.received)])

OnSnapshotOffer(s, from, last) ==
    IF ~WantsSnapshot(s, from, last) \/ last.position < s.knows.offered.position THEN s
    ELSE IF last = s.knows.offered THEN RequestSnapshot(s, from)
    ELSE RequestSnapshot([s EXCEPT !.knows.offered = last, !.knows.received = <<>>], from)

\* A request for an older snapshot gets the start of the current one.
OnSnapshotRequest(s, from, asked) ==
    LET request == IF asked.last.position < s.dropped
                   THEN [last |-> StampAt(s.state.log, s.dropped), offset |-> 0] ELSE asked
        end == Min(request.offset + s.window, s.dropped)
    IN  IF ~IsDonor(s) THEN s
        ELSE Send(NoteRequest(s, from), from,
                  [type |-> "SnapshotChunk", last |-> request.last, offset |-> request.offset,
                   data |-> SubSeq(s.state.log, request.offset + 1, end),
                   done |-> end = s.dropped, endsLog |-> s.dropped = Len(s.state.log)])

ExpectNewer(s, from, chunk) ==
    IF /\ s.knows.offered.position \in 1 .. chunk.last.position - 1
       /\ chunk.offset = 0
       /\ WantsSnapshot(s, from, chunk.last)
    THEN [s EXCEPT !.knows.offered = chunk.last, !.knows.received = <<>>]
    ELSE s

\* The log stays as it is until the whole snapshot replaces it.
OnSnapshotChunk(s, from, chunk) ==
    LET data == s.knows.received \o chunk.data
        t == NoteSignOfLife(s)
        installed == [t EXCEPT !.state.log = data, !.state.commitNumber = Len(data), !.dropped = Len(data),
                               !.knows.offered = NoStamp, !.knows.received = <<>>]
    IN  IF \/ ~WantsSnapshot(s, from, chunk.last)
           \/ chunk.last # s.knows.offered
           \/ chunk.offset # Len(s.knows.received)
        THEN s
        ELSE IF ~chunk.done THEN RequestSnapshot([t EXCEPT !.knows.received = data], from)
        ELSE IF chunk.last.view = s.state.viewNumber \/ (Leads(s) /\ chunk.endsLog)
             THEN FinishDownload(installed)
        ELSE RequestChunks(installed)

-----------------------------------------------------------------------------
(* View change *)

BeginViewChange(s, view) == Broadcast(EnterView(s, view, "ViewChange"), [type |-> "StartViewChange"])

\* A replica that is in a later view cannot go back, so the others follow it.
Join(s, view) == IF view > s.state.viewNumber THEN BeginViewChange(s, view) ELSE s

SendDoViewChange(s) ==
    IF Leads(s) \/ ~s.state.receivedStartViewChangeQuorum THEN s
    ELSE Send(s, Leader(s.state.viewNumber), [type |-> "DoViewChange", last |-> LastStamp(s.state.log)])

CountViewChanger(s, from) ==
    IF ~IsChanging(s) \/ s.state.receivedStartViewChangeQuorum THEN s
    ELSE IF IsQuorumWithSelf(s.knows.viewChangers \cup {from})
    THEN SendDoViewChange([s EXCEPT !.state.receivedStartViewChangeQuorum = TRUE, !.knows.viewChangers = {}])
    ELSE [s EXCEPT !.knows.viewChangers = @ \cup {from}]

\* Among equal logs the leader prefers its own, and then the lowest holder's.
TakeLead(s, votes) ==
    LET best == CHOOSE a \in votes : \A b \in votes :
                    IsAfter(a.last, b.last) \/ (~IsAfter(b.last, a.last) /\ a.from <= b.from)
        t == EnterView(s, s.state.viewNumber, "Normal")
    IN  IF IsAfter(best.last, LastStamp(s.state.log)) THEN BeginDownload(t, best.from) ELSE BeginView(t)

OnDoViewChange(s, from, last) ==
    LET votes == s.knows.votes \cup {[from |-> from, last |-> last]}
    IN  IF ~IsChanging(s) THEN s
        ELSE IF IsQuorumWithSelf(votes) THEN TakeLead(s, votes)
        ELSE CountViewChanger([s EXCEPT !.knows.votes = votes], from)

\* Any message that only a working leader sends stands for StartView.
Follow(s, view) ==
    IF view > s.state.viewNumber \/ IsChanging(s)
    THEN BeginDownload(EnterView(s, view, "Normal"), Leader(view))
    ELSE NoteSignOfLife(s)

-----------------------------------------------------------------------------
(* Prevote *)

\* Each timeout starts a new count.
OnTimeout(s) ==
    Broadcast(
        [s EXCEPT !.knows.suspects = TRUE, !.knows.prevoters = {}, !.knows.heard = {}, !.restartsTimer = TRUE],
        [type |-> "Prevote"])

RefusesPrevote(s) == ~s.knows.suspects

OnPrevote(s, from) ==
    IF RefusesPrevote(s) THEN s
    ELSE IF IsQuorumWithSelf(s.knows.prevoters \cup {from}) THEN BeginViewChange(s, s.state.viewNumber + 1)
    ELSE [s EXCEPT !.knows.prevoters = @ \cup {from}]

-----------------------------------------------------------------------------
\* A whole period of the retransmit timer in which nothing arrives.  A replica
\* that has timed out sends nothing that could pass for a sign of life.
OnRetransmit(s) ==
    LET t == IF s.knows.suspects THEN Broadcast(s, [type |-> "Prevote"]) ELSE s
    IN  IF IsChanging(s) THEN SendDoViewChange(Broadcast(t, [type |-> "StartViewChange"]))
        ELSE IF s.knows.suspects THEN t
        ELSE IF IsDownloading(s) THEN RequestChunks(t)
        ELSE IF Leads(s) THEN Heartbeat(t)
        ELSE t

IsLate(s, m) == m.view < s.state.viewNumber

OnMessage(s, m) ==
    LET type == m.body.type
    IN  IF IsLate(s, m) THEN s ELSE
        CASE type = "Prepare" -> OnPrepare(Follow(s, m.view), m.body)
          [] type = "PrepareOK" -> OnPrepareOK(s, m.from, m.body.position)
          [] type = "Commit" -> OnCommit(Follow(s, m.view), m.body.commit)
          [] type = "Prevote" -> OnPrevote(Join(s, m.view), m.from)
          [] type = "StartViewChange" -> CountViewChanger(Join(s, m.view), m.from)
          [] type = "DoViewChange" -> OnDoViewChange(Join(s, m.view), m.from, m.body.last)
          [] type = "StartView" -> Follow(s, m.view)
          [] type = "StartDownload" -> OnStartDownload(s, m.from, m.body.viewEnds)
          [] type = "DownloadChunk" -> OnDownloadChunk(s, m.from, m.body)
          [] type = "SnapshotOffer" ->
                OnSnapshotOffer(IF m.from = Leader(m.view) THEN Follow(s, m.view) ELSE s, m.from, m.body.last)
          [] type = "SnapshotRequest" -> OnSnapshotRequest(s, m.from, m.body)
          [] type = "SnapshotChunk" -> OnSnapshotChunk(ExpectNewer(s, m.from, m.body), m.from, m.body)

=============================================================================
