---- MODULE Bank ----
EXTENDS Integers
CONSTANTS User, None
VARIABLES accounts, queue
Queue == INSTANCE Line WITH Member <- User \cup {None}, line <- queue
Tier == {"plain", "gold"}
TypeOK == LET Account == [balance : Nat, tier : Tier] IN accounts \in [User -> Account] /\ Queue!IsLine
Init == accounts = [u \in User |-> [balance |-> 0, tier |-> "plain"]] /\ queue = <<>>
Deposit(u) == \E sum \in 1 .. 2 : accounts' = [accounts EXCEPT ![u].balance = @ + sum] /\ UNCHANGED queue
Close(u) == accounts[u].balance < 0 /\ UNCHANGED <<accounts, queue>>
Next == (\E u \in DOMAIN accounts : Deposit(u) \/ Close(u)) \/ (Queue!Join(None) /\ UNCHANGED accounts)
====
