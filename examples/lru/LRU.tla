-------------------------------- MODULE LRU --------------------------------
(***************************************************************************)
(* A cache that evicts the entry that was used longest ago.  What a call   *)
(* returns is in `reply`, which --result moves from the state to the step. *)
(* Callbacks on eviction are left out.                                     *)
(***************************************************************************)
EXTENDS Integers, Sequences

CONSTANTS Keys, Values, Capacities
ASSUME Keys \cup Values \cup Capacities \subseteq Nat \ {0}

VARIABLES
    entries,            \* the oldest first
    capacity,
    reply               \* 0 stands for no value

Entry == [key : Keys, value : Values]
TypeOK == entries \in Seq(Entry) /\ capacity \in Capacities /\ Len(entries) <= capacity

\* The cache counts for itself, so --observe compares this too.
Size == Len(entries)

Init == entries = <<>> /\ capacity \in Capacities /\ reply = 0

Only(key) == SelectSeq(entries, LAMBDA e : e.key = key)
Without(key) == SelectSeq(entries, LAMBDA e : e.key # key)
Has(key) == Only(key) # <<>>
ValueOf(key) == IF Has(key) THEN Only(key)[1].value ELSE 0
Newest(list, n) == IF Len(list) <= n THEN list ELSE SubSeq(list, Len(list) - n + 1, Len(list))

\* It tells whether an entry was evicted.
Add(key, value) ==
    /\ entries' = Newest(Append(Without(key), [key |-> key, value |-> value]), capacity)
    /\ reply' = (~Has(key) /\ Size = capacity)
    /\ UNCHANGED capacity

Get(key) == entries' = Without(key) \o Only(key) /\ reply' = ValueOf(key) /\ UNCHANGED capacity
Peek(key) == reply' = ValueOf(key) /\ UNCHANGED <<entries, capacity>>
Remove(key) == entries' = Without(key) /\ reply' = Has(key) /\ UNCHANGED capacity

\* An empty cache refuses it.
RemoveOldest == entries # <<>> /\ entries' = Tail(entries) /\ reply' = Head(entries).key /\ UNCHANGED capacity

\* It tells how many entries were evicted.
Resize(size) == capacity' = size /\ entries' = Newest(entries, size) /\ reply' = Size - Len(entries')

Next ==
    \/ \E key \in Keys : Get(key) \/ Peek(key) \/ Remove(key) \/ \E value \in Values : Add(key, value)
    \/ \E size \in Capacities : Resize(size)
    \/ RemoveOldest
=============================================================================
