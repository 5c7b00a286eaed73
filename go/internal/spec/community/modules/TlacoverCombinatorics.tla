---- MODULE TlacoverCombinatorics ----
EXTENDS TlacoverFolds

choose(n, k) ==
  LET \* It is soFar * m / i, in parts that overflow only if the whole does.
      NextBinomial(soFar, i) == LET m == n + 1 - i IN (soFar \div i) * m + ((soFar % i) * m) \div i
  IN CASE n >= 0 /\ k > n -> 0
       [] k \in 0..n -> FoldOver(NextBinomial, 1, Listed(1..(IF k < n - k THEN k ELSE n - k)))
====
