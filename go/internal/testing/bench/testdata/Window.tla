---- MODULE Window ----
(* Go-back-N over channels that lose messages. Sequence numbers wrap, so the graph is cyclic. *)
EXTENDS Integers, Sequences
CONSTANTS Size, Capacity
VARIABLES base, sent, expected, data, acks

Modulus == Size + 1
Number == 0 .. Size
TypeOK == /\ base \in Number /\ sent \in 0 .. Size /\ expected \in Number
          /\ data \in Seq(Number) /\ acks \in Seq(Number)
Init == base = 0 /\ sent = 0 /\ expected = 0 /\ data = <<>> /\ acks = <<>>

Without(channel, i) == SubSeq(channel, 1, i - 1) \o SubSeq(channel, i + 1, Len(channel))

Send(offset) ==
    /\ offset <= sent /\ Len(data) < Capacity
    /\ data' = Append(data, (base + offset) % Modulus)
    /\ sent' = IF offset = sent THEN sent + 1 ELSE sent
    /\ UNCHANGED <<base, expected, acks>>
Receive ==
    /\ data # <<>> /\ data' = Tail(data)
    /\ expected' = IF Head(data) = expected THEN (expected + 1) % Modulus ELSE expected
    /\ UNCHANGED <<base, sent, acks>>
Acknowledge ==
    /\ Len(acks) < Capacity /\ acks' = Append(acks, expected)
    /\ UNCHANGED <<base, sent, expected, data>>
Slide ==
    /\ acks # <<>> /\ acks' = Tail(acks)
    /\ LET n == (Head(acks) - base) % Modulus IN
       IF n <= sent THEN base' = Head(acks) /\ sent' = sent - n ELSE UNCHANGED <<base, sent>>
    /\ UNCHANGED <<expected, data>>
LoseData(i) == data' = Without(data, i) /\ UNCHANGED <<base, sent, expected, acks>>
LoseAck(i) == acks' = Without(acks, i) /\ UNCHANGED <<base, sent, expected, data>>

Next == \/ \E offset \in 0 .. Size - 1 : Send(offset)
        \/ Receive \/ Acknowledge \/ Slide
        \/ \E i \in DOMAIN data : LoseData(i)
        \/ \E i \in DOMAIN acks : LoseAck(i)
====
