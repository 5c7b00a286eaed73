------------------------------- MODULE Intake -------------------------------
(***************************************************************************)
(* One replica against any input, whether or not a correct peer could have *)
(* sent it.  Handlers.tla says what it does with a message that it takes.  *)
(* This module says which it rejects, when it is too busy for a query, and *)
(* what a single tick of its timer does.  Every write lands at once.       *)
(*                                                                         *)
(* A behaviour starts in one of the Situations, takes any message, and     *)
(* goes on with ordinary events.  There is no cluster, and so no safety    *)
(* property.  `replicaState' is that of the one replica.                   *)
(***************************************************************************)
EXTENDS Handlers

VARIABLES
    dropped, knows,
    limits,
    hasMoved,           \* a download has moved since the last tick
    awaited,            \* the first position that each backup lacked at the last tick
    events,
    output              \* the --result

Self == 1
MaxEvents == 3

\* A limit of 0 is none.
Limits == [entries : Nat, bytes : Nat, querySize : Nat]
AnyView == -1 .. MaxViewNumber      \* the config puts it in the place of View
Input == [from : Int, to : Int, view : View, body : Body]
Output == [sent : SUBSET Message, restartsTimer : BOOLEAN, isRejected : BOOLEAN]

TypeOK ==
    /\ replicaState \in ReplicaState /\ dropped \in Nat /\ queriesCount \in Nat
    /\ knows \in Knowledge /\ limits \in Limits /\ hasMoved \in BOOLEAN /\ awaited \in [Replica -> Nat]
    /\ events \in Nat /\ output \in Output

\* How many queries fit into some windows.  A query that is too large goes alone.
Room(windows) ==
    LET byCount == windows * limits.entries
        bySize == Max(1, (windows * limits.bytes) \div limits.querySize)
    IN  IF limits.bytes = 0 THEN byCount ELSE IF limits.entries = 0 THEN bySize ELSE Min(byCount, bySize)

Now == NewStep(Self, [state |-> replicaState, dropped |-> dropped], knows, Room(1))

-----------------------------------------------------------------------------
(* What no correct peer sends *)

IsMisrouted(s, m) ==
    LET type == m.body.type
        fromLeader == m.from = Leader(m.view)
        toLeader == m.to = Leader(m.view)
        \* An answer follows a message of ours in that view.
        isAnswer == m.view <= s.state.viewNumber /\ (fromLeader \/ toLeader)
    IN  \/ m.to # s.id \/ m.from \notin Peers(s) \/ m.view < 0
        \/ type = "DoViewChange" /\ ~toLeader
        \/ type \in {"StartView", "Prepare", "Commit"} /\ ~fromLeader
        \/ type = "PrepareOK" /\ ~(toLeader /\ isAnswer)
        \/ type = "SnapshotOffer" /\ ~(fromLeader \/ isAnswer)
        \/ type \in {"StartDownload", "DownloadChunk", "SnapshotRequest", "SnapshotChunk"} /\ ~isAnswer

SnapshotStamp(s) == StampAt(s.state.log, s.dropped)

AcknowledgesNothing(s, position) ==
    LET block == LastViewPosition(s.state.log)
    IN  ~IsWorking(s) \/ position \notin (IF block > s.dropped THEN block ELSE 0) .. Len(s.state.log)

SharesNoView(s, viewEnds) ==
    \A end \in viewEnds :
        /\ s.dropped > 0 => ~IsAfter(SnapshotStamp(s), end)
        /\ \A p \in s.dropped .. Min(end.position, Len(s.state.log)) : StampAt(s.state.log, p).view # end.view

\* Only the last chunk for a backup belongs to the current view.
WouldCorrupt(s, from, chunk) ==
    LET stamp == LastStamp(Append(SubSeq(s.state.log, 1, chunk.previous.position), chunk.entry))
    IN  /\ s.state.downloadingFrom = from /\ Holds(s, chunk.previous) /\ ~Holds(s, stamp)
        /\ \/ stamp.position <= s.state.commitNumber
           \/ chunk.entry.type = "ViewBlock" /\ stamp.view <= chunk.previous.view
           \/ IF chunk.isLast /\ ~Leads(s) THEN stamp.view # s.state.viewNumber ELSE stamp.view >= s.state.viewNumber

\* A new leader downloads only earlier views, and a working backup only its own.
IsOutOfOrder(s, from, last) ==
    /\ WantsSnapshot(s, from, last)
    /\ last.view \notin (IF IsWorking(s) THEN s.state.viewNumber ELSE 0) .. s.state.viewNumber - (IF Leads(s) THEN 1 ELSE 0)

WasNeverOffered(s, asked) ==
    asked.last.position >= s.dropped /\ (asked.last # SnapshotStamp(s) \/ asked.offset \notin 0 .. s.dropped)

\* A message with a possible route shows that its sender is alive, whatever is in it.
Heard(s, m) ==
    CASE m.body.type = "SnapshotOffer" /\ m.from = Leader(m.view) -> Follow(s, m.view)
      [] m.body.type \in {"StartDownload", "SnapshotRequest"} /\ IsDonor(s) -> NoteRequest(s, m.from)
      [] OTHER -> s

HasImpossibleBody(s, from, body) ==
    CASE body.type = "PrepareOK" -> AcknowledgesNothing(s, body.position)
      [] body.type = "StartDownload" -> IsDonor(s) /\ SharesNoView(s, body.viewEnds)
      [] body.type = "DownloadChunk" -> WouldCorrupt(s, from, body)
      [] body.type = "SnapshotRequest" -> IsDonor(s) /\ WasNeverOffered(s, body)
      [] body.type = "SnapshotOffer" -> body.last.position >= s.knows.offered.position /\ IsOutOfOrder(s, from, body.last)
      [] body.type = "SnapshotChunk" -> ExpectNewer(s, from, body) # s /\ IsOutOfOrder(s, from, body.last)
      [] OTHER -> FALSE

-----------------------------------------------------------------------------
(* Actions *)

Finish(s, isRejected, moves, nowAwaited) ==
    LET isSameView == s.state.viewNumber = replicaState.viewNumber /\ s.state.status = replicaState.status
    IN  /\ replicaState' = s.state /\ dropped' = s.dropped /\ knows' = s.knows
        /\ hasMoved' = (isSameView /\ moves)
        /\ awaited' = IF isSameView THEN nowAwaited ELSE [r \in Replica |-> 0]
        /\ output' = [sent |-> s.sent, restartsTimer |-> s.restartsTimer, isRejected |-> isRejected]
        /\ events' = events + 1
        /\ UNCHANGED <<limits, queriesCount>>

Take(s) == Finish(s, FALSE, hasMoved, awaited)
Reject(s) == Finish(s, TRUE, hasMoved, awaited)

Receive(m) ==
    IF IsMisrouted(Now, m) THEN Reject(Now)
    ELSE IF ~IsLate(Now, m) /\ HasImpossibleBody(Heard(Now, m), m.from, m.body) THEN Reject(Heard(Now, m))
    ELSE LET s == OnMessage(Now, m)
         IN  Finish(s, FALSE, hasMoved \/ (s.restartsTimer /\ m.body.type \in {"DownloadChunk", "SnapshotChunk"}), awaited)

Submit ==
    /\ TakesQueries(Now)
    /\ LET waiting == SubSeq(replicaState.log, replicaState.commitNumber + 1, Len(replicaState.log))
       IN  (IF limits.entries = 0 THEN QueryCount(waiting) ELSE Len(waiting)) <= Room(16)    \* a view block has no bytes
    /\ Take(OnQuery(Now, queriesCount))

Compact(position) == position <= replicaState.commitNumber /\ Take([Now EXCEPT !.dropped = Max(@, position)])

Timeout == events < MaxEvents /\ Take(OnTimeout(Now))

RECURSIVE ResendTo(_, _)
ResendTo(s, backups) ==
    IF backups = {} THEN s ELSE LET b == CHOOSE b \in backups : TRUE IN ResendTo(Resend(s, b), backups \ {b})

\* A tick repeats only what has stood still since the one before.
Tick ==
    LET lagging == {b \in Peers(Now) : Prepared(Now, b) < Len(replicaState.log)}
        lacks == [b \in Replica |-> IF b \in lagging THEN Prepared(Now, b) + 1 ELSE awaited[b]]
        repeated == OnRetransmit(Now)
    IN  /\ events < MaxEvents
        /\ IF TakesQueries(Now)
           THEN Finish(Broadcast(ResendTo(Now, {b \in lagging : lacks[b] = awaited[b]}),
                                 [type |-> "Commit", commit |-> replicaState.commitNumber]), FALSE, hasMoved, lacks)
           ELSE Finish([repeated EXCEPT !.sent = {m \in @ : hasMoved => m.body.type # "StartDownload"}],
                       FALSE, hasMoved /\ Leads(Now) /\ knows.suspects, awaited)

-----------------------------------------------------------------------------
(* Inputs *)

Q(query) == [type |-> "QueryBlock", query |-> query]
V(view) == [type |-> "ViewBlock", viewNumber |-> view]
Stamp(view, position) == [view |-> view, position |-> position]
Stamps == [view : View, position : 0 .. 4]

Samples ==
    [type : {"Prevote", "StartViewChange", "StartView"}]
        \cup [type : {"Prepare"}, position : {3}, query : {9}, commit : {2}]
        \cup [type : {"PrepareOK"}, position : {3}] \cup [type : {"Commit"}, commit : {2}]
        \cup [type : {"DoViewChange", "SnapshotOffer"}, last : {Stamp(1, 4)}]
        \cup [type : {"StartDownload"}, viewEnds : {{NoStamp}}]
        \cup [type : {"DownloadChunk"}, previous : {Stamp(1, 3)}, entry : {Q(9)}, isLast : {FALSE}, paused : {FALSE}]
        \cup [type : {"SnapshotRequest"}, last : {NoStamp}, offset : {0}]
        \cup [type : {"SnapshotChunk"}, last : {NoStamp}, offset : {0}, data : {<<>>}, done : {TRUE}, endsLog : {TRUE}]

\* The logs that snapshots may stand for.  No two have the same last viewstamp.
Histories ==
    {<<Q(0), Q(1), Q(2)>>, <<Q(0), Q(1), Q(2), Q(3)>>, <<Q(0), V(1), Q(1), Q(2)>>, <<Q(0), V(2), Q(1)>>,
     <<Q(0), V(2), Q(1), Q(2)>>, <<Q(0), V(1), Q(1), V(4)>>}

Transfers ==
    [type : {"SnapshotOffer"}, last : {LastStamp(log) : log \in Histories}] \cup
    {[type |-> "SnapshotChunk", last |-> LastStamp(log), offset |-> offset, data |-> SubSeq(log, offset + 1, IF offset = 0 THEN 2 ELSE Len(log)),
      done |-> offset > 0, endsLog |-> offset > 0] : log \in Histories, offset \in {0, 2}}

Bodies ==
    [type : {"PrepareOK"}, position : 0 .. 4]
        \cup [type : {"StartDownload"}, viewEnds : {{s} : s \in Stamps} \cup {{}, {Stamp(3, 4), Stamp(1, 2)}, {Stamp(3, 4), Stamp(0, 2)}}]
        \cup [type : {"DownloadChunk"}, previous : {Stamp(0, 0), Stamp(0, 1), Stamp(1, 2), Stamp(1, 3), Stamp(1, 4)},
              entry : {Q(9)} \cup {V(view) : view \in 1 .. MaxViewNumber}, isLast : BOOLEAN, paused : {FALSE}]
        \cup [type : {"SnapshotOffer"}, last : {s \in Stamps : s.position # 3 /\ s.view \in {-1, 3}}]
        \cup [type : {"SnapshotRequest"}, last : {Stamp(0, 0), Stamp(0, 2), Stamp(1, 2), Stamp(1, 3)}, offset : -1 .. 3]

Inputs ==
    LET view == replicaState.viewNumber
        InView(bodies) == [from : Peers(Now), to : {Self}, view : {view}, body : bodies]
        nextLeaders == {v \in view + 1 .. MaxViewNumber : Leader(v) # Self}
    IN  CASE events = 0 ->
                InView(Bodies \cup Transfers)
                    \cup [from : Peers(Now), to : {Self}, view : View, body : Samples]
                    \cup [from : -1 .. ReplicasNumber, to : {0, Self}, view : {view}, body : [type : {"Prevote"}]]
          [] events < MaxEvents ->
                {[from |-> Leader(v), to |-> Self, view |-> v, body |-> [type |-> "StartView"]] : v \in nextLeaders \cap {view + 1}}
                    \cup IF knows.offered \in {LastStamp(log) : log \in Histories} THEN InView(Transfers) ELSE {}
          [] OTHER -> {}

Situations ==
    LET log == <<Q(0), V(1), Q(1)>>
        usual == [entries |-> 2, bytes |-> 2, querySize |-> 1]
        At(view, status, donor, entries, commit, snapshot, within) ==
            [state |-> [status |-> status, log |-> entries, viewNumber |-> view, commitNumber |-> commit,
                        downloadingFrom |-> donor, receivedStartViewChangeQuorum |-> FALSE],
             dropped |-> snapshot, limits |-> within]
        AlmostBusy(queries, entries, bytes, size) ==
            At(1, "Normal", None, <<V(1)>> \o [i \in 1 .. queries |-> Q(i)], 1, 0, [entries |-> entries, bytes |-> bytes, querySize |-> size])
        one == [usual EXCEPT !.entries = 1, !.bytes = 1]
    IN  {At(0, "Normal", None, <<Q(0), Q(1)>>, 1, 0, usual),        \* a backup
         At(2, "Normal", None, <<Q(0), V(2)>>, 1, 0, usual),
         At(1, "Normal", None, log, 1, 0, one),                     \* a leader
         At(1, "Normal", None, log, 2, 2, one),
         At(1, "Normal", None, <<Q(0), V(1)>>, 0, 0, one),
         At(1, "ViewChange", None, <<Q(0)>>, 0, 0, usual),          \* one that is to lead
         At(2, "ViewChange", None, log, 1, 0, one),                 \* a donor
         At(2, "ViewChange", None, log, 2, 2, one),
         At(2, "Normal", 2, log, 2, 0, usual),                      \* a backup that downloads
         At(2, "Normal", 2, log, 3, 3, usual),
         At(2, "Normal", 2, <<Q(0), Q(1), Q(2)>>, 2, 2, usual),
         At(4, "Normal", 0, log, 1, 0, usual),                      \* a leader that does
         AlmostBusy(16, 1, 0, 1), AlmostBusy(16, 0, 1, 1), AlmostBusy(8, 0, 1, 2)}

Init ==
    /\ \E s \in Situations : replicaState = s.state /\ dropped = s.dropped /\ limits = s.limits
    /\ knows = NoKnowledge /\ hasMoved = FALSE /\ awaited = [r \in Replica |-> 0]
    /\ queriesCount = 99 /\ events = 0
    /\ output = [sent |-> {}, restartsTimer |-> FALSE, isRejected |-> FALSE]

\* An intersection gives the driver its types, and drops nothing.  TLC needs one side spelled out.
InputsAreTyped == Inputs \subseteq Input

Next == (\E m \in Input \cap {input : input \in Inputs} : Receive(m)) \/ Submit \/ Timeout \/ Tick \/ \E position \in 0 .. 2 : Compact(position)

\* Submit and Compact are tried wherever they are not enabled, so only a constraint may bound them.
Bounded == events <= MaxEvents

=============================================================================
