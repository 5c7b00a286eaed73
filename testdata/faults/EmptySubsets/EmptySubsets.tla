---- MODULE EmptySubsets ----
\* With no jobs, there is still one pair of subsets. Right: 3 states, 2 edges (Drain, Split).
VARIABLES jobs, isSplit
Init == jobs = {"j"} /\ isSplit = FALSE
Drain == jobs # {} /\ jobs' = {} /\ UNCHANGED isSplit
CanSplit == \E east, west \in SUBSET jobs : east \cup west = jobs
Split == ~isSplit /\ jobs = {} /\ CanSplit = TRUE /\ isSplit' = TRUE /\ UNCHANGED jobs
Next == Drain \/ Split
====
