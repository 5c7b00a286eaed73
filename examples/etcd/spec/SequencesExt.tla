---------------------------- MODULE SequencesExt ----------------------------
(* Stands in for the Community Module, with only what etcd's spec uses.    *)
LOCAL INSTANCE Naturals
LOCAL INSTANCE Sequences
LOCAL INSTANCE FiniteSetsExt

IsPrefix(start, whole) == Len(start) <= Len(whole) /\ start = SubSeq(whole, 1, Len(start))

\* The last position from first to last whose element passes, or 0.
SelectLastInSubSeq(sequence, first, last, Passes(_)) ==
    Max({0} \union {position \in first..last : Passes(sequence[position])})
=============================================================================
