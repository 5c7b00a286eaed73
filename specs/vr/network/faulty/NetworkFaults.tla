---------------------------- MODULE NetworkFaults ----------------------------
(* Faults of Network.tla.  Each config named Network* puts one in the place *)
(* of a sound definition.                                                   *)
EXTENDS Scenarios

\* Violates TypeOK.
UncappedCommit(own, leaders, log) == Max(own, leaders)

\* A late Prepare lowers the commit number.  Violates CommittedLogMonotonic.
FallingCommit(own, leaders, log) == Min(leaders, Len(log))

\* Messages leave as soon as their write has begun.  Violates PrefixLogConsistency.
SendBeforeSync(disk, image, waiting, released) ==
    [AtRest(disk, released \cup waiting) EXCEPT !.writing = IF image = disk THEN None ELSE image]

\* A replica that hears its leader counts a prevote.  Violates OnlyAQuorumDeposes.
EagerPrevote(s) == FALSE
==============================================================================
