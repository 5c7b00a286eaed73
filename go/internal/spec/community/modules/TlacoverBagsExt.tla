---- MODULE TlacoverBagsExt ----
EXTENDS TlacoverFolds

FoldBag(op(_, _), base, B) == Primitive(op(base, B))
====
