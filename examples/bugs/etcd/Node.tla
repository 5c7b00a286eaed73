-------------------------------- MODULE Node --------------------------------
(***************************************************************************)
(* One node of Raft, as Figure 2 of the paper has it, with the prevote and *)
(* the reads of Ongaro's thesis (sections 9.6 and 6.4).  A step is one     *)
(* call of the library, and all the storing and sending that it asks for.  *)
(* The spec does not say when a leader sends which entries, only that they *)
(* reach a follower that answers.  Left out: snapshots, changes of         *)
(* members, reads by lease, and transfers of leadership.                   *)
(***************************************************************************)
EXTENDS RaftLog

CONSTANTS
    PreVotes, CheckQuorums,     \* the values of these options
    Contexts,       \* the names that clients give their reads
    MaxRounds,
    Impatient       \* whether a client may repeat a read that is still waiting

ASSUME PreVotes \subseteq BOOLEAN /\ CheckQuorums \subseteq BOOLEAN /\ Contexts \subseteq Nat \ {0}

VARIABLES
    preVote, checkQuorum, role, term, vote, leader, log, commit,
    heard,      \* whether a follower's timer has just been reset
    tally,      \* a candidate's
    match,      \* a leader's
    rounds,     \* a leader's rounds of heartbeats in this term, each with the context of its read, or 0
    reads,      \* the reads that wait for a quorum to acknowledge their round, or a later one
    acked,      \* the last round that each peer has acknowledged
    early,      \* the reads that wait for the node to commit an entry as leader
    out         \* the result: what the node sends, but for appends, and the reads that it answers

Role == {"Follower", "PreCandidate", "Candidate", "Leader"}
Read == [from : 1 .. Nodes, context : Nat]

Canvass == [pre : BOOLEAN, to : Peer, term : Nat, last : Nat, lastTerm : Nat]
Verdict == [pre : BOOLEAN, to : Peer, term : Nat, granted : BOOLEAN]
Type == {"AppResp", "Heartbeat", "HeartbeatResp", "VoteResp", "Prop", "ReadIndex"}
Notice == [type : Type, to : Peer, term : Nat, value : Nat]     \* the value is an index or a context
Rejection == [to : Peer, term : Nat, prev : Nat, hint : Nat, hintTerm : Nat]
Answer == [to : 1 .. Nodes, context : Nat, index : Nat]
Dropped == [dropped : {TRUE}]
Output == Canvass \cup Verdict \cup Notice \cup Rejection \cup Answer \cup Dropped

TypeOK ==
    /\ preVote \in BOOLEAN /\ checkQuorum \in BOOLEAN
    /\ role \in Role /\ term \in Nat /\ vote \in 0 .. Nodes /\ leader \in 0 .. Nodes
    /\ log \in Seq(Nat) /\ commit \in 0 .. Len(log) /\ heard \in BOOLEAN
    /\ tally \in [Peer -> {"?", "yes", "no"}] /\ match \in [Peer -> Nat]
    /\ rounds \in Seq(Nat) /\ acked \in [Peer -> Nat] /\ early \in Seq(Read)
    /\ reads \subseteq [read : Read, round : Nat, index : Nat]
    /\ out \subseteq Output

Applied == SubSeq(log, 1, commit)
Unconfirmed == Cardinality(reads)

Init ==
    /\ preVote \in PreVotes /\ checkQuorum \in CheckQuorums
    /\ role = "Follower" /\ term = 0 /\ vote = Nobody /\ leader = Nobody /\ log = <<>> /\ commit = 0 /\ heard = FALSE
    /\ tally = [p \in Peer |-> "?"] /\ match = [p \in Peer |-> 0]
    /\ rounds = <<>> /\ reads = {} /\ acked = [p \in Peer |-> 0] /\ early = <<>> /\ out = {}

Become(r, t, v, l) ==
    /\ role' = r /\ term' = t /\ vote' = v /\ leader' = l
    /\ tally' = [p \in Peer |-> "?"] /\ match' = [p \in Peer |-> 0]
    /\ rounds' = <<>> /\ reads' = {} /\ acked' = [p \in Peer |-> 0]

VoteIn(t) == IF t = term THEN vote ELSE Nobody
Follow(t, l) == Become("Follower", t, VoteIn(t), l)
standing == <<role, term, vote, leader, tally>>
reading == <<rounds, reads, acked>>
Stay == UNCHANGED <<standing, match, reading>>

-----------------------------------------------------------------------------
(* Elections *)

Stand(r) ==
    LET pre == r = "PreCandidate" IN
    /\ IF pre THEN Become(r, term, vote, Nobody) ELSE Become(r, term + 1, Self, Nobody)
    /\ out' = [pre : {pre}, to : Peer, term : {term + 1},
               last : {Len(log)}, lastTerm : {LastTerm(log)}]

Timeout ==
    /\ role # "Leader"
    /\ Stand(IF preVote THEN "PreCandidate" ELSE "Candidate")
    /\ heard' = FALSE /\ UNCHANGED <<log, commit, early>>

\* One tick less than the shortest timeout passes.
Pause == heard /\ heard' = FALSE /\ out' = {} /\ Stay /\ UNCHANGED <<log, commit, early>>

Restart == Follow(term, Nobody) /\ heard' = FALSE /\ early' = <<>> /\ out' = {} /\ UNCHANGED <<log, commit>>

\* With CheckQuorum, a node that has a leader does not let a candidate disturb it.
Ignores(b) == checkQuorum /\ leader # Nobody /\ b.term > term
Grants(b) == UpToDate(b, log) /\ (b.term > term \/ (b.term = term /\ (vote = b.from \/ {vote, leader} = {Nobody})))
Decide(b, pre) == {[pre |-> pre, to |-> b.from, term |-> IF Grants(b) THEN b.term ELSE term', granted |-> Grants(b)]}

RequestVote(ballot) ==
    /\ UNCHANGED <<log, commit, early>>
    /\ IF ballot.term < term \/ Ignores(ballot) THEN Stay /\ out' = {} /\ UNCHANGED heard
       ELSE /\ vote' = IF Grants(ballot) THEN ballot.from ELSE VoteIn(ballot.term)
            /\ IF ballot.term > term THEN Become("Follower", ballot.term, vote', Nobody)
               ELSE UNCHANGED <<role, term, leader, tally, match, reading>>
            /\ heard' = (role' = "Follower" /\ (Grants(ballot) \/ heard))
            /\ out' = Decide(ballot, FALSE)

RequestPreVote(ballot) ==
    /\ preVote
    /\ Stay /\ UNCHANGED <<log, commit, heard, early>>
    /\ out' = IF Ignores(ballot) THEN {} ELSE Decide(ballot, TRUE)

\* A reply counts only once, and only in the kind of election that it is for.
VoteReply(p, pre, grants) ==
    LET votes == [tally EXCEPT ![p] = IF @ # "?" THEN @ ELSE IF grants THEN "yes" ELSE "no"]
    IN  /\ role # "Follower" /\ (pre => preVote) /\ (pre \/ term > 0)
        /\ IF role # (IF pre THEN "PreCandidate" ELSE "Candidate") THEN Stay /\ out' = {}
           ELSE IF ~IsQuorum({q \in Peer : votes[q] # "no"}) THEN Follow(term, Nobody) /\ out' = {}
           ELSE IF ~IsQuorum({q \in Peer : votes[q] = "yes"})
           THEN tally' = votes /\ out' = {} /\ UNCHANGED <<role, term, vote, leader, match, reading>>
           ELSE IF pre THEN Stand("Candidate")
           ELSE Become("Leader", term, Self, Self) /\ out' = {}
        /\ log' = IF role' = "Leader" /\ role # "Leader" THEN Append(log, term) ELSE log
        /\ UNCHANGED <<commit, heard, early>>

\* A reply from a later term ends whatever the node was doing, and one from an earlier term does nothing.
StrayReply(type, t) ==
    /\ type \in {"VoteResp", "AppResp", "HeartbeatResp"} /\ t # term /\ role # "Follower"
    /\ IF t > term THEN Follow(t, Nobody) ELSE Stay
    /\ out' = {} /\ UNCHANGED <<log, commit, heard, early>>

-----------------------------------------------------------------------------
(* A follower *)

Tell(type, t, value) == {[type |-> type, to |-> LeaderOf(t), term |-> term', value |-> value]}

\* With either option, a leader of an earlier term would not otherwise learn of this one.
Heed(t, response) ==
    /\ ~(t = term /\ role = "Leader")
    /\ IF t < term THEN Stay /\ UNCHANGED heard /\ out' = IF preVote \/ checkQuorum THEN Tell("AppResp", t, 0) ELSE {}
       ELSE Follow(t, LeaderOf(t)) /\ heard' = TRUE /\ out' = response

\* A request that begins among the committed entries only gets their number.  A hint is the last index that could match.
AppendEntries(request) ==
    LET ok == request.term >= term /\ request.prev >= commit /\ Matches(log, request.prev, request.prevTerm)
        last == request.prev + Len(request.entries)
        hint == Largest({i \in 0 .. Min(request.prev, Len(log)) : TermAt(log, i) <= request.prevTerm})
        rejection == [to |-> LeaderOf(request.term), term |-> request.term,
                      prev |-> request.prev, hint |-> hint, hintTerm |-> TermAt(log, hint)]
    IN  /\ Heed(request.term, IF ok THEN Tell("AppResp", request.term, last)
                        ELSE IF request.prev < commit THEN Tell("AppResp", request.term, commit)
                        ELSE {rejection})
        /\ log' = IF ok THEN Merge(log, request.prev, request.entries) ELSE log
        /\ commit' = IF ok THEN Max(commit, Min(request.commit, last)) ELSE commit
        /\ UNCHANGED early

\* The response carries the heartbeat's context back.
Heartbeat(t, index, context) ==
    /\ TermAt(log, index) <= t
    /\ Heed(t, Tell("HeartbeatResp", t, context))
    /\ commit' = IF t < term THEN commit ELSE Max(commit, index)
    /\ UNCHANGED <<log, early>>

ReadReply(context, index) ==
    /\ leader \in Peer
    /\ out' = {[to |-> Self, context |-> context, index |-> index]}
    /\ Stay /\ UNCHANGED <<log, commit, heard, early>>

-----------------------------------------------------------------------------
(* A leader, and the clients' calls, which a follower passes on to it *)

Pass(type, context) == {[type |-> type, to |-> leader, term |-> 0, value |-> context]}

Propose ==
    /\ log' = IF role = "Leader" THEN Append(log, term) ELSE log
    /\ out' = IF role = "Leader" THEN {} ELSE IF leader = Nobody THEN Dropped ELSE Pass("Prop", 0)
    /\ Stay /\ UNCHANGED <<commit, heard, early>>

\* A heartbeat commits no more than its follower is known to have.
Heartbeats == {[type |-> "Heartbeat", to |-> p, term |-> term, value |-> Min(match'[p], commit')] : p \in Peer}

Tick ==
    /\ role = "Leader"
    /\ UNCHANGED <<standing, log, commit, heard, match, reads, acked, early>>
    /\ rounds' = Append(rounds, 0) /\ out' = Heartbeats

\* For two timeouts a leader hears only from these peers, and the heartbeats of that time confirm no read.
HearOnly(peers) ==
    /\ role = "Leader"
    /\ IF checkQuorum /\ ~IsQuorum(peers) THEN Follow(term, Nobody) ELSE Stay
    /\ out' = {} /\ UNCHANGED <<log, commit, heard, early>>

\* Once the leader has committed an entry of its term, each new read notes the commit index and starts a round.
Begin(new) ==
    IF new = <<>> \/ TermAt(log, commit') # term THEN early' = new /\ out' = {} /\ UNCHANGED reading
    ELSE /\ reads' = reads \cup {[read |-> new[i], round |-> Len(rounds) + i, index |-> commit'] : i \in DOMAIN new}
         /\ rounds' = rounds \o [i \in DOMAIN new |-> new[i].context]
         /\ early' = <<>> /\ out' = Heartbeats /\ UNCHANGED acked

ReadIndex(from, context) ==
    /\ Impatient \/ \A read \in {r.read : r \in reads} \cup {early[i] : i \in DOMAIN early} : read.context # context
    /\ UNCHANGED <<standing, log, commit, heard, match>>
    /\ IF role = "Leader" THEN Begin(Append(early, [from |-> from, context |-> context]))
       ELSE /\ from = Self /\ UNCHANGED <<reading, early>>
            /\ out' = IF leader = Nobody THEN {} ELSE Pass("ReadIndex", context)

\* A read is answered once a quorum has acknowledged heartbeats that were sent after it came.
HeartbeatReply(p, round) ==
    LET done == {r \in reads : IsQuorum({q \in Peer : acked'[q] >= r.round})} IN
    /\ acked' = [acked EXCEPT ![p] = Max(@, round)]
    /\ reads' = reads \ done
    /\ out' = {[to |-> r.read.from, context |-> r.read.context, index |-> r.index] : r \in done}
    /\ UNCHANGED <<standing, log, commit, heard, match, rounds, early>>

Stored(p, index) ==
    /\ match' = [match EXCEPT ![p] = Max(@, index)]
    /\ commit' = Committed(log, commit, term, match')
    /\ Begin(early) /\ UNCHANGED <<standing, log, heard>>

AppendReply(p, index) == role = "Leader" /\ Stored(p, index)

\* A peer that has the leader's first so many entries, and has lost all else that was sent, answers until nothing comes.
CatchUp(p, has) == role = "Leader" /\ has >= match[p] /\ Stored(p, Len(log))

-----------------------------------------------------------------------------
Step ==
    \/ Timeout \/ Pause \/ Restart \/ Propose \/ Tick
    \/ \E peers \in SUBSET Peer : HearOnly(peers)
    \/ \E b \in Ballots(log, term) : RequestVote(b) \/ RequestPreVote(b)
    \/ \E p \in Peer, pre, grants \in BOOLEAN : VoteReply(p, pre, grants)
    \/ \E type \in Type, t \in TermsNear(term) : StrayReply(type, t)
    \/ \E r \in Requests(log, commit, term) : AppendEntries(r)
    \/ \E t \in TermsNear(term), index \in 0 .. Len(log), context \in {0} \cup Contexts : Heartbeat(t, index, context)
    \/ \E context \in Contexts : ReadReply(context, Len(log) + 1) \/ \E from \in {Self, 2} : ReadIndex(from, context)
    \/ \E p \in Peer, round \in DOMAIN rounds : HeartbeatReply(p, round)
    \/ \E p \in Peer, index \in 0 .. Len(log) : AppendReply(p, index) \/ CatchUp(p, index)

Next == Step /\ UNCHANGED <<preVote, checkQuorum>>

Bounded == term <= MaxTerm /\ Len(log) <= MaxLog /\ Len(rounds) + Len(early) <= MaxRounds

KeepsCommitted == [][commit' >= commit /\ SubSeq(log', 1, commit) = Applied]_<<log, commit>>
VotesOnce == [][term' >= term /\ (term' = term /\ vote # Nobody => vote' = vote)]_<<term, vote>>
=============================================================================
