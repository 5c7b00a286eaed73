------------------------------- MODULE Journal -------------------------------
(* A follower that takes several steps for one message, and flushes and pings *)
(* when it likes. Its leaders exist only here.                                *)
EXTENDS Naturals, Sequences

CONSTANTS MaxTerm, MaxPings
VARIABLES term, log, disk, pings, inbox, reply

Init == term = 0 /\ log = <<>> /\ disk = <<>> /\ pings = 0 /\ inbox = {} /\ reply = 0

\* A leader asks for an entry of its term at a position.
Send(t) ==
    /\ inbox = {} /\ t >= term
    /\ \E index \in 1..2 : index <= Len(log) + 1 /\ inbox' = {[term |-> t, index |-> index]}
    /\ reply' = 0 /\ UNCHANGED <<term, log, disk, pings>>

Receive(m) ==
    /\ \/ m.term > term /\ term' = m.term /\ reply' = 0 /\ UNCHANGED <<log, inbox>>
       \/ /\ m.term = term /\ Len(log) >= m.index
          /\ log' = SubSeq(log, 1, Len(log) - 1) /\ reply' = 0 /\ UNCHANGED <<term, inbox>>
       \/ /\ m.term = term /\ Len(log) < m.index
          /\ log' = Append(log, term) /\ inbox' = {} /\ reply' = Len(log') /\ UNCHANGED term
    /\ UNCHANGED <<disk, pings>>

Flush == disk # log /\ disk' = log /\ reply' = 0 /\ UNCHANGED <<term, log, pings, inbox>>
Ping == pings' = pings + 1 /\ reply' = 0 /\ UNCHANGED <<term, log, disk, inbox>>
Crash == log' = disk /\ reply' = 0 /\ UNCHANGED <<term, disk, pings, inbox>>
Read == disk = log /\ reply' = Len(disk) /\ UNCHANGED <<term, log, disk, pings, inbox>>
Undo == Len(log) > Len(disk) /\ log' = disk /\ reply' = 0 /\ UNCHANGED <<term, disk, pings, inbox>>

Next == \/ \E t \in 1..MaxTerm : Send(t)
        \/ \E m \in inbox : Receive(m)
        \/ Flush \/ Ping \/ Crash \/ Read \/ Undo

Unfinished == \E m \in inbox : Receive(m) /\ inbox' = inbox
Sends == \E leader \in 1..MaxTerm : Send(leader)

FewPings == pings <= MaxPings
TermsRise == \A i \in DOMAIN log : log[i] <= term
\* Only a state in the middle of a message breaks this.
KeepsAnEntry == term = 2 /\ Len(disk) = 2 /\ inbox # {} => log # <<>>
==============================================================================
