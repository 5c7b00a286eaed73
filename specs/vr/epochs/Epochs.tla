------------------------------- MODULE Epochs -------------------------------
(***************************************************************************)
(* Changes of members, and reads that take no entry.                       *)
(*                                                                         *)
(* Each epoch is one run of Viewstamped Replication among fixed members.   *)
(* It ends at the first change that it commits.  What follows that in its  *)
(* log is void, and the next epoch starts from the value there.            *)
(*                                                                         *)
(* Network.tla has the messages within an epoch.  Here a whole exchange is *)
(* one step, and all other messages are lost.  The store is one register.  *)
(***************************************************************************)
EXTENDS Integers, Sequences, FiniteSets

CONSTANTS
    ReplicasNumber,     \* that may ever exist; the first three begin the cluster
    Changes,            \* each is [leaves |-> a set of replicas, adds |-> a Boolean]
    MaxWrites, MaxChanges, MaxElections, MaxRestarts

VARIABLES
    node,               \* what each replica holds
    floor,              \* a leader's log when it took over or restarted
    used,               \* of the bounds; `writes' also names the next value
    latest              \* history: the last value that was committed

vars == <<node, floor, used, latest>>

Replica == 0 .. ReplicasNumber - 1

ViewBlock == [type : {"ViewBlock"}, view : Nat]
Write == [type : {"Write"}, value : Nat]
Change == [type : {"Change"}, members : Seq(Replica), nextId : Nat]
Entry == ViewBlock \cup Write \cup Change

\* A replica that waits to join has no members.  Log and commit count from the epoch's start.
Node ==
    [epoch : Nat, members : Seq(Replica), nextId : Nat, base : Nat,
     view : Nat, log : Seq(Entry), commit : Nat]

Used == [writes : Nat, changes : Nat, elections : Nat, restarts : Nat]

TypeOK == node \in [Replica -> Node] /\ floor \in [Replica -> Nat] /\ used \in Used /\ latest \in Nat

-----------------------------------------------------------------------------
Max(a, b) == IF a > b THEN a ELSE b

Start(epoch, members, nextId, base) ==
    [epoch |-> epoch, members |-> members, nextId |-> nextId, base |-> base, view |-> 0, log |-> <<>>, commit |-> 0]

Members(r) == {node[r].members[i] : i \in DOMAIN node[r].members}
IsRemoved(r) == Members(r) # {} /\ r \notin Members(r)
QuorumSize(r) == Len(node[r].members) \div 2 + 1
Quorums(r) == {q \in SUBSET Members(r) : r \in q /\ Cardinality(q) = QuorumSize(r)}
LeaderOf(r, view) == node[r].members[(view % Len(node[r].members)) + 1]

\* Views and values both rise along a log.
Greatest(numbers) == CHOOSE n \in numbers : \A m \in numbers : m <= n
LastView(log) == Greatest({0} \cup {log[i].view : i \in {j \in DOMAIN log : log[j].type = "ViewBlock"}})
ValueAt(n, position) ==
    Greatest({n.base} \cup {n.log[i].value : i \in {j \in 1 .. position : n.log[j].type = "Write"}})

IsWorking(r) == r \in Members(r) /\ LastView(node[r].log) = node[r].view
Leads(r) == IsWorking(r) /\ LeaderOf(r, node[r].view) = r
AreTogether(a, b) == b \in Members(b) /\ node[a].epoch = node[b].epoch
ShareView(a, b) == AreTogether(a, b) /\ node[a].view = node[b].view

Init ==
    /\ node = [r \in Replica |-> IF r < 3 THEN Start(0, <<0, 1, 2>>, 3, 0) ELSE Start(0, <<>>, 0, 0)]
    /\ floor = [r \in Replica |-> 0]
    /\ used = [writes |-> 0, changes |-> 0, elections |-> 0, restarts |-> 0]
    /\ latest = 0

-----------------------------------------------------------------------------
(* Requests *)

Put(r) ==
    /\ Leads(r)
    /\ node' = [node EXCEPT ![r].log = Append(@, [type |-> "Write", value |-> used.writes + 1])]
    /\ used' = [used EXCEPT !.writes = @ + 1]
    /\ UNCHANGED <<floor, latest>>

\* A leader that stays also leads the next epoch.  An added replica has a new id.
Propose(r, leaves, adds) ==
    LET n == node[r]
        others == SelectSeq(n.members, LAMBDA m : m # r /\ m \notin leaves)
        members == (IF r \in leaves THEN <<>> ELSE <<r>>) \o others \o (IF adds THEN <<n.nextId>> ELSE <<>>)
        nextId == IF adds THEN n.nextId + 1 ELSE n.nextId
    IN  /\ Leads(r) /\ used.changes < MaxChanges
        /\ leaves \subseteq Members(r) /\ nextId <= ReplicasNumber /\ Len(members) >= 2
        /\ node' = [node EXCEPT ![r].log = Append(@, [type |-> "Change", members |-> members, nextId |-> nextId])]
        /\ used' = [used EXCEPT !.changes = @ + 1]
        /\ UNCHANGED <<floor, latest>>

\* A replica that has lost its disk has forgotten its promises, so its id is refused.
ProposeUsedId(r) == Leads(r) /\ UNCHANGED vars

NoAnswer == -1

\* A read at r, while only those in `reachable' can talk.
Answer(r, reachable) ==
    LET l == LeaderOf(r, node[r].view)
        confirmers == {m \in reachable \cap Members(r) : AreTogether(r, m) /\ node[m].view <= node[r].view}
    IN  IF /\ IsWorking(r) /\ l \in reachable /\ ShareView(r, l) /\ Leads(l)
           /\ Cardinality(confirmers) >= QuorumSize(r)
           /\ floor[l] <= node[l].commit /\ node[l].commit <= node[r].commit
        THEN ValueAt(node[r], node[r].commit) ELSE NoAnswer

Get(r, reachable, answer) == answer = Answer(r, reachable) /\ UNCHANGED vars

-----------------------------------------------------------------------------
(* Within an epoch *)

Replicate(l, b) ==
    /\ Leads(l) /\ b # l /\ AreTogether(l, b) /\ node[b].view <= node[l].view
    /\ node' = [node EXCEPT ![b].view = node[l].view, ![b].log = node[l].log, ![b].commit = Max(@, node[l].commit)]
    /\ node' # node
    /\ floor' = [floor EXCEPT ![b] = 0]
    /\ UNCHANGED <<used, latest>>

\* Only the leader learns of the commit, and so only it leaves the epoch.
Commit(l, quorum) ==
    LET n == node[l]
        changes == {i \in DOMAIN n.log : n.log[i].type = "Change"}
        end == IF changes = {} THEN Len(n.log) ELSE CHOOSE i \in changes : \A j \in changes : i <= j
        after == IF changes = {} THEN [n EXCEPT !.commit = end]
                 ELSE Start(n.epoch + 1, n.log[end].members, n.log[end].nextId, ValueAt(n, end))
    IN  /\ Leads(l) /\ n.commit < Len(n.log)
        /\ \A b \in quorum : ShareView(l, b) /\ node[b].log = n.log
        /\ node' = [r \in Replica |-> IF r = l THEN after
                                      ELSE IF r \in quorum THEN [node[r] EXCEPT !.commit = Max(@, n.commit)]
                                      ELSE node[r]]
        /\ floor' = [floor EXCEPT ![l] = IF changes = {} THEN @ ELSE 0]
        /\ latest' = Max(latest, ValueAt(n, end))
        /\ UNCHANGED used

Outranks(a, b) == LastView(a) > LastView(b) \/ (LastView(a) = LastView(b) /\ Len(a) > Len(b))

Elect(l, quorum) ==
    LET view == node[l].view + 1
        logs == {node[r].log : r \in quorum}
        log == Append(CHOOSE a \in logs : \A b \in logs : ~Outranks(b, a), [type |-> "ViewBlock", view |-> view])
    IN  /\ used.elections < MaxElections /\ LeaderOf(l, view) = l
        /\ \A r \in quorum : ShareView(l, r)
        /\ node' = [r \in Replica |-> IF r \notin quorum THEN node[r]
                                      ELSE [node[r] EXCEPT !.view = view, !.log = IF r = l THEN log ELSE @]]
        /\ floor' = [r \in Replica |-> IF r = l THEN Len(log) ELSE IF r \in quorum THEN 0 ELSE floor[r]]
        /\ used' = [used EXCEPT !.elections = @ + 1]
        /\ UNCHANGED latest

\* The commit number is not synced, so a restart may forget it.
Restart(r) ==
    /\ used.restarts < MaxRestarts /\ node[r].commit > 0
    /\ node' = [node EXCEPT ![r].commit = 0]
    /\ floor' = [floor EXCEPT ![r] = IF Leads(r) THEN Len(node[r].log) ELSE 0]
    /\ used' = [used EXCEPT !.restarts = @ + 1]
    /\ UNCHANGED latest

-----------------------------------------------------------------------------
(* Between epochs *)

\* A replica takes no part in an epoch before it holds the state that it starts from.
CatchUp(r, source) ==
    LET s == node[source]
    IN  /\ s.epoch > node[r].epoch /\ ~IsRemoved(r)
        /\ r \in Members(source) \/ source \in Members(r)
        /\ node' = [node EXCEPT ![r] = Start(s.epoch, s.members, s.nextId, s.base)]
        /\ floor' = [floor EXCEPT ![r] = 0]
        /\ UNCHANGED <<used, latest>>

\* Whatever a replica that has missed a change sends, it moves nobody in a later epoch.
Disturb(r) ==
    /\ Leads(r) /\ \E m \in Members(r) : node[m].epoch > node[r].epoch
    /\ UNCHANGED vars

\* A removed replica may be the only one that holds the new epoch's state.
AskToStop(r, may) ==
    /\ IsRemoved(r)
    /\ may = \/ Cardinality({m \in Members(r) : node[m].epoch >= node[r].epoch}) >= QuorumSize(r)
             \/ \E m \in Members(r) : node[m].epoch > node[r].epoch
    /\ UNCHANGED vars

Next ==
    \E r \in Replica :
        \/ Put(r) \/ ProposeUsedId(r) \/ Restart(r) \/ Disturb(r)
        \/ \E c \in Changes : Propose(r, c.leaves, c.adds)
        \/ \E other \in Replica : Replicate(r, other) \/ CatchUp(r, other)
        \/ \E quorum \in Quorums(r) : Commit(r, quorum) \/ Elect(r, quorum)
        \/ \E reachable \in {Replica} \cup (IF Leads(r) THEN {{r}} ELSE {}) :
            \E answer \in -1 .. MaxWrites : Get(r, reachable, answer)
        \/ \E may \in BOOLEAN : AskToStop(r, may)

Spec == Init /\ [][Next]_vars

FewWrites == used.writes <= MaxWrites

-----------------------------------------------------------------------------
\* However many leaders propose changes, each epoch has one set of members and one start.
EpochsAgree ==
    \A a, b \in Replica : Members(a) # {} /\ Members(b) # {} /\ node[a].epoch = node[b].epoch =>
        /\ node[a].members = node[b].members /\ node[a].base = node[b].base
        /\ node[a].commit <= node[b].commit =>
            SubSeq(node[a].log, 1, node[a].commit) = SubSeq(node[b].log, 1, node[a].commit)

\* So no write is lost, and no read is stale.
ReadsAreFresh == \A r \in Replica : Answer(r, Replica) \in {NoAnswer, latest}

-----------------------------------------------------------------------------
(* Values for Changes *)

Replacements == [leaves : {{0}, {2}}, adds : {TRUE}]
AnyChange == [leaves : {{r} : r \in Replica}, adds : BOOLEAN] \cup [leaves : {{}}, adds : {TRUE}]

=============================================================================
