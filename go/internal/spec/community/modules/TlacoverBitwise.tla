---- MODULE TlacoverBitwise ----
EXTENDS TlacoverFolds

\* These work on 32 bits in two's complement, and ignore n and m.
And(x, y, n, m) == Primitive(<<x, y>>)
Or(x, y, n, m) == Primitive(<<x, y>>)
Xor(x, y, n, m) == Primitive(<<x, y>>)

\* It shifts zeros in, and takes pos modulo 32.
shiftR(n, pos) == Primitive(<<n, pos>>)

\* It flips the bits up to the highest that is set.
Not(a) == IF a <= 0 THEN 0 ELSE LET x == 2^(CHOOSE n \in 0..30 : a \div 2^n = 1) IN (x - 1) - (a - x)
====
