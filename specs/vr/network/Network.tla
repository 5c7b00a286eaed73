------------------------------- MODULE Network -------------------------------
(***************************************************************************)
(* Viewstamped Replication with what VR.tla leaves out: messages, prevote, *)
(* snapshots, and crashes that lose what was not yet synced.               *)
(*                                                                         *)
(* Receiving a message does not take it out of the network.  So each one   *)
(* may arrive at any time, in any order, many times or never.              *)
(*                                                                         *)
(* That is too much to explore from a first boot with every fault at once. *)
(* A scenario gives the stored states to start from, and says which faults *)
(* may befall whom.  Within it, nothing is limited but queries and views.  *)
(***************************************************************************)
EXTENDS Handlers

CONSTANTS
    ScenarioNames,
    Scenario(_)         \* by name; Scenarios.tla describes the fields

VARIABLES
    setup,              \* never changes
    storedDropped,      \* with replicaState, what is on each disk
    writing,            \* what a write in progress will leave there
    memory,             \* the replica's own state, which may be ahead of both
    knowledge,
    withheld,           \* messages that wait for a write
    network,
    timedOut            \* history: who has timed out in each view

vars == <<queriesCount, replicaState, setup, storedDropped, writing, memory, knowledge,
          withheld, network, timedOut>>

\* Any other disk finishes a write within the step that began it.
Setup == [scenario : STRING, window : Nat, slowDisks : SUBSET Replica]

Withheld == [syncing : SUBSET Message, unwritten : SUBSET Message]

TypeOK ==
    /\ ReplicasAreWellFormed
    /\ setup \in Setup
    /\ storedDropped \in [Replica -> Nat]
    /\ \A r \in Replica : storedDropped[r] <= CommitOf(r)
    /\ writing \in [Replica -> Image \cup {None}]
    /\ memory \in [Replica -> Image]
    /\ knowledge \in [Replica -> Knowledge]
    /\ withheld \in [Replica -> Withheld]
    /\ network \subseteq Message
    /\ timedOut \in [View -> SUBSET Replica]

-----------------------------------------------------------------------------
Bounds == Scenario(setup.scenario)

NothingWithheld == [syncing |-> {}, unwritten |-> {}]

Init ==
    \E name \in ScenarioNames : LET start == Scenario(name).start IN
        /\ setup = [scenario |-> name, window |-> Scenario(name).window,
                    slowDisks |-> Scenario(name).slowDisks]
        /\ queriesCount = Scenario(name).queries.first
        /\ replicaState = [r \in Replica |-> start[r + 1].state]
        /\ storedDropped = [r \in Replica |-> start[r + 1].dropped]
        /\ writing = [r \in Replica |-> None]
        /\ memory = [r \in Replica |-> start[r + 1]]
        /\ knowledge = [r \in Replica |-> NoKnowledge]
        /\ withheld = [r \in Replica |-> NothingWithheld]
        /\ network = {}
        /\ timedOut = [view \in View |-> IF \E r \in Replica : ViewOf(r) > view THEN Replica ELSE {}]

-----------------------------------------------------------------------------
(* Disks *)

Disk(r) == [state |-> replicaState[r], dropped |-> storedDropped[r]]

Idle(r) == NewStep(r, memory[r], knowledge[r], setup.window)

ImageOf(step) == [state |-> step.state, dropped |-> step.dropped]

\* An output is how a step leaves its replica's disk, write and messages.
AtRest(disk, released) ==
    [disk |-> disk, writing |-> None, withheld |-> NothingWithheld, released |-> released]

\* With no write in progress, `waiting' leaves at once or waits for a new one.
Flush(disk, image, waiting, released) ==
    IF image = disk THEN AtRest(disk, released \cup waiting)
    ELSE [disk |-> disk, writing |-> image,
          withheld |-> [syncing |-> waiting, unwritten |-> {}], released |-> released]

Output(step) ==
    LET r == step.id
    IN  IF r \notin setup.slowDisks THEN AtRest(ImageOf(step), step.sent)
        ELSE IF writing[r] = None THEN Flush(Disk(r), ImageOf(step), step.sent, {})
        ELSE [disk |-> Disk(r), writing |-> writing[r],
              withheld |-> [withheld[r] EXCEPT !.unwritten = @ \cup step.sent], released |-> {}]

(***************************************************************************)
(* The two quantifiers choose nothing.  They put the messages that leave   *)
(* and the effect on the view timer into the edge's label, where a test    *)
(* can compare them even if the network holds the same messages already.   *)
(*                                                                         *)
(* The network forgets a message once its addressee has stored a later     *)
(* view, since from then on it is always ignored.                          *)
(***************************************************************************)
Finish(step, output) ==
    \E sent \in (SUBSET Message) \cap {output.released}, restartsTimer \in {step.restartsTimer} \cap BOOLEAN :
        /\ replicaState' = [replicaState EXCEPT ![step.id] = output.disk.state]
        /\ storedDropped' = [storedDropped EXCEPT ![step.id] = output.disk.dropped]
        /\ writing' = [writing EXCEPT ![step.id] = output.writing]
        /\ memory' = [memory EXCEPT ![step.id] = ImageOf(step)]
        /\ knowledge' = [knowledge EXCEPT ![step.id] = step.knows]
        /\ withheld' = [withheld EXCEPT ![step.id] = output.withheld]
        /\ network' = {m \in network \cup {n \in sent : <<n.from, n.to, n.view>> \in Bounds.links} :
                            m.view >= replicaState'[m.to].viewNumber}
        /\ UNCHANGED setup

Take(step) == Finish(step, Output(step))

-----------------------------------------------------------------------------
(* Actions *)

IsAmong(r, allowed) == <<r, memory[r].state.viewNumber>> \in allowed

HasClient(r) == queriesCount <= Bounds.queries.last /\ IsAmong(r, Bounds.clients)

Submit(r) ==
    /\ HasClient(r)
    /\ TakesQueries(Idle(r))
    /\ QueryCount(memory[r].state.log) < MaxLogQueryCount
    /\ Take(OnQuery(Idle(r), queriesCount))
    /\ queriesCount' = queriesCount + 1
    /\ UNCHANGED timedOut

RefuseQuery(r) ==
    /\ HasClient(r)
    /\ ~TakesQueries(Idle(r))
    /\ UNCHANGED vars

Receive(message) ==
    /\ UNCHANGED <<queriesCount, timedOut>>
    /\ Take(OnMessage(Idle(message.to), message))

Timeout(r) ==
    /\ IsAmong(r, Bounds.timeouts)
    /\ Take(OnTimeout(Idle(r)))
    /\ timedOut' = [timedOut EXCEPT ![memory[r].state.viewNumber] = @ \cup {r}]
    /\ UNCHANGED queriesCount

Retransmit(r) ==
    /\ IsAmong(r, Bounds.retransmits)
    /\ Take(OnRetransmit(Idle(r)))
    /\ UNCHANGED <<queriesCount, timedOut>>

\* A replica has applied what is committed on its disk, and no more.
Compact(r) ==
    /\ IsAmong(r, Bounds.snapshots)
    /\ CommitOf(r) > memory[r].dropped
    /\ Take([Idle(r) EXCEPT !.dropped = CommitOf(r)])
    /\ UNCHANGED <<queriesCount, timedOut>>

Sync(r) ==
    /\ writing[r] # None
    /\ Finish(Idle(r), Flush(writing[r], memory[r], withheld[r].unwritten, withheld[r].syncing))
    /\ UNCHANGED <<queriesCount, timedOut>>

\* The replica restarts from its disk, where a write in progress may have landed.
Crash(r, landed) ==
    /\ IsAmong(r, Bounds.crashes)
    /\ landed => writing[r] # None
    /\ LET disk == IF landed THEN writing[r] ELSE Disk(r)
       IN  Finish(NewStep(r, disk, NoKnowledge, setup.window), AtRest(disk, {}))
    /\ UNCHANGED <<queriesCount, timedOut>>

Next ==
    \/ \E message \in network : Receive(message)
    \/ \E r \in Replica :
        \/ Submit(r)
        \/ RefuseQuery(r)
        \/ Timeout(r)
        \/ Retransmit(r)
        \/ Compact(r)
        \/ Sync(r)
        \/ \E landed \in BOOLEAN : Crash(r, landed)

Spec == Init /\ [][Next]_vars

-----------------------------------------------------------------------------
(* VRCommon has the other safety properties, which speak of the disks. *)

\* Prevote's promise: no minority deposes a leader, however often it times out.
OnlyAQuorumDeposes ==
    \A r \in Replica : \A view \in 0 .. memory[r].state.viewNumber - 1 :
        Cardinality(timedOut[view]) >= QuorumSize

=============================================================================
