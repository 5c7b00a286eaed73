--------------------------- MODULE UncappedCommit ---------------------------
(* A lagging backup takes the leader's commit number, past the end of its  *)
(* own log.  Violates TypeOK.                                              *)
EXTENDS VR

FaultyLearnedCommit(own, leaders, log) == Max(own, leaders)
=============================================================================
