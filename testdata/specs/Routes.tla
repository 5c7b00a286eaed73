---- MODULE Routes ----
(* Actions and picks that stand after the last assignment, where TLC merely tests a formula. *)
EXTENDS Integers, Sequences
VARIABLES x, y
vars == <<x, y>>
Init == x = 0 /\ y = <<>>

Read(route, k) == x' = x
Keep == UNCHANGED vars

Plain == Keep /\ \E k \in 1 .. 2 : x' = x
Twice == Keep /\ (\E a \in 1 .. 2 : x' = x) /\ UNCHANGED y /\ (\E b \in BOOLEAN : x' = x) /\ x' < 1
Blocked == Keep /\ (\E k \in 1 .. 2 : x' = x) /\ x' > 0
Each == \A i \in 1 .. 2 : Keep /\ \E k \in {i, 3} : x' = x
Changed == <<x' = 1 - x /\ y' = y /\ \E k \in 1 .. 2 : y' = y>>_x
Unchanged == <<Keep /\ \E k \in 1 .. 2 : y' = y>>_x
RECURSIVE Down(_)
Down(n) == IF n = 0 THEN Keep ELSE Keep /\ Down(n - 1) /\ \E k \in {n} : x' = x
Recursive == Keep /\ Down(2)
\* TLC stops at the first disjunct, and so never meets Head's error.
Guarded == Keep /\ (y = <<>> \/ \E k \in {Head(y)} : x' = x)

Tested(A) == UNCHANGED vars /\ IF A THEN A ELSE FALSE
Table == [k \in 1 .. 2 |-> Read("function", k)]
Chooser[i \in {1}] == \E k \in 1 .. 2 : x' = x
Applied == Keep /\ Chooser[1]
Negated == x' = x + 1

Next ==
    \/ Plain \/ Twice \/ Blocked \/ Each \/ Changed \/ Unchanged \/ Recursive \/ Guarded \/ Applied
    \/ UNCHANGED vars /\ LET n == 2 IN \E k \in 1 .. n : Read("let", k)
    \/ UNCHANGED vars /\ IF x = 0 THEN Read("if", 1) ELSE Read("if", 2)
    \/ UNCHANGED vars /\ CASE x = 0 -> Read("case", 1) [] OTHER -> Read("case", 2)
    \/ UNCHANGED vars /\ (x >= 0 => Read("implies", 1))
    \/ x' \in {x} /\ y' \in {y} /\ x >= 0 /\ (Read("in", 1) \/ Read("in", 2))
    \/ Tested(Read("parameter", 1) \/ Read("parameter", 2))
    \/ UNCHANGED vars /\ \E k \in 1 .. 2 : Table[k]
    \/ UNCHANGED vars /\ ~Negated
====
