-------------------------------- MODULE Boot --------------------------------
(***************************************************************************)
(* The configurations and disks from which a replica starts, and the life  *)
(* of a cluster of one, which is its own quorum.  An entry of a log is the *)
(* view that it starts, or 0 for a query.                                  *)
(***************************************************************************)
EXTENDS Integers, Sequences

VARIABLES
    disk,               \* the replica's state, once its write has landed
    config,
    isWriting,
    answer              \* the --result: whether it has started, or restarted its view timer

Config == [id : Int, replicas : Int, window : Int, windowBytes : Int]
Snapshot == [view : Int, position : Int, hasData : BOOLEAN]
Disk == [status : Nat, view : Int, commit : Int, downloading : BOOLEAN, donor : Int, snapshot : Snapshot, log : Seq(Nat)]

TypeOK == disk \in Disk /\ config \in Config /\ isWriting \in BOOLEAN /\ answer \in BOOLEAN

Normal == 0
ViewChange == 1
Of(id, replicas) == [id |-> id, replicas |-> replicas, window |-> 0, windowBytes |-> 0]
Alone == Of(0, 1)
At(view, position, hasData) == [view |-> view, position |-> position, hasData |-> hasData]
NoSnapshot == At(0, 0, FALSE)
Blank == [status |-> Normal, view |-> 0, commit |-> 0, downloading |-> FALSE, donor |-> 0, snapshot |-> NoSnapshot, log |-> <<>>]

Init == disk = Blank /\ config = Alone /\ isWriting = FALSE /\ answer = FALSE

-----------------------------------------------------------------------------
IsConfig(c) == c.id \in 0 .. c.replicas - 1 /\ c.replicas <= 64 /\ c.window >= 0 /\ c.windowBytes >= 0

CouldHaveStored(c, d) ==
    LET views == <<d.snapshot.view>> \o SelectSeq(d.log, LAMBDA view : view # 0)
        isWorking == d.status = Normal /\ ~d.downloading
    IN  /\ d.snapshot = NoSnapshot \/ (d.snapshot.position > 0 /\ d.snapshot.view >= 0)
        /\ d.status \in {Normal, ViewChange}
        /\ d.commit \in d.snapshot.position .. d.snapshot.position + Len(d.log)
        /\ \A i \in 2 .. Len(views) : views[i - 1] < views[i]
        /\ IF isWorking THEN views[Len(views)] = d.view ELSE views[Len(views)] < d.view
        /\ d.downloading => d.status = Normal /\ d.donor \in (0 .. c.replicas - 1) \ {c.id}

Start(c, d) ==
    /\ answer' = (IsConfig(c) /\ CouldHaveStored(c, d))
    /\ IF answer' THEN config' = c /\ disk' = d ELSE UNCHANGED <<config, disk>>
    /\ UNCHANGED isWriting

-----------------------------------------------------------------------------
IsIdleAlone == config = Alone /\ ~isWriting /\ Len(disk.log) < 3

Commits(view, entry) ==
    /\ disk' = [disk EXCEPT !.view = view, !.log = Append(@, entry), !.commit = @ + 1]
    /\ isWriting' = TRUE /\ UNCHANGED config

Submit == IsIdleAlone /\ Commits(disk.view, 0) /\ answer' = FALSE
Timeout == IsIdleAlone /\ Commits(disk.view + 1, disk.view + 1) /\ answer' = TRUE
Retransmit == IsIdleAlone /\ answer' = TRUE /\ UNCHANGED <<disk, config, isWriting>>
Stored == isWriting /\ isWriting' = FALSE /\ answer' = FALSE /\ UNCHANGED <<disk, config>>

-----------------------------------------------------------------------------
Configs == [id : {-1, 0, 2, 3}, replicas : {0, 1, 3, 64, 65}, window : -1 .. 0, windowBytes : -1 .. 0]

Disks ==
    LET Snapshots == {NoSnapshot, At(0, 1, TRUE), At(1, 1, TRUE)}
        Logs == {<<>>, <<0>>, <<1>>, <<1, 1>>, <<2, 1>>, <<1, 2>>}
    IN  [status : 0 .. 2, view : 0 .. 2, commit : 0 .. 3, downloading : BOOLEAN, donor : {0}, snapshot : Snapshots, log : Logs]
            \cup {[Blank EXCEPT !.view = 1, !.downloading = TRUE, !.donor = donor] : donor \in -1 .. 3}
            \cup {[Blank EXCEPT !.snapshot = s, !.view = s.view, !.commit = s.position] :
                    s \in [view : -1 .. 1, position : -1 .. 1, hasData : BOOLEAN]}

Next ==
    \/ /\ disk = Blank /\ config = Alone
       /\ (\E c \in Configs : Start(c, Blank)) \/ (\E d \in Disk \cap {each : each \in Disks} : Start(Of(1, 3), d))
    \/ Submit \/ Timeout \/ Retransmit \/ Stored

=============================================================================
