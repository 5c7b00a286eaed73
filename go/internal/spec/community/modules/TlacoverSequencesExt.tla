---- MODULE TlacoverSequencesExt ----
EXTENDS TlacoverFolds, TLC

SetToSeq(S) == Listed(S)

SetToSeqs(S) == LET s == Listed(S) IN {[i \in DOMAIN s |-> s[p[i]]] : p \in Permutations(DOMAIN s)}

FoldLeft(op(_, _), base, seq) == FoldOver(op, base, seq)

FoldRight(op(_, _), seq, base) ==
  LET n == Len(seq) IN FoldOver(LAMBDA soFar, x : op(x, soFar), base, [i \in 1..n |-> seq[n + 1 - i]])

\* These give 0 if no index passes, and test none beyond the one that they give.
FirstIndex(from, to, Test(_)) ==
  IF from > to THEN 0 ELSE (CHOOSE i \in from..(to + 1) : i > to \/ Test(i)) % (to + 1)
LastIndex(from, to, Test(_)) ==
  LET n == FirstIndex(1, to + 1 - from, LAMBDA i : Test(to + 1 - i)) IN IF n = 0 THEN 0 ELSE to + 1 - n

\* It fails, as SubSeq does, for a part that is not within the sequence.
EndOfPart(seq, from, to) == from + Len(SubSeq(seq, from, to)) - 1

SelectInSeq(seq, Test(_)) == FirstIndex(1, Len(seq), LAMBDA i : Test(seq[i]))

SelectLastInSeq(seq, Test(_)) == LastIndex(1, Len(seq), LAMBDA i : Test(seq[i]))

SelectInSubSeq(seq, from, to, Test(_)) == FirstIndex(from, EndOfPart(seq, from, to), LAMBDA i : Test(seq[i]))

SelectLastInSubSeq(seq, from, to, Test(_)) == LastIndex(from, EndOfPart(seq, from, to), LAMBDA i : Test(seq[i]))

\* The rest take strings too, whose characters only SubSeq can reach.

OccursAt(s, t, i) == i + Len(s) - 1 <= Len(t) /\ SubSeq(t, i, i + Len(s) - 1) = s

LongestCommonPrefix(S) ==
  LET s == CHOOSE t \in S : TRUE
      n == FirstIndex(1, Len(s), LAMBDA i : \E t \in S : ~OccursAt(SubSeq(s, i, i), t, i))
  IN IF n = 0 THEN s ELSE SubSeq(s, 1, n - 1)

ReplaceFirstSubSeq(r, s, t) ==
  LET n == FirstIndex(1, Len(t) + 1, LAMBDA i : OccursAt(s, t, i))
  IN IF n = 0 THEN t ELSE SubSeq(t, 1, n - 1) \o r \o SubSeq(t, n + Len(s), Len(t))

\* The override is for three strings. It leaves anything else to the definition.
ReplaceAllSubSeqsApplies(r, s, t) == Primitive(<<r, s, t>>)

ReplaceAllSubSeqs(r, s, t) ==
  LET \* soFar is the new text, and the position in t that comes next.
      CopyOrReplace(soFar, i) ==
        IF i < soFar[2] THEN soFar
        ELSE IF s = "" THEN <<soFar[1] \o r \o SubSeq(t, i, i), i + 1>>
        ELSE IF OccursAt(s, t, i) THEN <<soFar[1] \o r, i + Len(s)>>
        ELSE <<soFar[1] \o SubSeq(t, i, i), i + 1>>
  IN IF s = t THEN r ELSE FoldOver(CopyOrReplace, <<"", 1>>, Listed(1..Len(t)))[1]
====
