---------------------------- MODULE EpochFaults ----------------------------
(* Each config overrides one definition of Epochs.tla, and TLC must reject it. *)
EXTENDS Epochs

\* Two leaders can then each commit a change.
HalfOf(r) == Len(node[r].members) \div 2

\* A replica that has missed a change then counts those who have gone on.
AnyEpoch(a, b) == b \in Members(b)

=============================================================================
