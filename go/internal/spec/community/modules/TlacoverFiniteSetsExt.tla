---- MODULE TlacoverFiniteSetsExt ----
EXTENDS TlacoverFolds

FoldSet(op(_, _), base, S) == FoldOver(LAMBDA soFar, x : op(x, soFar), base, Listed(S))

Quantify(S, P(_)) == FoldOver(LAMBDA soFar, x : IF P(x) THEN soFar + 1 ELSE soFar, 0, Listed(S))

kSubset(k, S) == Primitive(<<k, S>>)
====
