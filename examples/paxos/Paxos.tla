------------------------------- MODULE Paxos -------------------------------
(***************************************************************************)
(* Multi-Paxos with flexible quorums.  A leader runs phase 1 once, for all *)
(* slots, and then phase 2 for each slot.  Agreement needs only that every *)
(* phase-1 quorum meets every phase-2 quorum.  There is no ASSUME of that, *)
(* so that TLC can show what goes wrong without it.                        *)
(*                                                                         *)
(* Each ballot has its own leader.  The network is the set of all messages *)
(* ever sent, so each may arrive late, twice or never.  Refusals, leader   *)
(* election and learners other than the leader are left out: they bring    *)
(* progress, and this spec is about safety.                                *)
(***************************************************************************)
EXTENDS Integers, Sequences, FiniteSets

CONSTANTS
    Acceptors, Ballots, Slots,      \* how many of each
    Phase1Quorums, Phase2Quorums,   \* sets of sets of acceptors
    MaxReplies                      \* bound on the promises and votes of one behaviour

VARIABLES acceptor, leader, sent

-----------------------------------------------------------------------------
(* Types *)

Acceptor == 0 .. Acceptors - 1
Ballot == 1 .. Ballots
Slot == 1 .. Slots

\* A command is named after the ballot that first proposed it.
NoOp == 0
Command == {NoOp} \cup Ballot

Vote == [slot : Slot, ballot : Ballot, command : Command]
Entry == [command : Command, acks : SUBSET Acceptor, chosen : BOOLEAN]
Role == {"Idle", "Preparing", "Leading"}

AcceptorState == [promised : 0 .. Ballots, votes : SUBSET Vote]
LeaderState ==
    [role : Role,
     promisers : SUBSET Acceptor,   \* these two only while it prepares
     reported : SUBSET Vote,
     log : Seq(Entry)]

Prepare == [type : {"Prepare"}, ballot : Ballot]
Promise == [type : {"Promise"}, ballot : Ballot, from : Acceptor, votes : SUBSET Vote]
Accept == [type : {"Accept"}, ballot : Ballot, slot : Slot, command : Command]
Accepted == [type : {"Accepted"}, ballot : Ballot, slot : Slot, from : Acceptor]
Message == Prepare \cup Promise \cup Accept \cup Accepted

TypeOK ==
    /\ acceptor \in [Acceptor -> AcceptorState]
    /\ leader \in [Ballot -> LeaderState]
    /\ sent \subseteq Message

Init ==
    /\ acceptor = [a \in Acceptor |-> [promised |-> 0, votes |-> {}]]
    /\ leader = [b \in Ballot |-> [role |-> "Idle", promisers |-> {}, reported |-> {}, log |-> <<>>]]
    /\ sent = {}

-----------------------------------------------------------------------------
(* Acceptors *)

\* Of each slot's votes, the one with the highest ballot.
Latest(votes) == {v \in votes : \A w \in votes : w.slot = v.slot => w.ballot <= v.ballot}

ReceivePrepare(a, m) ==
    /\ m.type = "Prepare"
    /\ IF m.ballot <= acceptor[a].promised THEN UNCHANGED <<acceptor, sent>>
       ELSE /\ acceptor' = [acceptor EXCEPT ![a].promised = m.ballot]
            /\ sent' = sent \cup {[type |-> "Promise", ballot |-> m.ballot, from |-> a, votes |-> acceptor[a].votes]}
    /\ UNCHANGED leader

ReceiveAccept(a, m) ==
    /\ m.type = "Accept"
    /\ IF m.ballot < acceptor[a].promised THEN UNCHANGED <<acceptor, sent>>
       ELSE LET vote == [slot |-> m.slot, ballot |-> m.ballot, command |-> m.command] IN
            /\ acceptor' = [acceptor EXCEPT ![a].promised = m.ballot, ![a].votes = Latest(@ \cup {vote})]
            /\ sent' = sent \cup {[type |-> "Accepted", ballot |-> m.ballot, slot |-> m.slot, from |-> a]}
    /\ UNCHANGED leader

\* All of an acceptor's state is durable.
Restart(a) == UNCHANGED <<acceptor, leader, sent>>

-----------------------------------------------------------------------------
(* Leaders *)

Reaches(acceptors, quorums) == \E q \in quorums : q \subseteq acceptors
NewEntry(command) == [command |-> command, acks |-> {}, chosen |-> FALSE]
AcceptFor(b, slot, command) == [type |-> "Accept", ballot |-> b, slot |-> slot, command |-> command]

\* The log that a new leader must propose: each slot's latest vote, and no-ops in the gaps.
Recovered(votes) ==
    [s \in {s \in Slot : \E v \in votes : v.slot >= s} |->
        NewEntry(IF \E v \in votes : v.slot = s THEN (CHOOSE v \in votes : v.slot = s).command ELSE NoOp)]

Campaign(b) ==
    /\ leader[b].role = "Idle"
    /\ leader' = [leader EXCEPT ![b].role = "Preparing"]
    /\ sent' = sent \cup {[type |-> "Prepare", ballot |-> b]}
    /\ UNCHANGED acceptor

ReceivePromise(m) ==
    /\ m.type = "Promise"
    /\ LET b == m.ballot
           promisers == leader[b].promisers \cup {m.from}
           reported == Latest(leader[b].reported \cup m.votes)
           log == Recovered(reported)
       IN  IF leader[b].role # "Preparing" THEN UNCHANGED <<leader, sent>>
           ELSE IF Reaches(promisers, Phase1Quorums)
           THEN /\ leader' = [leader EXCEPT ![b] = [role |-> "Leading", promisers |-> {}, reported |-> {}, log |-> log]]
                /\ sent' = sent \cup {AcceptFor(b, s, log[s].command) : s \in DOMAIN log}
           ELSE /\ leader' = [leader EXCEPT ![b].promisers = promisers, ![b].reported = reported]
                /\ UNCHANGED sent
    /\ UNCHANGED acceptor

Propose(b) ==
    /\ leader[b].role = "Leading"
    /\ Len(leader[b].log) < Slots
    /\ leader' = [leader EXCEPT ![b].log = Append(@, NewEntry(b))]
    /\ sent' = sent \cup {AcceptFor(b, Len(leader[b].log) + 1, b)}
    /\ UNCHANGED acceptor

ReceiveAccepted(m) ==
    /\ m.type = "Accepted"
    /\ LET entry == leader[m.ballot].log[m.slot]
           acks == entry.acks \cup {m.from}
           chosen == entry.chosen \/ Reaches(acks, Phase2Quorums)
       IN  leader' = [leader EXCEPT ![m.ballot].log[m.slot] =
                        [command |-> entry.command, acks |-> IF chosen THEN {} ELSE acks, chosen |-> chosen]]
    /\ UNCHANGED <<acceptor, sent>>

Next ==
    \/ \E b \in Ballot : Campaign(b) \/ Propose(b)
    \/ \E m \in sent : ReceivePromise(m) \/ ReceiveAccepted(m)
    \/ \E m \in sent, a \in Acceptor : ReceivePrepare(a, m) \/ ReceiveAccept(a, m)
    \/ \E a \in Acceptor : Restart(a)

Bounded == Cardinality({m \in sent : m.type \in {"Promise", "Accepted"}}) <= MaxReplies

\* A further bound for many ballots: each begins only once the one before has proposed something.
InTurn == \A b \in Ballot \ {1} : leader[b].role # "Idle" => leader[b - 1].log # <<>>

-----------------------------------------------------------------------------
(* Properties *)

IsChosen(b, s) == s <= Len(leader[b].log) /\ leader[b].log[s].chosen

Agreement ==
    \A b, c \in Ballot, s \in Slot :
        IsChosen(b, s) /\ IsChosen(c, s) => leader[b].log[s].command = leader[c].log[s].command
=============================================================================
