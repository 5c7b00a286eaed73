---- MODULE TlacoverFolds ----
\* What the other stand-ins are made of.
EXTENDS Integers, Sequences

\* The body of an operator that the plugin has in Java, and the evaluator in Go. It names the arguments, for their levels.
Primitive(arguments) == CHOOSE x : x = arguments

\* A set's elements, in the order in which CHOOSE tries them.
Listed(S) == Primitive(S)

\* op(op(base, seq[1]), seq[2]), and so on.
FoldOver(op(_, _), base, seq) == Primitive(op(base, seq))
====
