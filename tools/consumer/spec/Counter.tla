---- MODULE Counter ----
EXTENDS Bounds
VARIABLE total
TypeOK == total \in 0 .. Limit
Init == total = 0
Add(n) == total + n <= Limit /\ total' = total + n
Next == \E n \in Amount : Add(n)
====
