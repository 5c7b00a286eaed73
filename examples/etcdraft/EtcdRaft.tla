------------------------------ MODULE EtcdRaft ------------------------------
(***************************************************************************)
(* Elections and log replication as go.etcd.io/raft/v3 does them, down to  *)
(* each message and to the leader's flow control.  One step is one call of *)
(* the library and all the writing, sending and applying that it asks for. *)
(*                                                                         *)
(* Messages are lost and reordered, but not repeated.  Left out: prevote,  *)
(* CheckQuorum, snapshots, membership changes, reads, leadership transfer, *)
(* forwarded proposals and limits on size.                                 *)
(***************************************************************************)
EXTENDS Integers, Sequences, FiniteSets

CONSTANTS
    Nodes,          \* how many
    MaxTerm,
    Rivals,         \* node t may stand in term t, and the first so many nodes in any term
    MaxCommands,    \* bound on the clients' commands in all logs
    MaxInFlight,    \* bound on the network
    Heartbeats,     \* whether leaders send them
    None            \* a model value

ASSUME Nodes >= 2

VARIABLES node, network

-----------------------------------------------------------------------------
(* Types *)

Node == 1 .. Nodes
Nobody == 0
Role == {"Follower", "Candidate", "Leader"}

\* A command is named after the node that proposed it.  A new leader's entry has none.
Entry == [term : Nat, command : Node \cup {Nobody}]

\* What a leader knows of a follower.  It probes, one message at a time, until their logs meet.
Progress == [match : Nat, next : Nat, probing : BOOLEAN, paused : BOOLEAN, sentCommit : Nat]

NodeState ==
    [role : Role,
     term : Nat,
     vote : Node \cup {Nobody},
     leader : Node \cup {Nobody},
     log : Seq(Entry),
     commit : Nat,
     applied : Seq(Entry),
     granted : SUBSET Node,         \* a candidate's
     refused : SUBSET Node,         \* a candidate's
     progress : [Node -> Progress \cup {None}]]     \* a leader's, for the others

Type == {"Vote", "VoteResp", "App", "AppResp", "Heartbeat", "HeartbeatResp"}

\* The library's one record for all types.  A field that a type does not use is zero.
Message ==
    [type : Type, from : Node, to : Node, term : Nat, index : Nat, logTerm : Nat,
     entries : Seq(Entry), commit : Nat, reject : BOOLEAN, hint : Nat]

TypeOK == node \in [Node -> NodeState] /\ network \subseteq Message

Blank ==
    [role |-> "Follower", term |-> 0, vote |-> Nobody, leader |-> Nobody, log |-> <<>>, commit |-> 0,
     applied |-> <<>>, granted |-> {}, refused |-> {}, progress |-> [p \in Node |-> None]]

Init == node = [n \in Node |-> Blank] /\ network = {}

-----------------------------------------------------------------------------
(* Logs *)

Min(a, b) == IF a < b THEN a ELSE b
Max(a, b) == IF a > b THEN a ELSE b
Largest(set) == CHOOSE x \in set : \A y \in set : y <= x
IsQuorum(nodes) == 2 * Cardinality(nodes) > Nodes

TermAt(log, i) == IF i = 0 THEN 0 ELSE log[i].term
LastTerm(log) == TermAt(log, Len(log))

\* The last index up to limit at which the log can match one that has the given term there.
LastCandidate(log, limit, term) == Largest({i \in 0 .. Min(limit, Len(log)) : TermAt(log, i) <= term})

\* A tail is cut only if it conflicts with the entries.
Merge(log, prev, entries) ==
    IF \A i \in DOMAIN entries : prev + i <= Len(log) /\ log[prev + i].term = entries[i].term
    THEN log
    ELSE SubSeq(log, 1, prev) \o entries

-----------------------------------------------------------------------------
(* Handlers.  Each takes the state s of node n, and gives an outcome: its  *)
(* new state and the messages that it sends.                               *)

Outcome(s, out) == [state |-> s, out |-> out]
Quiet(s) == Outcome(s, {})

Msg(type, n, s, to) ==
    [type |-> type, from |-> n, to |-> to, term |-> s.term, index |-> 0, logTerm |-> 0,
     entries |-> <<>>, commit |-> 0, reject |-> FALSE, hint |-> 0]

Follow(s, term, leader) ==
    [Blank EXCEPT !.term = term, !.vote = IF term = s.term THEN s.vote ELSE Nobody, !.leader = leader,
                  !.log = s.log, !.commit = s.commit]

\* Sends each of the peers that is not paused all that it has not been sent, even if that is nothing.
Replicate(n, s, peers) ==
    LET open == {p \in peers : ~s.progress[p].paused}
        App(p) == LET prev == s.progress[p].next - 1 IN
                  [Msg("App", n, s, p) EXCEPT !.index = prev, !.logTerm = TermAt(s.log, prev), !.commit = s.commit,
                                              !.entries = SubSeq(s.log, prev + 1, Len(s.log))]
        Sent(pr) == IF pr.probing THEN [pr EXCEPT !.sentCommit = s.commit, !.paused = pr.next <= Len(s.log)]
                    ELSE [pr EXCEPT !.sentCommit = s.commit, !.next = Len(s.log) + 1]
    IN  Outcome([s EXCEPT !.progress = [p \in Node |-> IF p \in open THEN Sent(@[p]) ELSE @[p]]],
                {App(p) : p \in open})

AppendEntry(n, s, command) ==
    Replicate(n, [s EXCEPT !.log = Append(@, [term |-> s.term, command |-> command])], Node \ {n})

Lead(n, s) ==
    LET start == [match |-> 0, next |-> Len(s.log) + 1, probing |-> TRUE, paused |-> FALSE, sentCommit |-> 0]
        progress == [p \in Node |-> IF p = n THEN None ELSE start]
    IN  AppendEntry(n, [Follow(s, s.term, n) EXCEPT !.role = "Leader", !.progress = progress], Nobody)

OnVote(n, s, m) ==
    LET free == s.vote = m.from \/ (s.vote = Nobody /\ s.leader = Nobody)
        upToDate == m.logTerm > LastTerm(s.log) \/ (m.logTerm = LastTerm(s.log) /\ m.index >= Len(s.log))
        reply == Msg("VoteResp", n, s, m.from)
    IN  IF free /\ upToDate THEN Outcome([s EXCEPT !.vote = m.from], {reply})
        ELSE Outcome(s, {[reply EXCEPT !.reject = TRUE]})

OnVoteResp(n, s, m) ==
    LET counted == IF m.reject THEN [s EXCEPT !.refused = @ \cup {m.from}] ELSE [s EXCEPT !.granted = @ \cup {m.from}]
    IN  IF s.role # "Candidate" THEN Quiet(s)
        ELSE IF IsQuorum(counted.granted) THEN Lead(n, s)
        ELSE IF ~IsQuorum(Node \ counted.refused) THEN Quiet(Follow(s, s.term, Nobody))
        ELSE Quiet(counted)

OnApp(n, s, m) ==
    LET reply == Msg("AppResp", n, s, m.from)
        last == m.index + Len(m.entries)
        hint == LastCandidate(s.log, m.index, m.logTerm)
    IN  IF m.index < s.commit THEN Outcome(s, {[reply EXCEPT !.index = s.commit]})
        ELSE IF m.index <= Len(s.log) /\ TermAt(s.log, m.index) = m.logTerm
        THEN Outcome([s EXCEPT !.log = Merge(@, m.index, m.entries), !.commit = Max(@, Min(m.commit, last))],
                     {[reply EXCEPT !.index = last]})
        ELSE Outcome(s, {[reply EXCEPT !.index = m.index, !.reject = TRUE, !.hint = hint, !.logTerm = TermAt(s.log, hint)]})

OnRejected(n, s, m) ==
    LET pr == s.progress[m.from]
        hint == IF m.logTerm > 0 THEN LastCandidate(s.log, m.hint, m.logTerm) ELSE m.hint
        next == IF pr.probing THEN Max(Min(m.index, hint + 1), pr.match + 1) ELSE pr.match + 1
        stale == IF pr.probing THEN m.index # pr.next - 1 ELSE m.index <= pr.match
        probe == [pr EXCEPT !.next = next, !.probing = TRUE, !.paused = FALSE]
    IN  IF stale THEN Quiet(s) ELSE Replicate(n, [s EXCEPT !.progress[m.from] = probe], {m.from})

\* Only an entry of the leader's own term is committed by counting.
Committable(n, s) ==
    Largest({s.commit} \cup {i \in DOMAIN s.log :
        s.log[i].term = s.term /\ IsQuorum({n} \cup {p \in Node \ {n} : s.progress[p].match >= i})})

OnAccepted(n, s, m) ==
    LET old == s.progress[m.from]
        pr == [old EXCEPT !.match = m.index, !.probing = FALSE, !.paused = FALSE,
                          !.next = IF old.probing THEN m.index + 1 ELSE Max(@, m.index + 1)]
        acked == [s EXCEPT !.progress[m.from] = pr]
        commit == Committable(n, acked)
        behind == pr.next <= Len(s.log) \/ pr.sentCommit < Min(s.commit, pr.next - 1)
    IN  IF m.index < old.match \/ (m.index = old.match /\ ~old.probing) THEN Quiet(s)
        ELSE IF commit > s.commit THEN Replicate(n, [acked EXCEPT !.commit = commit], Node \ {n})
        ELSE Replicate(n, acked, IF behind THEN {m.from} ELSE {})

OnHeartbeat(n, s, m) == Outcome([s EXCEPT !.commit = Max(@, m.commit)], {Msg("HeartbeatResp", n, s, m.from)})

OnHeartbeatResp(n, s, m) ==
    LET pr == s.progress[m.from] IN
    Replicate(n, [s EXCEPT !.progress[m.from].paused = FALSE], IF pr.probing \/ pr.match < Len(s.log) THEN {m.from} ELSE {})

Handle(n, before, m) ==
    LET s == IF m.type \in {"App", "Heartbeat"} THEN Follow(before, m.term, m.from)
             ELSE IF m.term > before.term THEN Follow(before, m.term, Nobody)
             ELSE before
    IN  IF m.term < before.term THEN Quiet(before)
        ELSE IF m.type = "Vote" THEN OnVote(n, s, m)
        ELSE IF m.type = "VoteResp" THEN OnVoteResp(n, s, m)
        ELSE IF m.type = "App" THEN OnApp(n, s, m)
        ELSE IF m.type = "Heartbeat" THEN OnHeartbeat(n, s, m)
        ELSE IF s.role # "Leader" THEN Quiet(s)
        ELSE IF m.type = "HeartbeatResp" THEN OnHeartbeatResp(n, s, m)
        ELSE IF m.reject THEN OnRejected(n, s, m)
        ELSE OnAccepted(n, s, m)

-----------------------------------------------------------------------------
(* Actions *)

Finish(n, outcome, received) ==
    LET s == outcome.state IN
    /\ node' = [node EXCEPT ![n] = [s EXCEPT !.applied = SubSeq(s.log, 1, s.commit)]]
    /\ network' = (network \ received) \cup outcome.out

Campaign(n) ==
    /\ node[n].role # "Leader"
    /\ node[n].term < MaxTerm
    /\ n <= Rivals \/ node[n].term + 1 = n
    /\ LET s == [Follow(node[n], node[n].term + 1, Nobody) EXCEPT !.role = "Candidate", !.vote = n, !.granted = {n}]
           Vote(p) == [Msg("Vote", n, s, p) EXCEPT !.index = Len(s.log), !.logTerm = LastTerm(s.log)]
       IN  Finish(n, Outcome(s, {Vote(p) : p \in Node \ {n}}), {})

Propose(n) ==
    /\ node[n].role = "Leader"
    /\ Finish(n, AppendEntry(n, node[n], n), {})

Heartbeat(n) ==
    /\ Heartbeats
    /\ node[n].role = "Leader"
    /\ LET s == node[n]
           Known(p) == Min(s.progress[p].match, s.commit)
           progress == [p \in Node |-> IF p = n THEN None ELSE [s.progress[p] EXCEPT !.sentCommit = Known(p)]]
       IN  Finish(n, Outcome([s EXCEPT !.progress = progress],
                             {[Msg("Heartbeat", n, s, p) EXCEPT !.commit = Known(p)] : p \in Node \ {n}}), {})

Deliver(m) == m \in network /\ Finish(m.to, Handle(m.to, node[m.to], m), {m})

Lose(m) == network' = network \ {m} /\ UNCHANGED node

\* The term, the vote, the log and the commit index are durable.
Restart(n) == n \in Node /\ Finish(n, Quiet(Follow(node[n], node[n].term, Nobody)), {})

Next ==
    \/ \E n \in Node : Campaign(n) \/ Propose(n) \/ Heartbeat(n) \/ Restart(n)
    \/ \E m \in network : Deliver(m) \/ Lose(m)

Commands == UNION {{<<i, node[n].log[i]>> : i \in {i \in DOMAIN node[n].log : node[n].log[i].command # Nobody}} : n \in Node}
Bounded == Cardinality(network) <= MaxInFlight /\ Cardinality(Commands) <= MaxCommands

-----------------------------------------------------------------------------
(* Properties *)

IsPrefix(a, b) == Len(a) <= Len(b) /\ SubSeq(b, 1, Len(a)) = a

OneLeaderPerTerm ==
    \A m, n \in Node : node[m].role = "Leader" /\ node[n].role = "Leader" /\ node[m].term = node[n].term => m = n

LeaderHasCommitted ==
    \A m, n \in Node : node[m].role = "Leader" /\ node[m].term >= node[n].term => IsPrefix(node[n].applied, node[m].log)

AppliedAgree == \A m, n \in Node : IsPrefix(node[m].applied, node[n].applied) \/ IsPrefix(node[n].applied, node[m].applied)
=============================================================================
