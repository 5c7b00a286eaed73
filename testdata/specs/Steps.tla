---- MODULE Steps ----
(* A counter with the faults and options that the configs in the tests turn on. *)
EXTENDS Integers, Sequences
CONSTANT Limit
VARIABLES x, log
ASSUME Limit > 0
Bounds == x \in Nat /\ log \in Seq({"up", "never"})
Init == x = 0 /\ log = <<>>
Add(n) == x + n <= Limit /\ x' = x + n /\ log' = Append(log, "up")
Small == Add(1)
Large == Add(2)
Next == Small \/ Large
Spec == Init /\ [][Next]_<<x, log>>

BelowTwo == x < 2
ByOne == x' = x + 1
OnlyByOne == [][ByOne]_x
Broken == x = 0 \/ Head(<<>>) = 1
Divide == x' = 1 \div x /\ UNCHANGED log
Forgetful == x' = 1
Hoard == x' = 1 /\ log' = [i \in 1 .. 9000 |-> [j \in 1 .. 9000 |-> j]]
Parity == x % 2
Whole == [counter |-> x, history |-> log]
Shown == [counter |-> x]
====
