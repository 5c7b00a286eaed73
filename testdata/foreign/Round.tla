---- MODULE Round ----
EXTENDS Jugs
Spec == Init /\ [][Next]_jug /\ WF_jug(Next)
Solved == <>(jug.big = 4)
====
