---- MODULE Labels ----
(* One disjunct for each part of the rule that names edges. All steps start at x = 0. *)
EXTENDS Integers, Sequences
VARIABLES x, y
TypeOK == x \in Int /\ y \in Int
Init == x = 0 /\ y = 0

To(n) == x = 0 /\ x' = n /\ y' = y
Tick == y' = y + 1
Count(n) == x = 0 /\ x' = n

\* Wrappers are passed through, whatever else they apply.
Ticking(A) == Tick /\ A
Twice(A) == Ticking(A)
ForOne(A(_)) == \E n \in {3} : A(n)
Passed(n) == x = 0 /\ x' = n /\ y' = y
InLambda(n) == x = 0 /\ x' = n /\ y' = y

\* A primed value is an argument, not an action.
Assign(variable, n) == x = 0 /\ variable = n /\ y' = y

\* The descent goes through \/, \E and LET, and stops at a conjunction.
Inner(n) == x = 0 /\ To(n)
Outer == LET low == 6 IN \E n \in {low} : Inner(n) \/ Inner(n + 1)

\* Picks that only some branches make, that repeat, and that are tuples.
Branching == x = 0 /\ y' = y /\ (x' = 8 \/ \E n \in {9} : x' = n)
Choose(variable) == \E n \in {10} : variable = n
Repeating == x = 0 /\ Choose(x') /\ Choose(y')
Pairs == x = 0 /\ \E <<a, b>> \in {<<11, TRUE>>} : x' = a /\ y' = y

\* TLC never evaluates the first argument, and could not list the second.
Lazy(head, all) == x = 0 /\ 12 \in all /\ x' = 12 /\ y' = y

Never(flag) == x < 0 /\ UNCHANGED <<x, y>>
Part(by) == INSTANCE Stepper WITH n <- x, Step <- by

Next ==
    \/ Ticking(Count(1))
    \/ Twice(Count(2))
    \/ ForOne(Passed)
    \/ ForOne(LAMBDA n : InLambda(n + 1))
    \/ Assign(x', 5)
    \/ Outer
    \/ Branching
    \/ Repeating
    \/ Pairs
    \/ Lazy(Head(IF x = 0 THEN <<>> ELSE <<1>>), Nat)
    \/ \E flag \in BOOLEAN : Never(flag)
    \/ IF x = 0 THEN Part(13)!Advance /\ y' = y ELSE FALSE
    \/ \E n \in {14} : x = 0 /\ x' = n /\ y' = y
Spec == Init /\ [][Next]_<<x, y>>
====
