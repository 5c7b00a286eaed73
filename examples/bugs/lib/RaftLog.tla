------------------------------ MODULE RaftLog ------------------------------
(***************************************************************************)
(* What the Raft paper says of logs, for specs of one node among peers     *)
(* that may send whatever a correct node could, however late and often.    *)
(*                                                                         *)
(* A log is a sequence of terms.  A term's first entry is its leader's     *)
(* no-op, and each later one a command that names its own index and term.  *)
(***************************************************************************)
EXTENDS Integers, Sequences, FiniteSets

CONSTANTS Nodes, MaxTerm, MaxLog

Nobody == 0
Self == 1
Peer == 2 .. Nodes
Rival == {2, 3}                 \* the peers that stand for election
LeaderOf(t) == 2 + (t % 2)      \* the one that may have won a term

Min(a, b) == IF a < b THEN a ELSE b
Max(a, b) == IF a > b THEN a ELSE b
Largest(set) == CHOOSE x \in set : \A y \in set : y <= x

\* Whether these peers and the node itself are a majority.
IsQuorum(peers) == 2 * (Cardinality(peers) + 1) > Nodes

TermAt(log, i) == IF i \in DOMAIN log THEN log[i] ELSE 0
LastTerm(log) == TermAt(log, Len(log))
Commands(log, last) == SelectSeq([i \in 1 .. last |-> i], LAMBDA i : TermAt(log, i - 1) = log[i])

\* Section 5.3: a log is cut only from an entry that conflicts with a new one.
Matches(log, prev, prevTerm) == prev <= Len(log) /\ TermAt(log, prev) = prevTerm
Agrees(log, prev, entries, count) == \A i \in 1 .. count : TermAt(log, prev + i) = entries[i]
Merge(log, prev, entries) == IF Agrees(log, prev, entries, Len(entries)) THEN log ELSE SubSeq(log, 1, prev) \o entries

\* Section 5.4.1: a vote goes only to a candidate whose log is at least as up to date.
UpToDate(ballot, log) == ballot.lastTerm > LastTerm(log) \/ (ballot.lastTerm = LastTerm(log) /\ ballot.last >= Len(log))

\* Section 5.4.2: only an entry of the leader's own term is committed by counting replicas.
Committed(log, commit, term, match) ==
    Largest({commit} \cup {i \in DOMAIN log : log[i] = term /\ IsQuorum({p \in Peer : match[p] >= i})})

-----------------------------------------------------------------------------
(* The requests that may come to a node, from the terms next to its own. *)

Near(n) == Max(0, n - 1) .. n + 1
TermsNear(term) == Near(term) \cap 1 .. MaxTerm

Ballots(log, term) ==
    {b \in [from : Rival, term : TermsNear(term), last : Near(Len(log)), lastTerm : Near(LastTerm(log))] :
        b.lastTerm < b.term /\ (b.last = 0 <=> b.lastTerm = 0)}

Batches(low, high) == {<<>>} \cup {<<t>> : t \in low .. high} \cup {b \in [1 .. 2 -> low .. high] : b[1] <= b[2]}

\* Figure 3: logs that share an entry share all before it, and a leader has its own entries and the committed ones.
CouldSend(t, prev, entries, log, commit) ==
    /\ prev + Len(entries) <= MaxLog
    /\ \A i \in DOMAIN entries : TermAt(log, prev + i) = entries[i] => Agrees(log, prev, entries, i)
    /\ \A i \in DOMAIN log : i <= commit \/ log[i] = t => TermAt(Merge(log, prev, entries), i) = log[i]

\* Of those that must be turned down, only the ones that would do most are tried: an entry, and its commit.
RequestsAt(t, prev, prevTerm, log, commit, term) ==
    LET base == [term |-> t, prev |-> prev, prevTerm |-> prevTerm, entries |-> <<t>>, commit |-> prev + 1] IN
    IF t >= term /\ Matches(log, prev, prevTerm)
    THEN UNION {{[base EXCEPT !.entries = entries, !.commit = c] : c \in {0} \cup Near(prev + Len(entries))} :
                entries \in {b \in Batches(Max(1, prevTerm), t) : CouldSend(t, prev, b, log, commit)}}
    ELSE IF Matches(log, prev, prevTerm) \/ (t >= term /\ prev > commit /\ prevTerm > 0) THEN {base}
    ELSE {}

Requests(log, commit, term) ==
    UNION {UNION {RequestsAt(t, prev, prevTerm, log, commit, term) : prevTerm \in 0 .. t} :
           t \in TermsNear(term), prev \in 0 .. Len(log) + 1}
=============================================================================
