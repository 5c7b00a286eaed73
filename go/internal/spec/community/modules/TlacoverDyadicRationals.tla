---- MODULE TlacoverDyadicRationals ----
EXTENDS Integers

RECURSIVE Euclid(_, _)
Euclid(n, m) == IF m = 0 THEN n ELSE IF m < 0 THEN Euclid(n, -m) ELSE Euclid(m, n % m)

Reduce(p) ==
  LET gcd == Euclid(p.num, p.den) IN IF gcd = 1 THEN p ELSE [num |-> p.num \div gcd, den |-> p.den \div gcd]
====
