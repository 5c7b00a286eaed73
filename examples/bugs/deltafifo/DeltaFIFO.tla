----------------------------- MODULE DeltaFIFO -----------------------------
(***************************************************************************)
(* A queue of keys, each with all that has happened to its object since it *)
(* was last popped.  One consumer pops, and keeps the objects that it has  *)
(* seen in a store: the known objects.  An object is a key and a version.  *)
(* Left out: the Transformer, and errors of the key function or the store. *)
(***************************************************************************)
EXTENDS Integers, Sequences

CONSTANTS
    Keys, Versions, MaxDeltas,
    Retries     \* whether the consumer may put deltas back, which later releases do not allow

VARIABLES
    options,    \* whether the queue is given the known objects, and whether it says "Replaced" for "Sync"
    queue,      \* the keys that have deltas, oldest first
    deltas,
    known,      \* the version of each key in the consumer's store, or 0
    unsynced,   \* how many keys of the first Replace are yet to be popped, or -1 before the first change
    closed,
    waiting,    \* whether the consumer is blocked in Pop
    popped      \* the result: what Pop returns in a step, if it does

Key == 1 .. Keys
Version == 1 .. Versions
Object == [key : Key, version : Version]
Type == {"Added", "Updated", "Deleted", "Replaced", "Sync"}
\* A tombstone is a DeletedFinalStateUnknown.
Delta == [type : Type, object : Object, tombstone : BOOLEAN]
Options == [knows : BOOLEAN, saysReplaced : BOOLEAN]

TypeOK ==
    /\ options \in Options
    /\ queue \in Seq(Key)
    /\ deltas \in [Key -> Seq(Delta)]
    /\ known \in [Key -> 0 .. Versions]
    /\ unsynced \in -1 .. Keys
    /\ closed \in BOOLEAN
    /\ waiting \in BOOLEAN
    /\ popped \in Seq(Delta)

HasSynced == unsynced = 0

Init ==
    /\ options \in Options
    /\ queue = <<>> /\ deltas = [k \in Key |-> <<>>]
    /\ known \in IF options.knows THEN [Key -> {0, 1}] ELSE {[k \in Key |-> 0]}
    /\ unsynced = -1 /\ closed = FALSE /\ waiting = FALSE /\ popped = <<>>

-----------------------------------------------------------------------------
(* A call works on a record f of the variables that it may change. *)

Now == [queue |-> queue, deltas |-> deltas, unsynced |-> unsynced, closed |-> closed, waiting |-> waiting]

Last(s) == s[Len(s)]
Change(type, object) == [type |-> type, object |-> object, tombstone |-> FALSE]
Exists(k) == deltas[k] # <<>> \/ known[k] # 0
Latest(k) == IF deltas[k] # <<>> THEN Last(deltas[k]).object ELSE [key |-> k, version |-> known[k]]
Populated(f, count) == IF f.unsynced = -1 THEN [f EXCEPT !.unsynced = count] ELSE f

\* The store lists its keys in order.
KeysWhere(Test(_)) == SelectSeq([k \in Key |-> k], Test)
Map(s, F(_)) == [i \in DOMAIN s |-> F(s[i])]

\* Of two deletions in a row only one is kept: the older, unless it is a tombstone.
Accumulate(old, d) ==
    IF old = <<>> \/ d.type # "Deleted" \/ Last(old).type # "Deleted" THEN Append(old, d)
    ELSE IF Last(old).tombstone THEN [old EXCEPT ![Len(old)] = d]
    ELSE old

RECURSIVE Enqueue(_, _)
Enqueue(f, ds) ==
    IF ds = <<>> THEN f
    ELSE LET k == Head(ds).object.key IN
         Enqueue([f EXCEPT !.queue = IF f.deltas[k] = <<>> THEN Append(@, k) ELSE @,
                           !.deltas[k] = Accumulate(@, Head(ds))], Tail(ds))

Take(f) ==
    [f EXCEPT !.queue = Tail(@), !.deltas[Head(f.queue)] = <<>>, !.waiting = FALSE,
              !.unsynced = IF @ > 0 THEN @ - 1 ELSE @]

Become(f) ==
    queue' = f.queue /\ deltas' = f.deltas /\ unsynced' = f.unsynced /\ closed' = f.closed /\ waiting' = f.waiting

\* A consumer that waits takes the first key, or gives up if the queue is empty and closed.
Finish(f) ==
    IF f.waiting /\ f.queue # <<>>
    THEN LET k == Head(f.queue)
             newest == Last(f.deltas[k])
         IN  /\ Become(Take(f))
             /\ popped' = f.deltas[k]
             /\ known' = [known EXCEPT ![k] = IF options.knows /\ newest.type # "Deleted" THEN newest.object.version ELSE 0]
    ELSE Become([f EXCEPT !.waiting = @ /\ ~f.closed]) /\ popped' = <<>> /\ UNCHANGED known

-----------------------------------------------------------------------------
Add(object) == Finish(Populated(Enqueue(Now, <<Change("Added", object)>>), 0)) /\ UNCHANGED options
Update(object) == Finish(Populated(Enqueue(Now, <<Change("Updated", object)>>), 0)) /\ UNCHANGED options

Delete(object) ==
    /\ Finish(Populated(IF Exists(object.key) THEN Enqueue(Now, <<Change("Deleted", object)>>) ELSE Now, 0))
    /\ UNCHANGED options

\* The list is all that exists now, so every other key that was there gets a tombstone with its latest object.
Replace(list) ==
    LET Listed(object) == Change(IF options.saysReplaced THEN "Replaced" ELSE "Sync", object)
        Gone(k) == Exists(k) /\ \A i \in DOMAIN list : list[i].key # k
        Tombstone(k) == [type |-> "Deleted", object |-> Latest(k), tombstone |-> TRUE]
        f == Enqueue(Now, Map(list, Listed) \o Map(KeysWhere(Gone), Tombstone))
    IN  Finish(Populated(f, Len(f.queue))) /\ UNCHANGED options

Resync ==
    LET Idle(k) == known[k] # 0 /\ deltas[k] = <<>>
        Sync(k) == Change("Sync", Latest(k))
    IN  Finish(Enqueue(Now, Map(KeysWhere(Idle), Sync))) /\ UNCHANGED options

Close == Finish([Now EXCEPT !.closed = TRUE]) /\ UNCHANGED options

Pop == ~waiting /\ Finish([Now EXCEPT !.waiting = TRUE]) /\ UNCHANGED options

\* The consumer fails with ErrRequeue, which is like AddIfNotPresent: the deltas go to the back.
Requeue ==
    /\ Retries /\ queue # <<>>
    /\ Become(Populated(Enqueue(Take(Now), deltas[Head(queue)]), 0))
    /\ popped' = deltas[Head(queue)] /\ UNCHANGED <<options, known>>

AddIfNotPresent(object) ==
    /\ Retries /\ UNCHANGED options
    /\ Finish(Populated(IF deltas[object.key] = <<>> THEN Enqueue(Now, <<Change("Updated", object)>>) ELSE Now, 0))

Lists == {<<>>} \cup {<<o>> : o \in Object} \cup {list \in [1 .. 2 -> Object] : list[1].key # list[2].key}

Next ==
    \/ \E object \in Object : Add(object) \/ Update(object) \/ Delete(object) \/ AddIfNotPresent(object)
    \/ \E list \in Lists : Replace(list)
    \/ Resync \/ Pop \/ Requeue \/ Close

-----------------------------------------------------------------------------
RECURSIVE Count(_)
Count(keys) == IF keys = <<>> THEN 0 ELSE Len(deltas[Head(keys)]) + Count(Tail(keys))
Bounded == Count(queue) <= MaxDeltas

QueuedOnce == \A k \in Key : Len(SelectSeq(queue, LAMBDA x : x = k)) = IF deltas[k] = <<>> THEN 0 ELSE 1
=============================================================================
