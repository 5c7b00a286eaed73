-------------------------------- MODULE Etcd --------------------------------
(* etcd's own spec, unedited, with its steps grouped as a driver sees them.  *)
EXTENDS etcdraft

CONSTANTS MaxTerm, MaxLog, MaxMessages

\* As in etcd's own model, a cluster starts with a committed entry of term 1.
StartLogs == /\ log = [i \in Server |-> <<[term |-> 1, type |-> ValueEntry, value |-> [val |-> 0]]>>]
             /\ commitIndex = [i \in Server |-> 1]
StartServers == /\ currentTerm = [i \in Server |-> 1]
                /\ state = [i \in Server |-> Follower]
                /\ votedFor = [i \in Server |-> Nil]

\* The library differs from the spec in these two steps. README.md has the traces.
IgnoreStale(m) == m.mterm < currentTerm[m.mdest] /\ DropMessage(m)
RefuseLateVote(m) ==
    /\ m.mtype = RequestVoteRequest /\ m.mterm = currentTerm[m.mdest] /\ votedFor[m.mdest] = Nil
    /\ \E j \in Server : LastTerm(log[j]) >= m.mterm
    /\ Reply([mtype |-> RequestVoteResponse, mterm |-> m.mterm, mvoteGranted |-> FALSE, msource |-> m.mdest, mdest |-> m.msource], m)
    /\ UNCHANGED <<serverVars, candidateVars, leaderVars, logVars, configVars, durableState>>

Campaign(i) == currentTerm[i] < MaxTerm /\ Timeout(i)
Propose(i) == Len(log[i]) < MaxLog /\ ClientRequest(i, 1)
Tick(i) == state[i] = Leader /\ Heartbeat(i, CHOOSE j \in Server : j # i)
Deliver(m) == m \in DOMAIN messages /\ (Receive(m) \/ IgnoreStale(m) \/ RefuseLateVote(m))

\* The spec stores only a log's length, so it cannot undo a cut that a crash has lost.
Crash(i) ==
    /\ durableState[i].log <= Len(log[i])
    /\ \/ durableState[i].log = durableState[i].commitIndex
       \/ \A m \in DOMAIN PendingMessages(i) : m.mtype # AppendEntriesResponse
    /\ Restart(i)

\* What a node does by itself.
GiveUp(i) == state[i] = Candidate /\ votesResponded[i] # votesGranted[i] /\ StepDownToFollower(i)
AppendEmpty(i) == LastTerm(log[i]) < currentTerm[i] /\ ClientRequest(i, 0)
Work == \E i \in Server :
    \/ GiveUp(i) \/ BecomeLeader(i) \/ AppendEmpty(i) \/ AppendEntriesToSelf(i) \/ AdvanceCommitIndex(i)
    \/ \E j \in Server : RequestVote(i, j) \/ Heartbeat(i, j)
    \/ \E j \in Server : \E first \in matchIndex[i][j] + 1..Len(log[i]) + 1 : AppendEntries(i, j, <<first, Len(log[i]) + 1>>)
Unfinished == \E m \in DOMAIN messages : Deliver(m) /\ messages' = messages

Step == \/ \E i \in Server : Campaign(i) \/ Propose(i) \/ Tick(i) \/ Ready(i) \/ Crash(i)
        \/ Work
        \/ \E m \in DOMAIN messages : Deliver(m) \/ DropMessage(m) \/ DuplicateMessage(m)

\* The library forgets these when a leader steps down, and the spec when one is elected.
Matched == [i \in Server |-> IF state[i] = Leader THEN matchIndex[i] ELSE [j \in Server |-> 0]]

FewMessages == BagCardinality(messages (+) pendingMessages) <= MaxMessages
=============================================================================
