------------------------------ MODULE Inferred ------------------------------
(* Has no types but one conjunct that gives none. The steps past the       *)
(* thousandth tick never come, so only the text shows what they make.      *)
EXTENDS Integers, Sequences, Bags, TLC
CONSTANTS Node, Nil, Limit
VARIABLES ticks, post, log, leader, heard, latest, history, links, cache, tree, reply

TypeOK == /\ ticks \in Nat
          /\ \A m \in DOMAIN post : m.from \in Node

Init == /\ ticks = 0 /\ post = EmptyBag /\ log = [n \in Node |-> <<>>]
        /\ leader = Nil /\ heard = {} /\ latest = 0 /\ history = {}
        /\ links = {} /\ cache = <<>> /\ tree = Nil /\ reply = 0

IsLate == ticks > 1000
Send(m) == post' = post (+) SetToBag({m})
Others == <<log, leader, heard, latest, history, links, cache, tree>>

RECURSIVE Fold(_, _, _)
Fold(op(_, _), result, items) == IF items = <<>> THEN result ELSE Fold(op, op(result, Head(items)), Tail(items))

Ping(n) == /\ ticks < Limit /\ ticks' = ticks + 1 /\ reply' = ticks
           /\ IF ticks = 700 THEN Send([type |-> "late", from |-> n, entries |-> log[n], value |-> "text"])
                             ELSE Send([type |-> "ping", from |-> n, value |-> ticks])
           /\ UNCHANGED Others

\* The guard decides both the parameter's type and which value is read.
Count(m) == /\ m.type = "ping" /\ IsLate /\ latest' = m.value /\ reply' = TRUE
            /\ UNCHANGED <<ticks, post, log, leader, heard, history, links, cache, tree>>

Receive(m) == /\ IsLate /\ leader' = m.from /\ reply' = Nil
              /\ log' = [log EXCEPT ![m.from] = Append(@, [term |-> ticks, done |-> FALSE])]
              /\ heard' = IF leader = Nil THEN heard ELSE heard \cup {leader}
              /\ UNCHANGED <<ticks, post, latest, history, links, cache, tree>>

Record == /\ IsLate /\ reply' = 0
          /\ \E <<n, pair>> \in Node \X (BOOLEAN \X (1..2)) :
               LET terms == Fold(LAMBDA set, entry : set \cup {entry.term}, {}, log[n])
               IN  /\ history' = history \cup {[terms |-> terms, votes |-> [voter \in heard |-> log[voter]]]}
                   /\ links' = links \cup {<<n, pair>>}
                   /\ cache' = (n :> pair[1]) @@ cache
          /\ tree' = [left |-> tree, right |-> tree]
          /\ UNCHANGED <<ticks, post, log, leader, heard, latest>>

Next == \/ \E n \in Node : Ping(n)
        \/ \E m \in DOMAIN post : Count(m) \/ Receive(m)
        \/ Record
=============================================================================
