----------------------------- MODULE Semaphore -----------------------------
(***************************************************************************)
(* A weighted semaphore.  Acquire blocks until its weight is available or  *)
(* its context is done, and a failed call leaves the semaphore unchanged.  *)
(* Requests are served in order, so that a large one does not starve.      *)
(***************************************************************************)
EXTENDS Integers, Sequences

CONSTANTS Size, Callers
ASSUME Callers \subseteq Nat

VARIABLES
    held,       \* the weight that has been acquired and not released
    queue,      \* the calls of Acquire that block, oldest first
    returned    \* the result: the calls that end with a step

Weight == 0 .. Size + 1
Request == [caller : Callers, weight : Weight]
Return == [caller : Callers, acquired : BOOLEAN]
TypeOK == held \in 0 .. Size /\ queue \in Seq(Request) /\ returned \in SUBSET Return

Blocked == {queue[i].caller : i \in DOMAIN queue}

Init == held = 0 /\ queue = <<>> /\ returned = {}

-----------------------------------------------------------------------------
\* Callers are alike, so the first one that is free makes each call.
IsNext(caller) == caller \notin Blocked /\ \A c \in Callers \ Blocked : caller <= c

Success(caller) == {[caller |-> caller, acquired |-> TRUE]}
Failure(caller) == {[caller |-> caller, acquired |-> FALSE]}
Without(q, caller) == SelectSeq(q, LAMBDA r : r.caller # caller)

\* A request for more than the whole size waits for its context, and holds nobody up.
Line(q) == SelectSeq(q, LAMBDA r : r.weight <= Size)
Available(weight) == Line(queue) = <<>> /\ held + weight <= Size

\* Every step ends by serving the line for as long as its first request fits.
RECURSIVE Serve(_, _, _)
Serve(h, q, ended) ==
    LET first == Head(Line(q)) IN
    IF Line(q) # <<>> /\ h + first.weight <= Size
    THEN Serve(h + first.weight, Without(q, first.caller), ended \cup Success(first.caller))
    ELSE [held |-> h, queue |-> q, returned |-> ended]

Become(s) == held' = s.held /\ queue' = s.queue /\ returned' = s.returned

Acquire(caller, weight) ==
    /\ IsNext(caller)
    /\ Become(Serve(held, Append(queue, [caller |-> caller, weight |-> weight]), {}))

TryAcquire(caller, weight) ==
    /\ IsNext(caller)
    /\ Become(IF Available(weight) THEN Serve(held + weight, queue, Success(caller))
              ELSE Serve(held, queue, Failure(caller)))

\* With a context that is already done, Acquire never blocks, but it may succeed.
AcquireLate(caller, weight) ==
    /\ IsNext(caller)
    /\ \/ Become(Serve(held, queue, Failure(caller)))
       \/ Available(weight) /\ Become(Serve(held + weight, queue, Success(caller)))

Release(weight) == weight <= held /\ Become(Serve(held - weight, queue, {}))

Cancel(caller) == caller \in Blocked /\ Become(Serve(held, Without(queue, caller), Failure(caller)))

\* Both happen at once, so either may take effect first.
CancelAndRelease(caller, weight) ==
    LET released == Serve(held - weight, queue, {}) IN
    /\ caller \in Blocked /\ weight \in 1 .. held
    /\ \/ Become(Serve(held - weight, Without(queue, caller), Failure(caller)))
       \/ Success(caller) \subseteq released.returned /\ Become(released)

Next ==
    \E caller \in Callers, weight \in Weight :
        \/ Acquire(caller, weight) \/ TryAcquire(caller, weight) \/ AcquireLate(caller, weight)
        \/ Release(weight) \/ Cancel(caller) \/ CancelAndRelease(caller, weight)

-----------------------------------------------------------------------------
NobodyWaitsInVain == Line(queue) # <<>> => held + Head(Line(queue)).weight > Size

\* A constraint that keeps the test away from a fault that no release has fixed.
ZeroNeverWaits == \A i \in DOMAIN queue : queue[i].weight > 0
=============================================================================
