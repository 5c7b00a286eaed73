---- MODULE TlacoverSVG ----
EXTENDS Integers

\* The override rounds each whole coordinate towards zero.
PointOnLine(from, to, segment) ==
  LET Magnitude(n) == IF n < 0 THEN -n ELSE n
      Coordinate(a, b) ==
        LET n == a * segment + (b - a)
        IN (IF (n < 0) = (segment < 0) THEN 1 ELSE -1) * (Magnitude(n) \div Magnitude(segment))
  IN [x |-> Coordinate(from.x, to.x), y |-> Coordinate(from.y, to.y)]
====
