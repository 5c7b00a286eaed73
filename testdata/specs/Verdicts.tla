---- MODULE Verdicts ----
\* Its config names every check. A test of the evaluator keeps one at a time.
EXTENDS Integers, TLC
VARIABLES x, on, y
vars == <<x, on, y>>
Init == x = 0 /\ ~on /\ y \in {0}
Add(n) == x + n <= 4 /\ x' = x + n /\ on' /\ UNCHANGED y
Reset == x = 3 /\ PrintT("reset") /\ IF on THEN x' = 0 /\ ~on' /\ y' = 1 ELSE FALSE
Next == (\E n \in 1 .. 2 : Add(n)) \/ Reset
Spec == Init /\ [][Next]_vars /\ WF_vars(Reset) /\ (\A n \in 1 .. 2 : SF_vars(Add(n))) /\ <>[](x = 4)

BelowThree == x < 3
Broken == 1 \div (2 - x) >= 0
Starts == x = 1
ByOne == [][x' = x + 1]_x
Each == \A n \in 3 .. 4 : [](x /= n + 1) /\ [][x = n => x' > x]_x
Ends == <>(x = 4)
Low == x < 2
Parity == x % 2
====
