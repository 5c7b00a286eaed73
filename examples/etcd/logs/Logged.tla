------------------------------- MODULE Logged -------------------------------
(* etcd's own spec, with an action for each kind of line that the library    *)
(* logs.  Where this departs from etcdraft, README.md says why.              *)
EXTENDS etcdraft

\* With FALSE, votes are granted just as etcdraft has it.
CONSTANT RefusesOnceLed

VARIABLES
    inHand, \* the message that a node is handling, as a set of one or none
    ledIn   \* for each node, the latest term in which it has heard from a leader since it started
ours == <<inHand, ledIn>>

\* Bootstrap gives the nodes 1 .. size a committed entry of term 1 for each of them.  Others join later.
Voters(nodes) == [jointConfig |-> <<nodes, {}>>, learners |-> {}]
Joining(size) == [n \in 1..size |-> [term |-> 1, type |-> ConfigEntry, value |-> [newconf |-> 1..n, learners |-> {}]]]
Bootstrapped(size) ==
    /\ currentTerm = [i \in Server |-> IF i <= size THEN 1 ELSE 0]
    /\ log = [i \in Server |-> Joining(IF i <= size THEN size ELSE 0)]
    /\ commitIndex = [i \in Server |-> Len(log[i])]
    /\ config = [i \in Server |-> Voters(1..Len(log[i]))]

LoggedInit ==
    /\ \E size \in Server : Bootstrapped(size)
    /\ state = [i \in Server |-> Follower] /\ votedFor = [i \in Server |-> Nil] /\ reconfigCount = 0
    /\ InitMessageVars /\ InitCandidateVars /\ InitLeaderVars /\ InitDurableState
    /\ inHand = {} /\ ledIn = [i \in Server |-> 0]

Start(i) == Restart(i) /\ ledIn' = [ledIn EXCEPT ![i] = 0] /\ UNCHANGED inHand

\* The log has one line for a receipt, where etcdraft takes up to a step for each entry.  Handle is internal.
Deliver(m) == inHand' = {m} /\ UNCHANGED <<vars, ledIn>>

KnowsLeader(i) == ledIn[i] = currentTerm[i] /\ votedFor[i] = Nil
RefuseVote(m) ==
    /\ Reply([mtype |-> RequestVoteResponse, mterm |-> m.mterm, mvoteGranted |-> FALSE, msource |-> m.mdest, mdest |-> m.msource], m)
    /\ UNCHANGED <<serverVars, candidateVars, leaderVars, logVars, configVars, durableState>>

Handle(m) ==
    LET i == m.mdest IN
    /\ CASE m.mterm < currentTerm[i] -> DropMessage(m)
         [] m.mterm = currentTerm[i] /\ m.mtype = RequestVoteRequest /\ RefusesOnceLed /\ KnowsLeader(i) -> RefuseVote(m)
         [] OTHER -> Receive(m)
    /\ inHand' = IF messages' = messages THEN inHand ELSE {}
    /\ ledIn' = IF m.mtype = AppendEntriesRequest THEN [ledIn EXCEPT ![i] = Max({@, m.mterm})] ELSE ledIn

\* These lines may tell of what a receipt has already done.
Replied(m) == UNCHANGED vars
Follow(i) == IF state[i] = Follower THEN UNCHANGED vars ELSE StepDownToFollower(i)

SendEntries(i, j, previous, count) == AppendEntries(i, j, <<previous + 1, previous + 1 + count>>)

\* The library applies each committed change in turn, and etcdraft only the last.
Changes(i) == SelectSeq(Committed(i), LAMBDA entry : entry.type = ConfigEntry)
Apply(i, voters) == IF voters = Changes(i)[Len(Changes(i))].value.newconf THEN ApplySimpleConfChange(i) ELSE UNCHANGED vars

OfNode(i) ==
    \/ Timeout(i) \/ BecomeLeader(i) \/ Follow(i) \/ Ready(i)
    \/ ClientRequest(i, 0) \/ AppendEntriesToSelf(i) \/ AdvanceCommitIndex(i)
    \/ \E voters \in {Changes(i)[n].value.newconf : n \in DOMAIN Changes(i)} : Apply(i, voters)
    \/ \E j \in Server :
        \/ RequestVote(i, j) \/ Heartbeat(i, j)
        \/ \E previous \in matchIndex[i][j]..Len(log[i]) : \E count \in 0..Len(log[i]) - previous : SendEntries(i, j, previous, count)
        \/ \E index \in 1..commitIndex[i] : SendSnapshot(i, j, index)
        \/ AddNewServer(i, j) \/ AddLearner(i, j) \/ DeleteServer(i, j)

LoggedNext ==
    \/ \E m \in inHand : Handle(m)
    \/ /\ inHand = {}
       /\ \/ \E m \in DOMAIN messages : Deliver(m)
          \/ \E m \in DOMAIN pendingMessages : Replied(m) /\ UNCHANGED ours
          \/ \E i \in Server : Start(i) \/ (OfNode(i) /\ UNCHANGED ours)
=============================================================================
