---- MODULE TlacoverFunctions ----
EXTENDS TlacoverFolds

AntiFunction(f) == [y \in {f[x] : x \in DOMAIN f} |-> CHOOSE x \in DOMAIN f : f[x] = y]

FoldFunctionOnSet(op(_, _), base, f, S) == FoldOver(LAMBDA soFar, x : op(f[x], soFar), base, Listed(S))

FoldFunction(op(_, _), base, f) == FoldFunctionOnSet(op, base, f, DOMAIN f)
====
