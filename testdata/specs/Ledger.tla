------------------------------- MODULE Ledger -------------------------------
(* A variable of each kind that a trace's operations apply to.  Some choices *)
(* are infinite, so it can be validated against, but not covered.            *)
EXTENDS Integers, Sequences, TLC

CONSTANTS Clerks, Nil
VARIABLES total, open, log, owner, stock, entry, untyped

Entry == [amount : Int, memo : STRING]
TypeOK ==
    /\ total \in Int /\ open \subseteq Clerks /\ log \in Seq(Int)
    /\ owner \in [1 .. 2 -> Clerks \cup {Nil}] /\ entry \in Entry
    /\ stock \in [DOMAIN stock -> Nat] /\ DOMAIN stock \subseteq STRING
Solvent == total > -100

Init ==
    /\ total = 0 /\ open = {} /\ log = <<>> /\ owner = [desk \in 1 .. 2 |-> Nil]
    /\ stock = <<>> /\ entry = [amount |-> 0, memo |-> ""] /\ untyped = {}

Add(amount) == total' = total + amount /\ UNCHANGED <<open, log, owner, stock, entry, untyped>>
Open(clerks) == open' = open \cup clerks /\ UNCHANGED <<total, log, owner, stock, entry, untyped>>
Close == \E leaving \in SUBSET open : open' = open \ leaving /\ UNCHANGED <<total, log, owner, stock, entry, untyped>>
Note == log' = Append(log, total) /\ UNCHANGED <<total, open, owner, stock, entry, untyped>>
Seat(desk, who) ==
    /\ \A other \in DOMAIN owner : who = Nil \/ owner[other] # who
    /\ owner' = [owner EXCEPT ![desk] = who] /\ UNCHANGED <<total, open, log, stock, entry, untyped>>
Count(item) == IF item \in DOMAIN stock THEN stock[item] ELSE 0
Stock(item, change) ==
    /\ Count(item) + change >= 0
    /\ stock' = [i \in {j \in DOMAIN stock \cup {item} : j # item \/ Count(item) + change > 0} |-> Count(i) + IF i = item THEN change ELSE 0]
    /\ UNCHANGED <<total, open, log, owner, entry, untyped>>
Write(new) == entry' = new /\ UNCHANGED <<total, open, log, owner, stock, untyped>>
\* No sample gets so far, so nothing tells the type of the element.
Mark == total = 12345 /\ untyped' = untyped \cup {<<Clerks, 1 :> "x" @@ 3 :> "y">>} /\ UNCHANGED <<total, open, log, owner, stock, entry>>

Next ==
    \/ \E amount \in Int : Add(amount)
    \/ \E clerks \in SUBSET Clerks : Open(clerks)
    \/ \E desk \in 1 .. 2, who \in Clerks \cup {Nil} : Seat(desk, who)
    \/ \E item \in STRING, change \in {-1, 1} : Stock(item, change)
    \/ \E new \in Entry : Write(new)
    \/ Close \/ Note \/ Mark
=============================================================================
