-------------------------------- MODULE Node --------------------------------
(***************************************************************************)
(* One node of Raft, as Figure 2 of the paper has it, with the rule of     *)
(* section 6 that a node which knows a leader gives no vote to another.    *)
(* Every log begins with the cluster's configuration, in term 1.           *)
(* Left out: snapshots, changes of members, prevote, transfers of          *)
(* leadership, pipelines, and errors of the disk.                          *)
(***************************************************************************)
EXTENDS RaftLog

CONSTANTS
    BatchSizes, \* the values of MaxAppendEntries
    AnyCommit,  \* whether a leader may send every commit index that the paper allows
    None        \* a model value

VARIABLES
    batch, role, term, vote, leader, log, commit,
    heard,      \* whether a follower's timer has just been reset
    asked,      \* a candidate's: the peers that have yet to reply
    granted,    \* a candidate's
    match,      \* a leader's
    reply       \* the result

Role == {"Follower", "Candidate", "Leader"}
Response == [term : Nat, ok : BOOLEAN]
Receipt == [ok : BOOLEAN]
Sent == [term : Nat, prevTerm : Nat, entries : Seq(Nat)]

TypeOK ==
    /\ batch \in Nat /\ role \in Role /\ term \in Nat /\ vote \in 0 .. Nodes /\ leader \in 0 .. Nodes
    /\ log \in Seq(Nat) /\ commit \in 0 .. Len(log) /\ heard \in BOOLEAN
    /\ asked \subseteq Peer /\ granted \subseteq Peer /\ match \in [Peer -> Nat]
    /\ reply \in Response \cup Sent \cup Receipt \cup {None}

\* What can be seen besides: the requests for votes, the state machine, and the calls of Apply that wait.
Canvassed == [to : asked, term : {term}, last : {Len(log)}, lastTerm : {LastTerm(log)}]
Applied == Commands(log, commit)
Waiting == IF role = "Leader" THEN {i \in commit + 1 .. Len(log) : TermAt(log, i - 1) = term} ELSE {}

Init ==
    /\ batch \in BatchSizes
    /\ role = "Follower" /\ term = 1 /\ vote = Nobody /\ leader = Nobody /\ log = <<1>> /\ commit = 0
    /\ heard = FALSE /\ asked = {} /\ granted = {} /\ match = [p \in Peer |-> 0] /\ reply = None

Become(r, t, v, l) ==
    /\ role' = r /\ term' = t /\ vote' = v /\ leader' = l
    /\ asked' = (IF r = "Candidate" THEN Peer ELSE {}) /\ granted' = {} /\ match' = [p \in Peer |-> 0]

VoteIn(t) == IF t = term THEN vote ELSE Nobody
Follow(t, l) == Become("Follower", t, VoteIn(t), l)
Stay == UNCHANGED <<role, term, vote, leader, asked, granted, match>>
Respond(ok) == reply' = [term |-> term', ok |-> ok]

-----------------------------------------------------------------------------
(* Any node *)

RequestVote(ballot) ==
    LET grants == VoteIn(ballot.term) = Nobody /\ UpToDate(ballot, log) IN
    /\ ballot.term > 1 /\ UNCHANGED <<log, commit>>
    /\ IF ballot.term < term \/ leader \notin {Nobody, ballot.from} THEN Stay /\ Respond(FALSE) /\ UNCHANGED heard
       ELSE IF grants
       THEN /\ Become("Follower", ballot.term, ballot.from, IF ballot.term = term THEN leader ELSE Nobody)
            /\ Respond(TRUE) /\ heard' = TRUE
       ELSE /\ IF ballot.term = term THEN Stay ELSE Follow(ballot.term, Nobody)
            /\ Respond(vote' = ballot.from) /\ UNCHANGED heard

\* No release copes with a commit index past a request's entries, if the log goes on beyond them.
IsUsual(r) ==
    LET last == r.prev + Len(r.entries) IN
    r.commit > last /\ Matches(log, r.prev, r.prevTerm) => Len(Merge(log, r.prev, r.entries)) = last

AppendEntries(request) ==
    LET ok == request.term >= term /\ Matches(log, request.prev, request.prevTerm) IN
    /\ request.term > 1 /\ ~(request.term = term /\ role = "Leader")
    /\ request.prev > 0 \/ (request.entries = <<>> /\ request.commit = 0)     \* a heartbeat
    /\ \A i \in DOMAIN request.entries : request.entries[i] > 1
    /\ ~AnyCommit => IsUsual(request)
    /\ IF request.term < term THEN Stay ELSE Follow(request.term, LeaderOf(request.term))
    /\ log' = IF ok THEN Merge(log, request.prev, request.entries) ELSE log
    /\ commit' = IF ok THEN Max(commit, Min(request.commit, request.prev + Len(request.entries))) ELSE commit
    /\ heard' = (ok \/ heard)
    /\ Respond(ok)

Apply ==
    /\ log' = IF role = "Leader" THEN Append(log, term) ELSE log
    /\ reply' = [ok |-> role = "Leader"]
    /\ Stay /\ UNCHANGED <<commit, heard>>

\* A little less than the shortest timeout passes.
Pause == heard /\ heard' = FALSE /\ reply' = None /\ Stay /\ UNCHANGED <<log, commit>>

Timeout ==
    /\ role # "Leader"
    /\ Become("Candidate", term + 1, Self, Nobody)
    /\ heard' = FALSE /\ reply' = None /\ UNCHANGED <<log, commit>>

Restart == Follow(term, Nobody) /\ commit' = 0 /\ heard' = FALSE /\ reply' = None /\ UNCHANGED log

-----------------------------------------------------------------------------
(* A candidate and a leader get replies *)

VoteReply(p, grants) ==
    LET votes == IF grants THEN granted \cup {p} ELSE granted IN
    /\ p \in asked
    /\ IF IsQuorum(votes) THEN Become("Leader", term, Self, Self) /\ log' = Append(log, term)
       ELSE asked' = asked \ {p} /\ granted' = votes /\ UNCHANGED <<role, term, vote, leader, match, log>>
    /\ reply' = None /\ UNCHANGED <<commit, heard>>

\* A client calls VerifyLeader, and a leader hears only from these peers for two timeouts.
Verify(peers) ==
    /\ role # "Leader" => peers = {}
    /\ IF role = "Leader" /\ ~IsQuorum(peers) THEN Follow(term, Nobody) ELSE Stay
    /\ reply' = [ok |-> role' = "Leader"] /\ UNCHANGED <<log, commit, heard>>

\* A peer whose log agrees with the leader's up to i - 1, and then ends or goes astray, answers appends.
\* It stops after entry i or, if entries come in batches, after the last.
Replicate(p, i, astray) ==
    /\ role = "Leader"
    /\ IF match[p] = 0 THEN log[i - 1] < term ELSE i = match[p] + 1 /\ ~astray
    /\ match' = [match EXCEPT ![p] = IF batch = 1 THEN i ELSE Len(log)]
    /\ commit' = Committed(log, commit, term, match')
    /\ reply' = [term |-> term, prevTerm |-> log[i - 1], entries |-> SubSeq(log, i, match'[p])]
    /\ UNCHANGED <<role, term, vote, leader, log, heard, asked, granted>>

\* A peer replies from the next term.  Unlike the paper's, this library's leader steps down without adopting it.
Outdate(p) ==
    /\ \/ p \in asked /\ Follow(term + 1, Nobody)
       \/ role = "Leader" /\ match[p] < Len(log) /\ Follow(term, Nobody)
    /\ reply' = None /\ UNCHANGED <<log, commit, heard>>

-----------------------------------------------------------------------------
Step ==
    \/ \E b \in Ballots(log, term) : RequestVote(b)
    \/ \E r \in Requests(log, commit, term) : AppendEntries(r)
    \/ Apply \/ Pause \/ Timeout \/ Restart
    \/ \E peers \in SUBSET Peer : Verify(peers)
    \/ \E p \in Peer : Outdate(p) \/ \E grants \in BOOLEAN : VoteReply(p, grants)
    \/ \E p \in Peer, i \in 2 .. Len(log), astray \in BOOLEAN : Replicate(p, i, astray)

Next == Step /\ UNCHANGED batch

Bounded == term <= MaxTerm /\ Len(log) <= MaxLog

KeepsCommitted == [][\A i \in 1 .. commit : TermAt(log', i) = log[i]]_log
VotesOnce == [][term' >= term /\ (term' = term /\ vote # Nobody => vote' = vote)]_<<term, vote>>
=============================================================================
