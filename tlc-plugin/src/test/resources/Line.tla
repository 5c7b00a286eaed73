---- MODULE Line ----
EXTENDS Sequences
CONSTANT Member
VARIABLE line
IsLine == line \in Seq(Member)
Join(m) == line' = Append(line, m)
====
