---------------------------- MODULE FallingCommit ----------------------------
(* A backup takes a new leader's commit number even when its own is higher. *)
(* Violates CommittedLogMonotonic.                                          *)
EXTENDS VR

FaultyLearnedCommit(own, leaders, log) == Min(leaders, Len(log))
==============================================================================
