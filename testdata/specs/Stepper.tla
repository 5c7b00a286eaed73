---- MODULE Stepper ----
EXTENDS Integers
CONSTANT Step
VARIABLE n
Advance == n = 0 /\ n' = n + Step
====
