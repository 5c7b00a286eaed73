---- MODULE EnabledExcept ----
\* The EXCEPT closes the gate, so Pass is never enabled. Right: 3 states, 2 edges (Start, Wait).
VARIABLE step
Init == step = 0
Start == step = 0 /\ step' = 1
Pass == [[gate \in {0, 1, step}, lane \in BOOLEAN |-> TRUE] EXCEPT ![step, TRUE] = FALSE][step, TRUE] /\ step' = 3
Wait == step = 1 /\ ~ENABLED Pass /\ step' = 2
Next == Start \/ Wait
====
