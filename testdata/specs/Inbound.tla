------------------------------- MODULE Inbound -------------------------------
(* Handlers for several kinds of message, a variable that holds values of    *)
(* two kinds, and an optional pick of a sequence.                            *)
EXTENDS Integers, Sequences

VARIABLES net, term, vote, size, leader

Vote == [type |-> "vote", term |-> 1]
Entry == [type |-> "entry", term |-> 1, size |-> 2]

Init == net = <<Entry, Vote>> /\ term = 1 /\ vote = 0 /\ size = 0 /\ leader = 1

Drop(m) == m.term < term /\ UNCHANGED <<net, term, vote, size, leader>>
OnVote(m) == m.type = "vote" /\ vote' = 1 /\ UNCHANGED <<net, term, size, leader>>
OnEntry(m) ==
    /\ m.term = term /\ size >= 0 /\ size < 5 /\ vote = 1
    /\ m.type = "entry" /\ size' = m.size /\ UNCHANGED <<net, term, vote, leader>>
Receive(m) == Drop(m) \/ (term > 0 /\ (OnEntry(m) \/ OnVote(m)))
Forward(m) == UNCHANGED <<net, term, vote, size, leader>>

Resign == leader' = "none" /\ UNCHANGED <<net, term, vote, size>>
Elect == leader' \in 1 .. 2 /\ UNCHANGED <<net, term, vote, size>>
Batch ==
    /\ \/ \E batch \in {<<>>, <<1>>, <<1, 2>>} : size' = Len(batch)
       \/ size' = 7
    /\ UNCHANGED <<net, term, vote, leader>>

Next ==
    \/ \E i \in DOMAIN net : Receive(net[i])
    \/ \E i \in DOMAIN net : size < 5 /\ net[i].term + i < 3 /\ term = 2 /\ Forward(net[i])
    \/ Resign \/ Elect \/ Batch
=============================================================================
