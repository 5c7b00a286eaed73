----------------------------- MODULE SilentDonor -----------------------------
(* Only a Normal replica serves a download.  A new leader's donor is still  *)
(* in ViewChange, so the two wait for each other.  Violates                 *)
(* LogCommitProgress.                                                       *)
EXTENDS VR

FaultyServes(donor, r) ==
    ViewOf(donor) = ViewOf(r) /\ replicaState[donor].status = "Normal"
==============================================================================
