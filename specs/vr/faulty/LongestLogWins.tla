--------------------------- MODULE LongestLogWins ---------------------------
(* Logs are ranked by length alone, so a long uncommitted tail of an old   *)
(* view replaces what a later view committed.  Violates                    *)
(* PrefixLogConsistency.                                                   *)
EXTENDS VR

FaultyIsAfter(a, b) == a.position > b.position
=============================================================================
